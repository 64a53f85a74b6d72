// Level 2 of the metadata interface: all of a file's blocks in memory, which it calls a chain.
#pragma once

#include <list>
#include <optional>
#include <string>

#include "libflac/metadata/stream.h"

struct FLAC__Metadata_Chain {
  mochi::libflac::Status status = FLAC__METADATA_CHAIN_STATUS_OK;
  /// A caller's iterators must outlast edits of the other blocks.
  std::list<mochi::libflac::Object> blocks{};
  /// None if it was read through callbacks.
  std::optional<std::string> path{};
  bool is_ogg = false;
  /// Where the blocks lie in the file, as it was last read or written.
  mochi::Extent place{};

  /// Brings `is_last` up to date.
  void mark_last() {
    for (auto& block : blocks) block->is_last = &block == &blocks.back();
  }
};
