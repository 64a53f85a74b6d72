// C's sources and sinks as those of C++.
#pragma once

#include <memory>

#include "mochi/io.h"
#include "mochi/mochi.h"

namespace mochi::c_api {

std::unique_ptr<Source> from_c(const mochi_source* source);
/// These two give a named file as the FileSource or FileSink that it is; see api/named_files.h.
std::shared_ptr<Source> whole_file_from_c(const mochi_source* source);
std::shared_ptr<Sink> from_c(const mochi_sink* sink);

}  // namespace mochi::c_api
