#include "dense/chunk/chunk.h"

#include <algorithm>
#include <string>

#include "audio/audio_format.h"
#include "audio/g711.h"
#include "base/float_environment.h"
#include "dense/adaptive/adaptive.h"
#include "dense/transform/channel_split.h"
#include "dense/transform/companding.h"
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

Pcm decode_modelled(BitReader& in, ByteView body, const AudioFormat& format, ChunkContents& found,
                    bool keep_rows) {
  for (size_t channel = 0; channel < format.channels; ++channel) {
    found.channels.push_back(read_channel_map(in, format, channel));
  }
  const int bits = static_cast<int>(in.read(kRowWidthBits)) + 1;
  in.align();
  const uint64_t remainder_bytes = format.type == SampleType::kFloat ? codes::read_utf8(in) : 0;
  FieldReader parts(body.subspan(in.bits_read() / 8), ByteOrder::kBig, "a chunk");
  const ByteView remainders = parts.bytes(remainder_bytes);
  const ByteView payload = parts.rest();
  found.float_remainder_bytes = remainders.size();
  found.payload_bytes = payload.size();

  Planes rows(std::ranges::count_if(found.channels, &ChannelMap::has_row), found.frames, bits);
  if (rows.channels() == 0) {
    if (!payload.empty()) reject("a chunk is longer than its contents");
  } else if (found.method == Method::kStored) {
    decode_stored(payload, rows, keep_rows ? &found.rows : nullptr);
  } else {
    if (keep_rows) found.errors.emplace(rows.channels(), rows.frames(), 32);
    decode_adaptive(payload, rows, keep_rows ? &*found.errors : nullptr);
  }
  return join_channels(found.channels, std::move(rows), remainders, format);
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
  ChunkContents discarded;
  ChunkContents& found = contents != nullptr ? *contents : discarded;
  BitReader in(body);
  found.frames = read_frame_count(in, info);
  found.method = static_cast<Method>(in.read(8));
  switch (found.method) {
    case Method::kVerbatim:
      found.payload_bytes = in.bits_left() / 8;
      return decode_verbatim(body.last(found.payload_bytes), info.format, found.frames);
    case Method::kStored:
    case Method::kAdaptive:
      return decode_modelled(in, body, info.format, found, contents != nullptr);
  }
  reject_as_too_new("coding method " + std::to_string(static_cast<int>(found.method)));
}

Pcm silence(const AudioFormat& format, size_t frames) {
  Buffer<uint8_t> bytes(frames * format.frame_bytes());
  std::fill(bytes.begin(), bytes.end(),
            is_companded(format.type) ? g711_quietest_code(format.type) : 0);
  return Pcm(std::move(bytes));
}

}  // namespace mochi::dense
