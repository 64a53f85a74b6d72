#include "api/c/file_info.h"

#include <utility>

namespace mochi::c_api {

FileInfoView::FileInfoView(FileInfo info) : info_(std::move(info)) {
  for (const Picture& picture : info_.pictures) {
    pictures_.push_back({picture.type, picture.media_type.c_str(), picture.description.c_str(),
                         picture.width, picture.height, picture.depth, picture.colors,
                         picture.data.data(), picture.data.size()});
  }
  if (info_.cue_sheet) view_cue_sheet(*info_.cue_sheet);
  view_ = {.format = static_cast<int>(info_.format),
           .original_format = static_cast<int>(info_.original_format),
           .pictures = pictures_.data(),
           .picture_count = pictures_.size(),
           .cue_sheet = info_.cue_sheet ? &cue_sheet_ : nullptr,
           .checksum = info_.checksum.data(),
           .checksum_size = info_.checksum.size()};
}

void FileInfoView::view_cue_sheet(const CueSheet& sheet) {
  indexes_.reserve(sheet.tracks.size());
  for (const CueTrack& track : sheet.tracks) {
    std::vector<mochi_cue_index>& indexes = indexes_.emplace_back();
    for (const CueIndex& index : track.indexes) indexes.push_back({index.number, index.offset});
    tracks_.push_back({track.number, track.offset, track.isrc.c_str(), track.is_audio,
                       track.has_pre_emphasis, indexes.data(), indexes.size()});
  }
  cue_sheet_ = {sheet.catalog.c_str(), sheet.lead_in, sheet.is_cd, tracks_.data(), tracks_.size()};
}

}  // namespace mochi::c_api
