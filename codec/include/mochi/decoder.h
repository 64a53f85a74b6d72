#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mochi/audio.h"
#include "mochi/context.h"
#include "mochi/io.h"
#include "mochi/metadata.h"
#include "mochi/samples.h"

namespace mochi {

struct DecodeOptions {
  unsigned threads = 0;  ///< 0 means one for each core.
};

/// What a file says besides its format, length and tags.
struct FileInfo {
  FileFormat format = FileFormat::kFlac;
  /// The kind of file that `restore` gives.
  FileFormat original_format = FileFormat::kWav;
  std::vector<Picture> pictures;
  std::optional<CueSheet> cue_sheet;
  /// Of all the PCM, as stored: 16 bytes of MD5 in FLAC, 8 of XXH3 in .mochi, or none.
  std::vector<uint8_t> checksum;
};

/// Gives the audio of a FLAC or .mochi file, or of any other file that mochi reads, piece by piece.
/// After an exception it can only be destroyed.
class MOCHI_API Decoder {
 public:
  /// Reads the header. `source` must outlive the decoder.
  explicit Decoder(Source& source, const DecodeOptions& options = {});
  Decoder(const Context& context, Source& source);
  Decoder(Decoder&&) noexcept;
  Decoder& operator=(Decoder&&) noexcept;
  ~Decoder();

  const AudioFormat& format() const;
  /// The length. A stream that was written to a pipe may state it only at its end. If damage is
  /// passed over, the audio may turn out to have a different length.
  std::optional<uint64_t> frames() const;
  /// Each "KEY=value".
  const std::vector<std::string>& tags() const;
  FileInfo info() const;

  /// Fills `pcm` with whole frames, laid out as AudioFormat describes, and returns how many frames.
  /// It gives fewer than fit only at the end, having checked the checksum of the whole stream.
  size_t read(std::span<uint8_t> pcm);
  /// The same for integer audio, interleaved and not scaled: 16-bit samples go up to 32767.
  size_t read(std::span<int32_t> samples);
  /// The same for any audio, converted to a type that holds it exactly, or to any if the context
  /// allows rounding.
  size_t read_samples(const Samples& samples);

  /// Makes `frame` the next one read. A source without a size can only go forwards. From then on
  /// only the checksums of the parts that are read are checked.
  void seek(uint64_t frame);

 private:
  friend class PushDecoder;
  struct State;

  explicit Decoder(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// A Decoder that is given a FLAC or .mochi stream in pieces of any size, and never waits or starts
/// a thread. Its reads give the frames that are complete, and so may give few or none before the
/// end. The format's rate is 0 until the header is in. It cannot seek. Delete it as itself, not
/// as a Decoder.
class MOCHI_API PushDecoder final : public Decoder {
 public:
  explicit PushDecoder(const Context& context = Context(1));

  /// The bytes are copied and held until they are read, so read all there is after each call.
  void feed(std::span<const uint8_t> bytes);
  /// Says that no more will come. Read on until no frames are left: only then is all verified.
  void finish();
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
MOCHI_API void restore(const Context& context, Source& file, Sink& sink);

}  // namespace mochi
