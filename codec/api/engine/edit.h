#pragma once

#include <optional>

#include "api/engine/metadata_edit.h"
#include "api/formats/formats.h"

namespace mochi {

/// Gives a FLAC or .mochi file other tags and pictures, without encoding it again.
class Edit {
 public:
  /// Reads the header of `file`, which must be seekable and outlive the Edit. ID3 tags around a
  /// FLAC file are not edited, so a note names whatever they will still supply.
  Edit(Input& file, const MetadataEdit& edit, StreamContext& context);

  const Metadata& metadata() const { return metadata_; }
  /// False if the edit changes nothing, so that there is nothing to write.
  bool changes_metadata() const { return changes_metadata_; }

  /// Copies the file with the new metadata, and with whatever else `further` changes.
  void write(Sink& sink, HeaderEdit further = {}) const;
  /// What to write over the file instead, if the new metadata fits into the room of the old.
  std::optional<HeaderPatch> patch() const;

 private:
  Input& file_;
  const Codec& codec_;
  Metadata metadata_;
  bool changes_metadata_ = false;
};

}  // namespace mochi
