#pragma once

#include "base/input.h"
#include "mochi/io.h"
#include "platform/file.h"

namespace mochi::containers {

/// A temporary file without a name, in $TMPDIR, for formats that cannot do without seeking.
class Spool final : public Source, public Sink {
 public:
  Spool();

  size_t read(std::span<uint8_t> into) override;
  std::optional<uint64_t> size() const override { return size_; }
  void seek(uint64_t offset) override { position_ = offset; }

  void write(ByteView bytes) override { rewrite(size_, bytes); }
  bool can_rewrite() const override { return true; }
  void rewrite(uint64_t offset, ByteView bytes) override;

 private:
  platform::File file_;
  uint64_t size_ = 0;
  uint64_t position_ = 0;
};

/// The rest of a pipe, as an Input that can seek.
class SpooledInput {
 public:
  explicit SpooledInput(Input& pipe) : input_(filled_from(pipe)) {}

  Input& input() { return input_; }

 private:
  Spool& filled_from(Input& pipe) {
    copy_rest(pipe, spool_);
    return spool_;
  }

  Spool spool_;
  Input input_;
};

}  // namespace mochi::containers
