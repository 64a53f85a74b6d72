#include "reference/original.h"

#include <algorithm>
#include <string_view>

namespace mochi::reference {
namespace {

constexpr uint64_t kLargestSize = 0xFFFFFFFF;

struct LittleEndian {
  Octets bytes;

  LittleEndian& put(uint64_t value, int size) {
    for (int byte = 0; byte < size; ++byte) bytes.push_back(value >> 8 * byte);
    return *this;
  }
  template <class Range>
  LittleEndian& put(const Range& more) {
    for (const uint8_t byte : more) bytes.push_back(byte);
    return *this;
  }
  LittleEndian& name(std::string_view name) { return put(name); }
};

uint32_t mask_of(const Start& start) {
  static constexpr uint32_t kMasks[] = {0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
  return start.mask.value_or(start.channels <= 8 ? kMasks[start.channels - 1] : 0);
}

Octets plain_format(const Start& start) {
  static constexpr int kTags[] = {1, 3, 6, 7};
  const int tag = kTags[static_cast<int>(start.type)];
  const bool is_integer = start.type == Type::kInteger;
  const bool is_extensible =
      start.mask || start.channels > 2 || (is_integer && start.bits != 8 && start.bits != 16);
  const uint64_t frame_bytes = start.channels * start.sample_bytes();
  LittleEndian out;
  out.put(is_extensible ? 0xFFFE : tag, 2).put(start.channels, 2).put(start.rate, 4);
  out.put(std::min(start.rate * frame_bytes, kLargestSize), 4);
  out.put(frame_bytes, 2).put(8 * start.sample_bytes(), 2);
  if (is_extensible) {
    out.put(22, 2).put(start.bits, 2).put(mask_of(start), 4).put(tag, 4);
    out.put(Octets{0x00, 0x00, 0x10, 0x00, 0x80, 0x00, 0x00, 0xAA, 0x00, 0x38, 0x9B, 0x71});
  } else if (!is_integer) {
    out.put(0, 2);
  }
  return out.bytes;
}

Envelope plain_wav(const Start& start, uint64_t data_size) {
  const int bytes = start.sample_bytes();
  const uint64_t length = data_size / (start.channels * bytes);
  const Octets format = plain_format(start);
  LittleEndian parts;
  parts.name("fmt ").put(format.size(), 4).put(format);
  if (start.type != Type::kInteger) {
    parts.name("fact").put(4, 4).put(std::min(length, kLargestSize), 4);
  }
  const uint64_t size = 4 + parts.bytes.size() + 8 + data_size + data_size % 2;
  const bool is_rf64 = size >= kLargestSize;
  LittleEndian head;
  head.name(is_rf64 ? "RF64" : "RIFF").put(std::min(size, kLargestSize), 4).name("WAVE");
  if (is_rf64) {
    head.name("ds64").put(28, 4).put(size + 36, 8).put(data_size, 8).put(length, 8).put(0, 4);
  }
  head.put(parts.bytes).name("data").put(is_rf64 ? kLargestSize : data_size, 4);
  return {.bytes = bytes,
          .zero_bits = 8 * bytes - start.bits,
          .is_unsigned = start.type == Type::kInteger && bytes == 1,
          .head = head.bytes,
          .tail = Octets(data_size % 2)};
}

}  // namespace

std::optional<Envelope> read_envelope_head(Fields in, const Start& start) {
  if (in.bits_left() == 0) return std::nullopt;
  const uint64_t container = in.u(8);
  require_known(container <= 4 || container == 10 || container == 11, "a container");
  Envelope envelope;
  envelope.bytes = in.u(8);
  envelope.zero_bits = in.u(8);
  require(in.u(6) == 0, "the envelope's flags");
  envelope.is_unsigned = in.flag();
  envelope.is_big_endian = in.flag();
  require(start.bits + envelope.zero_bits <= 8 * envelope.bytes, "samples beyond their bytes");
  require(start.type == Type::kInteger ? envelope.bytes <= 4
                                       : envelope.bytes == start.bits / 8 && !envelope.is_unsigned,
          "a layout that this type cannot have");
  const OctetView head = in.rest();
  envelope.head.assign(head.begin(), head.end());
  return envelope;
}

Octets restore_original(const Start& start, OctetView audio, const std::optional<Envelope>& kept) {
  const Envelope envelope = kept ? *kept : plain_wav(start, audio.size());
  const int size = start.sample_bytes();
  LittleEndian out{envelope.head};
  for (size_t at = 0; at < audio.size(); at += size) {
    uint64_t sample = 0;
    for (int byte = 0; byte < size; ++byte) sample |= uint64_t{audio[at + byte]} << 8 * byte;
    sample = static_cast<uint64_t>(as_signed(sample, start.bits)) << envelope.zero_bits;
    if (envelope.is_unsigned) sample += two_to(start.bits + envelope.zero_bits - 1);
    out.put(sample, envelope.bytes);
    if (envelope.is_big_endian) std::reverse(out.bytes.end() - envelope.bytes, out.bytes.end());
  }
  return out.put(envelope.tail).bytes;
}

}  // namespace mochi::reference
