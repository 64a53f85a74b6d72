#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "audio/md5.h"
#include "base/limits.h"
#include "flac/frame_stream.h"
#include "flac/ogg.h"
#include "flac/recover/header_salvage.h"

namespace mochi::flac {

/// One header and its frames, held to what STREAMINFO promises of them all: a length and an MD5.
/// It is a whole native file, or one link of an Ogg file.
///
/// Where the frames hold more than the stated length, the MD5 decides. If it is that of all their
/// samples, the length is too low. If it is that of the stated ones, the last frame was padded.
class NativeStream {
 public:
  /// `ogg` is the source of `input`, if that is a link of an Ogg file.
  NativeStream(Input& input, OggSource* ogg, StreamContext& context)
      : input_(input), ogg_(ogg), context_(context) {}

  /// Reads up to the first frame. Returns false if there is neither a header nor a frame.
  bool open();
  /// Its length is already corrected, if the file shows it to be too low.
  StreamHeader& header() { return header_; }
  /// Whether reading to the end may yet show that length to be too low.
  bool may_be_longer() const { return may_be_longer_; }
  /// Whether the last frame's number lies past the stated length, and the MD5 has yet to decide.
  bool is_disputed() const { return is_disputed_; }
  /// Takes the length that a pass over the whole stream has found the MD5 to vouch for.
  void settle_length(uint64_t samples);
  /// STREAMINFO as a patch at the end of the file completes it.
  const std::optional<StreamInfo>& patched_info() const { return patched_info_; }
  bool checks_md5() const { return md5_ && header_.info.has_md5(); }

  /// Empty at the end, by when all is verified, or while the input expects more.
  Pcm read(size_t wanted_samples);
  bool has_ended() const { return has_ended_; }
  /// The number of the sample that `read` gives next.
  uint64_t position() const {
    return frames_->position() - excess_.size() / header_.info.format.frame_bytes();
  }
  /// Whether more than `tag_bytes` followed the last frame, or samples were dropped as padding that
  /// are not silence.
  bool has_leftovers(size_t tag_bytes) const;
  /// Moves to `sample` or to shortly before it, and gives up the MD5.
  void seek_near(uint64_t sample);

 private:
  Salvage read_header();
  Salvage join();
  void survey_length();
  void survey_patch();
  Pcm read_frames(size_t wanted_samples);
  Pcm hold_back_excess(Pcm pcm);
  bool excess_is_padding();
  bool md5_may_decide() const { return header_.info.has_md5() && !frames_->has_met_damage(); }
  bool md5_matches() { return md5_->finish() == header_.info.md5 || !kVerifyChecksums; }
  void check_whole();
  void note_length(uint64_t found, const char* explanation) const;
  void report_length() const;
  void report(const Error& error) const;

  Input& input_;
  OggSource* const ogg_;
  StreamContext& context_;
  StreamHeader header_;
  std::vector<SeekPoint> seek_points_;
  std::unique_ptr<FrameLocator> locator_;
  std::optional<FrameStream> frames_;
  std::optional<Md5> md5_;
  Pcm unhashed_;  // The last piece given, which is hashed while the next is decoded.
  Pcm excess_;    // Samples past the stated length, held back while they may be padding.
  std::optional<StreamInfo> patched_info_;
  bool may_be_longer_ = false;
  bool is_disputed_ = false;
  bool is_settled_ = false;
  bool has_ended_ = false;
};

}  // namespace mochi::flac
