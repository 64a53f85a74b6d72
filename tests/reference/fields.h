// docs/format.md: Notation.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace mochi::reference {

using Octets = std::vector<uint8_t>;
using OctetView = std::span<const uint8_t>;
/// The samples of one channel in one chunk.
using Row = std::vector<int64_t>;

struct Invalid : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct TooNew : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require(bool is_valid, const char* what) {
  if (!is_valid) throw Invalid(what);
}

inline void require_known(bool is_known, const char* what) {
  if (!is_known) throw TooNew(what);
}

inline int64_t two_to(int64_t power) { return int64_t{1} << power; }

inline int width(uint64_t n) { return static_cast<int>(std::bit_width(n)); }

/// The low `bits` bits, as two's complement.
inline int64_t as_signed(uint64_t value, int bits) {
  return static_cast<int64_t>(value << (64 - bits)) >> (64 - bits);
}

inline bool fits(int64_t value, int bits) { return value == as_signed(value, bits); }

inline int64_t unfold(int64_t x) { return x % 2 == 0 ? x / 2 : -(x + 1) / 2; }

class Fields {
 public:
  explicit Fields(OctetView bytes) : bytes_(bytes) {}

  bool flag();
  uint64_t u(int n);
  int64_t s(int n) { return as_signed(u(n), n); }
  int64_t unary();
  int64_t count(int k);
  /// A count that may reach 2^32 or more.
  int64_t long_count(int k);
  int64_t truncated(int64_t n);
  int bounded(int max);
  int64_t golomb(int64_t m);
  uint64_t utf8();

  void align() { position_ = (position_ + 7) / 8 * 8; }
  /// Each of these aligns first.
  OctetView bytes(uint64_t size);
  OctetView rest() { return bytes(bits_left() / 8); }

  size_t bits_read() const { return position_; }
  size_t bits_left() const { return 8 * bytes_.size() - position_; }

 private:
  OctetView bytes_;
  size_t position_ = 0;
};

}  // namespace mochi::reference
