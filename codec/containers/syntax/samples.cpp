#include "containers/syntax/samples.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <type_traits>

#include "base/limits.h"

namespace mochi::containers {
namespace {

/// Either direction of conversion: up to the top of a word, and down to the new place.
struct Recoding {
  int up;
  uint32_t flip;  ///< The top bit, between signed and unsigned.
  int down;
  uint32_t keep;  ///< Clears the sign extension of an unsigned result.
};

template <size_t Size>
using SampleWord =
    std::conditional_t<Size == 1, uint8_t, std::conditional_t<Size == 2, uint16_t, uint32_t>>;

template <ByteOrder Order, class Word>
Word in_order(Word word) {
  if constexpr (sizeof(Word) == 1 ||
                (Order == ByteOrder::kBig) == (std::endian::native == std::endian::big)) {
    return word;
  } else if constexpr (sizeof(Word) == 2) {
    return __builtin_bswap16(word);
  } else {
    return __builtin_bswap32(word);
  }
}

// Three bytes are moved as four, which Buffer's slack allows.
template <size_t From, ByteOrder FromOrder, size_t To, ByteOrder ToOrder>
void recode(const uint8_t* __restrict from, uint8_t* __restrict to, size_t count, Recoding how) {
  for (size_t i = 0; i < count; ++i) {
    SampleWord<From> in;
    std::memcpy(&in, from + i * From, sizeof in);
    uint32_t word = in_order<FromOrder>(in);
    if constexpr (From == 3 && FromOrder == ByteOrder::kBig) word >>= 8;
    word = static_cast<uint32_t>(static_cast<int32_t>((word << how.up) ^ how.flip) >> how.down);
    word &= how.keep;
    if constexpr (To == 3 && ToOrder == ByteOrder::kBig) word <<= 8;
    const auto out = in_order<ToOrder>(static_cast<SampleWord<To>>(word));
    std::memcpy(to + i * To, &out, sizeof out);
  }
}

struct Recoders {
  decltype(&recode<1, ByteOrder::kLittle, 1, ByteOrder::kLittle>) from_stored, to_stored;
};

/// The loops for these sizes, found by counting down through every pair with Stored >= Plain.
template <ByteOrder Order, size_t Stored = 4, size_t Plain = Stored>
Recoders recoders_for(size_t stored, size_t plain) {
  if constexpr (Stored > 1 && Plain == Stored) {
    if (stored < Stored) return recoders_for<Order, Stored - 1>(stored, plain);
  }
  if constexpr (Plain > 1) {
    if (plain < Plain) return recoders_for<Order, Stored, Plain - 1>(stored, plain);
  }
  return {recode<Stored, Order, Plain, ByteOrder::kLittle>,
          recode<Plain, ByteOrder::kLittle, Stored, Order>};
}

Recoders recoders_for(const AudioFormat& format, const SampleLayout& layout) {
  return layout.order == ByteOrder::kBig
             ? recoders_for<ByteOrder::kBig>(layout.bytes, format.sample_bytes())
             : recoders_for<ByteOrder::kLittle>(layout.bytes, format.sample_bytes());
}

Pcm swap_doubles(ByteView from) {
  Buffer<uint8_t> to(from.size());
  for (size_t at = 0; at < from.size(); at += 8) {
    codes::store(&to[at], codes::load_unsigned(&from[at], 8, ByteOrder::kBig), 8,
                 ByteOrder::kLittle);
  }
  return Pcm(std::move(to));
}

bool needs_no_recoding(const AudioFormat& format, SampleLayout layout) {
  if (layout.bytes == 1) layout.order = ByteOrder::kLittle;
  return layout == pcm_layout(format);
}

uint32_t sign_flip(const SampleLayout& layout) { return layout.is_unsigned ? 0x8000'0000 : 0; }

}  // namespace

SampleLayout pcm_layout(const AudioFormat& format) {
  return {.bytes = static_cast<uint8_t>(format.sample_bytes())};
}

SampleLayout native_layout(const AudioFormat& format) {
  return left_aligned_layout(
      format, std::endian::native == std::endian::big ? ByteOrder::kBig : ByteOrder::kLittle);
}

SampleLayout left_aligned_layout(const AudioFormat& format, ByteOrder order) {
  const auto bytes = static_cast<uint8_t>(format.sample_bytes());
  return {bytes, static_cast<uint8_t>(8 * bytes - format.bits), order};
}

bool can_hold(const SampleLayout& layout, const AudioFormat& format) {
  if (format.type == SampleType::kInteger) {
    return layout.bytes <= 4 && format.bits + layout.shift <= 8 * layout.bytes;
  }
  return layout.bytes == format.sample_bytes() && layout.shift == 0 && !layout.is_unsigned;
}

Pcm from_stored(Pcm stored, const AudioFormat& format, const SampleLayout& layout) {
  if (needs_no_recoding(format, layout)) return stored;
  if (layout.bytes == 8) return swap_doubles(stored.bytes());
  const size_t count = stored.size() / layout.bytes;
  const Recoding how = {32 - format.bits - layout.shift, sign_flip(layout), 32 - format.bits, ~0u};
  Buffer<uint8_t> pcm(count * format.sample_bytes());
  recoders_for(format, layout).from_stored(stored.bytes().data(), pcm.data(), count, how);
  return Pcm(std::move(pcm));
}

Pcm to_stored(Pcm pcm, const AudioFormat& format, const SampleLayout& layout) {
  if (needs_no_recoding(format, layout)) return pcm;
  if (layout.bytes == 8) return swap_doubles(pcm.bytes());
  const size_t count = pcm.size() / format.sample_bytes();
  const int down = 32 - format.bits - layout.shift;
  const Recoding how = {32 - format.bits, sign_flip(layout), down,
                        layout.is_unsigned ? ~0u >> down : ~0u};
  Buffer<uint8_t> stored(count * layout.bytes);
  recoders_for(format, layout).to_stored(pcm.bytes().data(), stored.data(), count, how);
  return Pcm(std::move(stored));
}

bool low_bits_are_zero(Input& input, uint64_t size, const SampleLayout& layout, int count) {
  constexpr size_t kRow = 192;  // Whole samples of any size, and whole vectors.
  Buffer<uint8_t> piece(std::min<uint64_t>(size, 1024 * kRow));
  while (size > 0) {
    const auto wanted = static_cast<size_t>(std::min<uint64_t>(size, piece.size()));
    const size_t got = input.read({piece.data(), wanted});
    if (got == 0) break;
    size -= got;
    std::fill_n(piece.data() + got, kRow, 0);
    std::array<uint8_t, kRow> merged{};
    for (size_t row = 0; row < got; row += kRow) {
      for (size_t i = 0; i < kRow; ++i) merged[i] |= piece[row + i];
    }
    for (size_t i = 0; i < kRow; i += layout.bytes) {
      const uint64_t sample = codes::load_unsigned(&merged[i], layout.bytes, layout.order);
      if (std::countr_zero(sample) < count) return false;
    }
  }
  return true;
}

size_t frames_per_read(size_t wanted, size_t frame_bytes) {
  return std::clamp<size_t>(wanted, 1, (size_t{1} << 30) / frame_bytes);
}

size_t live_frames(const AudioFormat& format) { return std::max<size_t>(format.rate / 10, 1); }

Pcm read_stored(Input& input, size_t frames, size_t frame_bytes) {
  Buffer<uint8_t> stored(frames * frame_bytes);
  const size_t got = input.read(stored);
  const size_t partial = got % frame_bytes;
  if (partial > 0) input.unread(ByteView(stored).subspan(got - partial, partial));
  stored.resize(got - partial);
  return Pcm(std::move(stored));
}

}  // namespace mochi::containers
