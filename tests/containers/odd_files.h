// Checks that a file, however odd, gives the right audio and comes back byte for byte.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "containers/files.h"

namespace mochi::test {

inline constexpr bool kGuessed = true;

struct OddFile {
  std::string name;
  File file;
  File audio;
  bool is_guessed = false;
  AudioFormat format = kCd;
};

void check_blocks_restore(const Description& description);
/// Each as a file and in a pipe.
void check_odd_files(const std::vector<OddFile>& files);

/// A head, silence and a tail, without the memory.
class HugeSource final : public Source {
 public:
  HugeSource(File head, uint64_t silence, File tail)
      : head_(std::move(head)), tail_(std::move(tail)), tail_start_(head_.size() + silence) {}

  size_t read(std::span<uint8_t> into) override {
    size_t count = 0;
    for (; count < into.size() && position_ < tail_start_ + tail_.size(); ++count, ++position_) {
      into[count] = position_ < head_.size()   ? head_[position_]
                    : position_ >= tail_start_ ? tail_[position_ - tail_start_]
                                               : 0;
    }
    return count;
  }
  std::optional<uint64_t> size() const override { return tail_start_ + tail_.size(); }
  void seek(uint64_t offset) override { position_ = offset; }

 private:
  File head_, tail_;
  uint64_t tail_start_, position_ = 0;
};

}  // namespace mochi::test
