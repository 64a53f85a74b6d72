// Byte strings, and reading and writing the fields in them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "mochi/codes/byte_order.h"
#include "mochi/error.h"

namespace mochi {

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;
using codes::ByteOrder;

inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

inline std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline bool starts_with(ByteView bytes, std::string_view magic) {
  return as_text(bytes).starts_with(magic);
}

inline void append(Bytes& to, ByteView bytes) {
  const size_t at = to.size();
  to.resize(at + bytes.size());
  std::copy(bytes.begin(), bytes.end(), to.data() + at);
}

inline void append(Bytes& to, std::string_view text) { append(to, as_bytes(text)); }

inline void append(Bytes& to, uint64_t value, size_t size, ByteOrder order) {
  to.resize(to.size() + size);
  codes::store(&to[to.size() - size], value, size, order);
}

/// Takes fields off the front of a record. Running out of bytes is damage, never an overread.
class FieldReader {
 public:
  /// `record` names it in errors, as in "a picture block".
  FieldReader(ByteView bytes, ByteOrder order, std::string_view record)
      : rest_(bytes), order_(order), record_(record) {}

  ByteView bytes(uint64_t size) {
    if (size > rest_.size()) {
      throw Error(ErrorKind::kDamaged, std::string(record_) + " is shorter than its contents");
    }
    const ByteView field = rest_.first(size);
    rest_ = rest_.subspan(size);
    return field;
  }
  uint64_t number(size_t size) { return codes::load_unsigned(bytes(size).data(), size, order_); }
  std::string_view text(uint64_t size) { return as_text(bytes(size)); }
  ByteView rest() const { return rest_; }

 private:
  ByteView rest_;
  ByteOrder order_;
  std::string_view record_;
};

}  // namespace mochi
