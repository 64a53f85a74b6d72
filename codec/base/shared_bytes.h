#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "base/bytes.h"

namespace mochi {

/// Bytes that never change, so that copies share them: chunks and pictures may be very large.
class SharedBytes {
 public:
  SharedBytes() = default;
  SharedBytes(Bytes bytes) : bytes_(std::make_shared<const Bytes>(std::move(bytes))) {}

  const uint8_t* data() const { return bytes_ ? bytes_->data() : nullptr; }
  size_t size() const { return bytes_ ? bytes_->size() : 0; }
  bool empty() const { return size() == 0; }
  const uint8_t* begin() const { return data(); }
  const uint8_t* end() const { return data() + size(); }

  bool operator==(const SharedBytes& other) const {
    return bytes_ == other.bytes_ || std::equal(begin(), end(), other.begin(), other.end());
  }

 private:
  std::shared_ptr<const Bytes> bytes_;
};

}  // namespace mochi
