// Showing, by reading it back, that an output can take the place of its input.
#pragma once

#include "api/engine/transcode.h"

namespace mochi {

/// What the output must be shown to hold before the input is deleted.
enum class Deletion : uint8_t {
  kNever,
  kIfRestorable,  ///< The input's very bytes; or, if that is compressed, its audio and metadata.
  kIfSameAudio,
};

/// For a finished transcode whose output is to replace its input: throws if the input has parts, or
/// text in an unknown code page, that the output lacks.
void require_nothing_left_behind(const Transcode& transcode);

/// A finished transcode, and its two files opened afresh.
struct ReadBack {
  const Transcode& transcode;
  Input& output;
  Input& original;
  /// Opens `original` as the transcode's reader was opened.
  std::function<std::unique_ptr<AudioReader>(Input&, StreamContext&)> open_original;
  StreamContext context;

  bool is_identical();
  /// Throws unless the output may replace the input.
  void require_fit_to_replace();
  /// Why the input must not be deleted although the output is sound, or nothing if it may be.
  /// Throws if the output is not sound.
  std::optional<Error> obstacle_to_deletion(Deletion deletion);
};

}  // namespace mochi
