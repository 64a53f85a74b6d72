// Reads any file of the families: WAV, AIFF, CAF and AU.
#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "audio/read_options.h"
#include "containers/read/head.h"
#include "containers/read/spool.h"

namespace mochi::containers {

/// The file of `family` starts `prefix` bytes ahead in `input`.
std::unique_ptr<AudioReader> open_chunk_reader(Input& input, uint64_t prefix, const Family& family,
                                               const ReadOptions& options, StreamContext& context);

/// What reading a file and reading a pipe share: everything but finding the end of the audio.
class ChunkReader : public AudioReader {
 public:
  /// Reads the bytes before the audio. `head` is what `survey_head` found in them.
  ChunkReader(Input& input, Head head, const ReadOptions& options, StreamContext& context);

  Container container() const override { return head_.family.container; }
  std::string container_name() const override { return std::string(head_.family.name); }
  const Description& description() const override { return description_; }

 protected:
  const Dialect& dialect() const { return head_.family.dialect; }

  [[noreturn]] void refuse_without(const std::string& what, std::string_view id) const;
  /// `part` is the head or the tail, and starts at `origin` in the file.
  void read_format(const Chunk& chunk, ByteView part, uint64_t origin);
  /// Takes the channel layout from the `chunks` of the head or the tail, if it is among them.
  void read_speakers(const std::vector<Chunk>& chunks, ByteView part);
  /// Up to `frames` frames, as they are stored.
  Pcm take(size_t frames);
  /// Reads the rest of the input, which starts with the `partial` bytes of an incomplete frame.
  void read_tail(uint64_t audio_bytes, size_t partial);
  /// Settles the length and the tags, and tells the user what was guessed.
  void complete(uint64_t audio_bytes);

  Input& input_;
  StreamContext& context_;
  ReadOptions options_;
  Head head_;
  std::vector<Chunk> tail_chunks_;
  StoredFormat stored_;
  Description description_;
  Envelope& envelope_;
  size_t frame_bytes_ = 0;  // As stored; 0 until the format is known.
  uint64_t audio_start_ = 0;
  uint64_t next_frame_ = 0;

 private:
  void explain_length(uint64_t audio_bytes);
  void explain_tail();
};

/// `spool`, if there is one, owns `input`.
std::unique_ptr<AudioReader> open_chunk_file(Input& input, std::unique_ptr<SpooledInput> spool,
                                             Head head, const ReadOptions& options,
                                             StreamContext& context);
std::unique_ptr<AudioReader> open_chunk_pipe(Input& input, Head head, const ReadOptions& options,
                                             StreamContext& context);

}  // namespace mochi::containers
