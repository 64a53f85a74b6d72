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

/// A call that takes a Context uses the context's threads, and ignores `threads`.
struct EncodeOptions {
  FileFormat format = FileFormat::kFlac;
  int level = 5;                    ///< From 0, the fastest, to 8, the smallest; .mochi has a 9.
  unsigned threads = 0;             ///< 0 means one for each core. The bytes do not depend on it.
  bool variable_blocks = false;     ///< FLAC only: smaller and slower.
  bool verify = false;              ///< Decodes all audio again before it is written.
  std::vector<std::string> tags{};  ///< Each "KEY=value", in UTF-8.
  /// FLAC only: room for later tags, in bytes. By default, what a FLAC input had, or up to 8 KiB.
  std::optional<uint32_t> padding{};
  /// For `compress`: keeps no chunks, so that `restore` gives a plain WAV file.
  bool plain = false;
};

/// Compresses audio that comes piece by piece. After an exception it can only be destroyed.
class MOCHI_API Encoder {
 public:
  /// `sink` must outlive the encoder. If `frames` is given, exactly that many must be written; the
  /// header then states the length even if the sink cannot rewrite.
  Encoder(Sink& sink, const AudioFormat& format, const EncodeOptions& options = {},
          std::optional<uint64_t> frames = std::nullopt);
  Encoder(const Context& context, Sink& sink, const AudioFormat& format,
          const EncodeOptions& options = {}, std::optional<uint64_t> frames = std::nullopt,
          std::span<const Picture> pictures = {});
  Encoder(Encoder&&) noexcept;
  Encoder& operator=(Encoder&&) noexcept;
  ~Encoder();

  /// Whole frames, laid out as AudioFormat describes.
  void write(std::span<const uint8_t> pcm);
  /// Whole frames of integer audio, interleaved and not scaled: 16-bit samples go up to 32767.
  void write(std::span<const int32_t> samples);
  /// Converts the samples to the encoder's format, which must hold them exactly unless the context
  /// allows rounding.
  void write_samples(const ConstSamples& samples);
  /// The output is incomplete without this.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Compresses a buffer of PCM.
MOCHI_API std::vector<uint8_t> encode(std::span<const uint8_t> pcm, const AudioFormat& format,
                                      const EncodeOptions& options = {});

/// Compresses an audio file of any kind that mochi reads, with its tags and pictures. `restore`
/// gives a WAV, AIFF, CAF or AU file back byte for byte.
MOCHI_API void compress(Source& file, Sink& sink, const EncodeOptions& options = {});
/// The given tags and pictures replace those in the file that have the same key or type. If
/// `options.format` is uncompressed, the file is converted. If the context has `on_damage`, damaged
/// audio is replaced by silence.
MOCHI_API void compress(const Context& context, Source& file, Sink& sink,
                        const EncodeOptions& options = {}, std::span<const Picture> pictures = {});

/// Copies a FLAC or .mochi file with its tags replaced by `tags`, without decoding it. Its
/// speaker positions stay, although FLAC has them as a tag.
MOCHI_API void copy_with_tags(Source& file, Sink& sink, const std::vector<std::string>& tags);
MOCHI_API void copy_with_tags(const Context& context, Source& file, Sink& sink,
                              const std::vector<std::string>& tags);
/// The same, and replaces all its pictures too.
MOCHI_API void copy_with_metadata(const Context& context, Source& file, Sink& sink,
                                  const std::vector<std::string>& tags,
                                  std::span<const Picture> pictures);

/// Measures the tracks of one album, and returns each track's ReplayGain 2.0 tags, as "KEY=value".
MOCHI_API std::vector<std::vector<std::string>> replay_gain_tags(const Context& context,
                                                                 std::span<Source* const> album);

}  // namespace mochi
