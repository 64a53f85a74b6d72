#pragma once

#include <vector>

#include "mochi/decoder.h"
#include "mochi/mochi.h"

namespace mochi::c_api {

/// A FileInfo, and the C structures that point into it.
class FileInfoView {
 public:
  explicit FileInfoView(FileInfo info);
  FileInfoView(const FileInfoView&) = delete;
  FileInfoView& operator=(const FileInfoView&) = delete;

  const mochi_file_info* get() const { return &view_; }

 private:
  void view_cue_sheet(const CueSheet& sheet);

  const FileInfo info_;
  std::vector<mochi_picture> pictures_;
  std::vector<std::vector<mochi_cue_index>> indexes_;  // Of each track.
  std::vector<mochi_cue_track> tracks_;
  mochi_cue_sheet cue_sheet_{};
  mochi_file_info view_{};
};

}  // namespace mochi::c_api
