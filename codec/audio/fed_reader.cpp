#include "audio/fed_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace mochi {
namespace {

class FedReader final : public PushReader {
 public:
  explicit FedReader(PushFormat format) : format_(std::move(format)) {}

  void feed(ByteView bytes) override {
    if (!input_.expects_more()) throw Error(ErrorKind::kUsage, "the input was already finished");
    input_.feed(bytes);
    constexpr size_t kScoutStep = size_t{16} << 10;  // So that little audio is copied twice.
    for (size_t at = 0; scouted_ && at < bytes.size(); at += kScoutStep) {
      scouted_->feed(bytes.subspan(at, std::min(kScoutStep, bytes.size() - at)));
      if (format_.scout_header(*scouted_)) open();
    }
  }

  void finish() override {
    input_.stop_feeding();
    if (scouted_) open();
  }

  Pcm take() override { return reader_ ? reader_->read(SIZE_MAX) : Pcm(); }

  const Description* description() const override {
    return reader_ ? &reader_->description() : nullptr;
  }

 private:
  void open() {
    scouted_.reset();
    reader_ = format_.open(input_);
  }

  PushFormat format_;
  Input input_;
  std::optional<Input> scouted_{std::in_place};  // Until the reader is opened.
  std::unique_ptr<AudioReader> reader_;
};

}  // namespace

std::unique_ptr<PushReader> make_fed_reader(PushFormat format) {
  return std::make_unique<FedReader>(std::move(format));
}

}  // namespace mochi
