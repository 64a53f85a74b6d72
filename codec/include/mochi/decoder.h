#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mochi/audio.h"
#include "mochi/io.h"

namespace mochi {

struct DecodeOptions {
  unsigned threads = 0;  ///< 0 means one for each core.
};

/// Gives the audio of a FLAC or .mochi file, or of any other file that mochi reads, piece by piece.
/// After an exception it can only be destroyed.
class MOCHI_API Decoder {
 public:
  /// Reads the header. `source` must outlive the decoder.
  explicit Decoder(Source& source, const DecodeOptions& options = {});
  Decoder(Decoder&&) noexcept;
  Decoder& operator=(Decoder&&) noexcept;
  ~Decoder();

  const AudioFormat& format() const;
  /// A stream that was written to a pipe may tell its length only once it has been read.
  std::optional<uint64_t> frames() const;
  /// Each "KEY=value".
  const std::vector<std::string>& tags() const;

  /// Fills `pcm` with whole frames, laid out as AudioFormat describes, and returns how many frames.
  /// It gives fewer than fit only at the end, having checked the checksum of the whole stream.
  size_t read(std::span<uint8_t> pcm);
  /// The same for integer audio, interleaved.
  size_t read(std::span<int32_t> samples);

  /// Makes `frame` the next one read. A source without a size can only go forwards. From then on
  /// only the checksums of the parts that are read are checked.
  void seek(uint64_t frame);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct Audio {
  AudioFormat format;
  std::vector<uint8_t> pcm;
  std::vector<std::string> tags;
};

/// Decodes a whole file in memory.
MOCHI_API Audio decode(std::span<const uint8_t> file, const DecodeOptions& options = {});

/// Writes the file that was compressed; or a WAV file, if that was not kept.
MOCHI_API void restore(Source& file, Sink& sink, const DecodeOptions& options = {});

}  // namespace mochi
