#pragma once

#include <string_view>

#include "kernels/kernels.h"

namespace mochi {

/// The tier of kernels that this processor gets, such as "avx2".
inline std::string_view instruction_set() { return kernels::active().name; }

/// How many files one thread can hash side by side, one in each lane of a vector.
inline constexpr size_t kFilesHashedTogether = kernels::kMd5Lanes;

}  // namespace mochi
