// C's sources and sinks as those of C++.
#pragma once

#include <memory>

#include "mochi/io.h"
#include "mochi/mochi.h"

namespace mochi::c_api {

std::unique_ptr<Source> from_c(const mochi_source* source);
/// For a file that the library opened by name, `whole_file_from_c` and the sink's `from_c` give the
/// FileSource or FileSink itself. Calls on whole files need that to notice a concurrent change.
std::shared_ptr<Source> whole_file_from_c(const mochi_source* source);
std::shared_ptr<Sink> from_c(const mochi_sink* sink);

}  // namespace mochi::c_api
