#include "reference/fields.h"

namespace mochi::reference {

bool Fields::flag() {
  require(position_ / 8 < bytes_.size(), "the bits run out");
  const bool bit = (bytes_[position_ / 8] >> (7 - position_ % 8) & 1) != 0;
  ++position_;
  return bit;
}

uint64_t Fields::u(int n) {
  uint64_t value = 0;
  for (int i = 0; i < n; ++i) value = 2 * value + flag();
  return value;
}

int64_t Fields::unary() {
  int64_t zeros = 0;
  while (!flag()) ++zeros;
  return zeros;
}

int64_t Fields::long_count(int k) {
  const int64_t n = unary() + k;
  require(n <= 32, "too long a count");
  return two_to(n) + u(n) - two_to(k);
}

int64_t Fields::count(int k) {
  const int64_t value = long_count(k);
  require(value < two_to(32), "too large a count");
  return value;
}

int64_t Fields::truncated(int64_t n) {
  const int k = width(n) - 1;
  const int64_t shorter = two_to(k + 1) - n;
  const int64_t x = u(k);
  return x < shorter ? x : 2 * x + flag() - shorter;
}

int Fields::bounded(int max) {
  unsigned n = max + 1;
  while (!std::has_single_bit(n) && !flag()) n -= std::bit_floor(n);
  const int k = width(n) - 1;
  return n - two_to(k) + u(k);
}

int64_t Fields::golomb(int64_t m) {
  const int64_t quotient = unary();
  const int64_t value = quotient * m + truncated(m);
  require(value < two_to(32), "too large a Golomb code");
  return value;
}

uint64_t Fields::utf8() {
  const uint8_t first = u(8);
  if (first < 0x80) return first;
  const int n = std::countl_one(first);
  require(n >= 2 && n <= 7, "a number's first byte");
  uint64_t value = first & 0x7F >> n;
  for (int i = 1; i < n; ++i) {
    require(u(2) == 2, "a number's further byte");
    value = value * 64 + u(6);
  }
  return value;
}

OctetView Fields::bytes(uint64_t size) {
  align();
  require(size <= bits_left() / 8, "the bytes run out");
  const OctetView taken = bytes_.subspan(position_ / 8, size);
  position_ += 8 * size;
  return taken;
}

}  // namespace mochi::reference
