#pragma once

#include <memory>

#include "flac_compat/options/request.h"

namespace mochi::cli::flac_compat {

/// Opens an input to be encoded: by its content, or else as raw samples.
std::unique_ptr<AudioReader> open_source(Input& input, const Item& item, const Request& request,
                                         StreamContext& context);

/// The part of `reader` that --skip, --until or --cue select.
std::unique_ptr<AudioReader> select_range(std::unique_ptr<AudioReader> reader,
                                          const Request& request, StreamContext& context);

/// Fails, or with --keep-foreign-metadata-if-present warns.
void report_unkept_chunks(const std::string& cause, const Request& request, StreamContext& context);

}  // namespace mochi::cli::flac_compat
