#pragma once

#include <optional>
#include <vector>

#include "mochi/encoder.h"
#include "mochi/mochi.h"

struct mochi_context {
  mochi::Context context;
};

struct mochi_options {
  mochi::EncodeOptions encoding;
  int file_format = MOCHI_FORMAT_FLAC;
  std::optional<uint64_t> frames;
  std::vector<mochi::Picture> pictures;
  const mochi_context* context = nullptr;
};

namespace mochi::c_api {

const mochi_options& or_defaults(const mochi_options* options);
EncodeOptions encode_options(const mochi_options* options);
/// `file_bytes` is the input's size.
Context context_of(const mochi_options* options, std::optional<uint64_t> file_bytes = {});

}  // namespace mochi::c_api
