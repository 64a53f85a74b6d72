#include "reference/chunk.h"

#include <algorithm>
#include <map>

#include "reference/floats.h"
#include "reference/methods.h"

namespace mochi::reference {
namespace {

enum class Method : uint8_t { kVerbatim, kStored, kAdaptive };

struct Map {
  enum Kind : uint8_t { kConstant, kRepeated, kInteger, kCompanded, kFloat };

  Kind kind = kConstant;
  uint64_t pattern = 0;
  size_t channel = 0;
  int wasted = 0;
  FloatMap floats{};

  bool needs_row() const { return kind != kConstant && kind != kRepeated; }
};

Map read_map(Fields& in, const Start& start, size_t c) {
  const uint64_t code = in.u(2);
  if (code == 0) return {.kind = Map::kConstant, .pattern = in.u(start.bits)};
  if (code == 1) {
    require(c > 0, "channel 0 repeats another");
    return {.kind = Map::kRepeated, .channel = static_cast<size_t>(in.truncated(c))};
  }
  if (start.type == Type::kFloat) {
    return {.kind = Map::kFloat,
            .floats = code == 2 ? read_split_map(in, start.bits) : read_scaled_map(in, start.bits)};
  }
  require(code == 2, "a scaled channel that is not float");
  if (start.type != Type::kInteger) return {.kind = Map::kCompanded};
  return {.kind = Map::kInteger, .wasted = in.bounded(start.bits - 1)};
}

Patterns integer_samples(const Row& row, int wasted, int bits) {
  Patterns samples;
  for (const int64_t value : row) {
    require(fits(value * two_to(wasted), bits), "a sample beyond its width");
    samples.push_back(value * two_to(wasted));
  }
  return samples;
}

int value_of_code(int code, bool is_a_law) {
  const int level = (code ^ (is_a_law ? 0x55 : 0x7F)) & 0x7F;
  const int segment = level >> 4;
  const int middle = 2 * (level % 16) + 33;
  int size = (middle << segment) - 33;
  if (is_a_law) size = segment == 0 ? middle - 32 : middle << (segment - 1);
  return code >= 0x80 ? size : -size - 1;
}

Patterns companded_samples(const Row& row, Type type) {
  std::map<int64_t, int> codes;
  for (int code = 0; code < 256; ++code) codes[value_of_code(code, type == Type::kALaw)] = code;
  Patterns samples;
  for (const int64_t value : row) {
    require(codes.contains(value), "a value that no code has");
    samples.push_back(codes[value]);
  }
  return samples;
}

std::vector<Patterns> read_verbatim(Fields& in, const Start& start, size_t frames) {
  const int size = start.sample_bytes();
  require(in.bits_left() == 8 * frames * start.channels * size, "a verbatim chunk's size");
  std::vector<Patterns> channels(start.channels);
  for (size_t i = 0; i < frames * start.channels; ++i) {
    uint64_t sample = 0;
    for (int byte = 0; byte < size; ++byte) sample |= in.u(8) << 8 * byte;
    require(fits(as_signed(sample, 8 * size), start.bits), "a sample beyond its width");
    channels[i % start.channels].push_back(sample);
  }
  return channels;
}

std::vector<Row> decode_rows(Method method, OctetView payload, size_t count, size_t frames,
                             int row_bits) {
  if (count == 0) {
    require(payload.empty(), "a payload without rows");
    return {};
  }
  return method == Method::kStored ? decode_stored(payload, count, frames, row_bits)
                                   : decode_adaptive(payload, count, frames, row_bits);
}

std::vector<Patterns> read_mapped(Fields& in, const Start& start, size_t frames, Method method) {
  std::vector<Map> maps;
  for (size_t c = 0; c < start.channels; ++c) maps.push_back(read_map(in, start, c));
  const int row_bits = in.u(5) + 1;
  in.align();
  Fields remainder(in.bytes(start.type == Type::kFloat ? in.utf8() : 0));
  const size_t count = std::ranges::count_if(maps, &Map::needs_row);
  const std::vector<Row> rows = decode_rows(method, in.rest(), count, frames, row_bits);

  std::vector<Patterns> channels;
  auto row = rows.begin();
  const auto samples_of = [&](const Map& map) {
    if (map.kind == Map::kConstant) return Patterns(frames, map.pattern);
    if (map.kind == Map::kRepeated) return channels[map.channel];
    if (map.kind == Map::kInteger) return integer_samples(*row++, map.wasted, start.bits);
    if (map.kind == Map::kCompanded) return companded_samples(*row++, start.type);
    return float_samples(map.floats, *row++, remainder);
  };
  for (const Map& map : maps) channels.push_back(samples_of(map));
  require(remainder.bits_left() < 8, "bytes are left in the remainder");
  return channels;
}

}  // namespace

Octets decode_chunk(const Start& start, OctetView body) {
  Fields in(body);
  const uint64_t frames = in.utf8();
  require(frames >= 1 && frames <= start.chunk_frames, "a chunk's frames");
  const auto method = static_cast<Method>(in.u(8));
  require_known(method <= Method::kAdaptive, "a method");
  const std::vector<Patterns> channels = method == Method::kVerbatim
                                             ? read_verbatim(in, start, frames)
                                             : read_mapped(in, start, frames, method);
  Octets audio;
  for (size_t i = 0; i < frames; ++i) {
    for (const Patterns& channel : channels) {
      const int64_t sample = as_signed(channel[i], start.bits);
      for (int byte = 0; byte < start.sample_bytes(); ++byte) audio.push_back(sample >> 8 * byte);
    }
  }
  return audio;
}

}  // namespace mochi::reference
