#include "dense/chunk/chunk.h"

#include <algorithm>
#include <string>

#include "audio/audio_format.h"
#include "audio/g711.h"
#include "base/float_environment.h"
#include "dense/adaptive/adaptive.h"
#include "dense/transform/channel_split.h"
#include "dense/transform/companding.h"
#include "kernels/ans/ans.h"
#include "mochi/codes/utf8.h"

namespace mochi::dense {
namespace {

constexpr int kRowWidthBits = 5;

BitWriter start_chunk(Method method, size_t frames) {
  BitWriter header;
  codes::write_utf8(header, frames);
  header.write(static_cast<uint8_t>(method), 8);
  return header;
}

size_t read_frame_count(BitReader& in, const StreamInfo& info) {
  const uint64_t frames = codes::read_utf8(in);
  if (frames == 0 || frames > info.chunk_frames) reject("a chunk has an invalid length");
  return frames;
}

Pcm decode_verbatim(ByteView payload, const AudioFormat& format, size_t frames) {
  if (payload.size() != frames * format.frame_bytes() || !samples_fit(payload, format)) {
    reject("a verbatim chunk does not fit the stream");
  }
  return Pcm::copy_of(payload);
}

/// Decodes a chunk's body in three steps: header, rows, audio. The steps are separate so that the
/// rows of several chunks can be decoded together.
class ChunkDecoder {
 public:
  /// Reads the header.
  ChunkDecoder(ByteView body, const StreamInfo& info) : format_(info.format) {
    BitReader in(body);
    found_.frames = read_frame_count(in, info);
    found_.method = static_cast<Method>(in.read(8));
    if (found_.method > Method::kAdaptive) {
      reject_as_too_new("coding method " + std::to_string(static_cast<int>(found_.method)));
    }
    if (found_.method == Method::kVerbatim) {
      payload_ = body.subspan(in.bits_read() / 8);
    } else {
      read_maps(in, body);
    }
    found_.payload_bytes = payload_.size();
  }

  /// Rows of the stored method are left to the caller, who finds them in `stored`.
  void decode_rows(std::vector<StoredPayload>& stored, bool keep_anatomy) {
    if (!rows_) return;
    if (rows_->channels() == 0) {
      if (!payload_.empty()) reject("a chunk is longer than its contents");
    } else if (found_.method == Method::kStored) {
      stored.push_back({payload_, &*rows_, keep_anatomy ? &found_.rows : nullptr});
    } else {
      if (keep_anatomy) found_.errors.emplace(rows_->channels(), rows_->frames(), 32);
      decode_adaptive(payload_, *rows_, found_.errors ? &*found_.errors : nullptr);
    }
  }

  Pcm take_audio() {
    return rows_ ? join_channels(found_.channels, std::move(*rows_), remainders_, format_)
                 : decode_verbatim(payload_, format_, found_.frames);
  }

  ChunkContents take_contents() { return std::move(found_); }

 private:
  void read_maps(BitReader& in, ByteView body) {
    for (size_t channel = 0; channel < format_.channels; ++channel) {
      found_.channels.push_back(read_channel_map(in, format_, channel));
    }
    const int bits = static_cast<int>(in.read(kRowWidthBits)) + 1;
    in.align();
    const uint64_t remainder_bytes = format_.type == SampleType::kFloat ? codes::read_utf8(in) : 0;
    FieldReader parts(body.subspan(in.bits_read() / 8), ByteOrder::kBig, "a chunk");
    remainders_ = parts.bytes(remainder_bytes);
    payload_ = parts.rest();
    found_.float_remainder_bytes = remainders_.size();
    rows_.emplace(std::ranges::count_if(found_.channels, &ChannelMap::has_row), found_.frames,
                  bits);
  }

  AudioFormat format_;
  ChunkContents found_;
  ByteView remainders_;
  ByteView payload_;
  std::optional<Planes> rows_;  // None for kVerbatim.
};

void decode_all_rows(std::span<ChunkDecoder> chunks, bool keep_anatomy) {
  std::vector<StoredPayload> stored;
  for (ChunkDecoder& chunk : chunks) chunk.decode_rows(stored, keep_anatomy);
  decode_stored(stored);
}

}  // namespace

Buffer<uint8_t> encode_chunk(const Pcm& pcm, const AudioFormat& format, const Level& level) {
  if (!samples_fit(pcm.bytes(), format)) {
    throw Error(ErrorKind::kUsage, "a sample exceeds " + std::to_string(format.bits) + " bits");
  }
  const DefaultFloatEnvironment environment;
  const size_t frames = pcm.size() / format.frame_bytes();
  const SplitChannels split = split_channels(pcm, format);
  BitWriter header = start_chunk(level.method, frames);
  for (size_t channel = 0; channel < format.channels; ++channel) {
    write_channel_map(header, split.maps[channel], format, channel);
  }
  header.write(split.rows.bits() - 1, kRowWidthBits);
  header.align();
  if (format.type == SampleType::kFloat) codes::write_utf8(header, split.remainders.size());

  Buffer<uint8_t> body(header.bytes());
  body.append(split.remainders);
  if (split.rows.channels() > 0) {
    level.method == Method::kStored ? encode_stored(split.rows, level.effort, body)
                                    : encode_adaptive(split.rows, level.number, body);
  }

  header = start_chunk(Method::kVerbatim, frames);
  if (body.size() >= header.bytes().size() + pcm.size()) {
    body = Buffer<uint8_t>(header.bytes());
    body.append(pcm.bytes());
  }
  return body;
}

size_t frames_in_chunk(ByteView body, const StreamInfo& info) {
  BitReader in(body);
  return read_frame_count(in, info);
}

Pcm decode_chunk(ByteView body, const StreamInfo& info, ChunkContents* contents) {
  const DefaultFloatEnvironment environment;
  ChunkDecoder chunk(body, info);
  decode_all_rows({&chunk, 1}, contents != nullptr);
  Pcm audio = chunk.take_audio();
  if (contents != nullptr) *contents = chunk.take_contents();
  return audio;
}

size_t chunks_per_batch(const StreamInfo& info) {
  // Longer chunks are better spread over the threads, and would take too much memory together.
  constexpr size_t kMostSamples = size_t{1} << 18;
  return info.chunk_frames * info.format.channels <= kMostSamples ? kernels::kAnsBatch : 1;
}

std::vector<Pcm> decode_chunks(std::span<const ByteView> bodies, const StreamInfo& info) {
  const DefaultFloatEnvironment environment;
  std::vector<ChunkDecoder> chunks;
  for (const ByteView body : bodies) chunks.emplace_back(body, info);
  decode_all_rows(chunks, false);
  std::vector<Pcm> audio(chunks.size());
  std::ranges::transform(chunks, audio.begin(), &ChunkDecoder::take_audio);
  return audio;
}

Pcm silence(const AudioFormat& format, size_t frames) {
  Buffer<uint8_t> bytes(frames * format.frame_bytes());
  std::fill(bytes.begin(), bytes.end(),
            is_companded(format.type) ? g711_quietest_code(format.type) : 0);
  return Pcm(std::move(bytes));
}

}  // namespace mochi::dense
