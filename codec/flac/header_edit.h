// Changing the header of a native FLAC file while its frames stay as they are.
#pragma once

#include <cstdint>
#include <optional>

#include "audio/md5.h"
#include "base/input.h"
#include "metadata/metadata.h"

namespace mochi::flac {

/// What is not named here stays as it is, in its place among the blocks. An edit that changes
/// nothing gives the same bytes.
struct HeaderEdit {
  /// Replaces `Reader::stored_metadata`, in which kept chunks are blocks like any other.
  std::optional<Metadata> metadata{};
  /// Replaces all padding, by one block of this size or with 0 by none.
  std::optional<uint32_t> padding{};
  /// Recovery data covers these two, so where either changes the file, that data is left out.
  bool drops_kept_chunks = false;
  std::optional<Md5Digest> md5{};
};

/// Copies a file that can seek, from its start. Throws kUnsupported unless it is native FLAC with a
/// header, or if tags that cannot be read would be lost.
void copy_with_edit(Input& input, Sink& sink, const HeaderEdit& edit);

struct HeaderPatch {
  uint64_t offset = 0;
  Bytes bytes;  ///< None if nothing changes.
};

/// What to write over a file so that it has `metadata`, at the cost of its padding. There is no
/// such patch if that is too small, or if the file is not native FLAC with a flawless header.
std::optional<HeaderPatch> header_patch(Input& input, const Metadata& metadata);

}  // namespace mochi::flac
