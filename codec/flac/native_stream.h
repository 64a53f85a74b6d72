#pragma once

#include <optional>

#include "audio/md5.h"
#include "flac/frame_stream.h"

namespace mochi::flac {

/// One header and its frames, held to what STREAMINFO promises of them all: a length and an MD5.
/// It is a whole native file, or one link of an Ogg file.
class NativeStream {
 public:
  NativeStream(Input& input, StreamContext& context) : input_(input), context_(context) {}

  /// Reads up to the first frame. Returns false if there is neither a header nor a frame.
  bool open();
  StreamHeader& header() { return header_; }

  /// Empty at the end, by when all is verified, or while the input expects more.
  Pcm read(size_t wanted_samples);
  bool has_ended() const { return has_ended_; }
  /// The number of the sample that `read` gives next.
  uint64_t position() const { return frames_->position(); }
  /// How many bytes followed the last frame.
  uint64_t leftover_bytes() const { return frames_->leftover_bytes(); }
  /// Moves to `sample` or to shortly before it, and gives up the MD5.
  void seek_near(uint64_t sample);

 private:
  bool read_header();
  bool join();
  void check_length();
  void check_md5();
  void report(const Error& error) const;

  Input& input_;
  StreamContext& context_;
  StreamHeader header_;
  std::optional<FrameStream> frames_;
  std::optional<Md5> md5_;
  Pcm unhashed_;  // The last piece given, which is hashed while the next is decoded.
  bool has_ended_ = false;
};

}  // namespace mochi::flac
