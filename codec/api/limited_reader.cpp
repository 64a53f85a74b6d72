#include "api/limited_reader.h"

#include <string>
#include <utility>

namespace mochi {
namespace {

class LimitedReader final : public AudioReader {
 public:
  LimitedReader(std::unique_ptr<AudioReader> reader, uint64_t most_bytes)
      : reader_(std::move(reader)), most_bytes_(most_bytes) {
    require_within(description().frames.value_or(0));
  }

  Container container() const override { return reader_->container(); }
  std::string container_name() const override { return reader_->container_name(); }
  const Description& description() const override { return reader_->description(); }

  Pcm read(size_t wanted_frames) override {
    Pcm pcm = reader_->read(wanted_frames);
    if (!pcm.empty()) position_ += pcm.size() / description().format.frame_bytes();
    require_within(description().frames.value_or(position_));
    return pcm;
  }

  /// A pipe seeks by decoding.
  void seek(uint64_t frame) override {
    require_within(description().frames.value_or(frame));
    reader_->seek(frame);
    position_ = frame;
  }

 private:
  void require_within(uint64_t frames) const {
    if (frames == 0 || frames <= most_bytes_ / description().format.frame_bytes()) return;
    throw Error(ErrorKind::kUnsupported,
                "the audio is longer than the limit of " + std::to_string(most_bytes_) + " bytes");
  }

  std::unique_ptr<AudioReader> reader_;
  uint64_t most_bytes_;
  uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<AudioReader> limit_length(std::unique_ptr<AudioReader> reader,
                                          uint64_t most_bytes) {
  if (most_bytes == UINT64_MAX) return reader;
  return std::make_unique<LimitedReader>(std::move(reader), most_bytes);
}

}  // namespace mochi
