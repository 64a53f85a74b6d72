#include "audio/edits.h"

#include <algorithm>
#include <string>
#include <utility>

namespace mochi {
namespace {

class EditedReader final : public AudioReader {
 public:
  EditedReader(std::unique_ptr<AudioReader> reader, std::function<void(Description&)> change)
      : reader_(std::move(reader)), change_(std::move(change)) {
    refresh();
  }

  Container container() const override { return reader_->container(); }
  std::string container_name() const override { return reader_->container_name(); }
  const Description& description() const override { return description_; }
  void seek(uint64_t frame) override { reader_->seek(frame); }

  Pcm read(size_t wanted_frames) override {
    Pcm pcm = reader_->read(wanted_frames);
    if (pcm.empty()) refresh();
    return pcm;
  }

 private:
  void refresh() {
    description_ = reader_->description();
    change_(description_);
  }

  std::unique_ptr<AudioReader> reader_;
  std::function<void(Description&)> change_;
  Description description_;
};

/// All that still holds for the frames from `first` on. The envelope is not copied just to be
/// dropped.
Description describe_excerpt(const Description& whole, uint64_t first, uint64_t length) {
  const auto within = [&](std::optional<uint64_t> frames) {
    if (frames) *frames = std::min(*frames - std::min(*frames, first), length);
    return frames;
  };
  Description part = {.format = whole.format,
                      .frames = within(whole.frames),
                      .claimed_frames = within(whole.claimed_frames),
                      .metadata = whole.metadata,
                      .envelope = std::nullopt,
                      .has_leftovers = whole.has_leftovers,
                      .tail_may_be_audio = whole.tail_may_be_audio};
  if (whole.may_be_longer && part.frames != length) {
    part.claimed_frames = std::exchange(part.frames, std::nullopt);
  }
  if (first > 0) {
    const std::optional<uint64_t> time = time_reference(whole.metadata);
    remove_tags(part.metadata, kTimeReferenceKey);
    if (time) {
      part.metadata.tags.push_back(std::string(kTimeReferenceKey) + '=' +
                                   std::to_string(*time + first));
    }
  }
  return part;
}

class ExcerptReader final : public AudioReader {
 public:
  ExcerptReader(std::unique_ptr<AudioReader> reader, uint64_t first, std::optional<uint64_t> end,
                bool reads_to_end)
      : reader_(std::move(reader)),
        first_(first),
        length_(std::max(first, end.value_or(UINT64_MAX)) - first),
        reads_to_end_(reads_to_end),
        description_(describe_excerpt(reader_->description(), first, length_)) {
    if (first > 0) reader_->seek(first);
  }

  Container container() const override { return reader_->container(); }
  std::string container_name() const override { return reader_->container_name(); }
  const Description& description() const override { return description_; }

  void seek(uint64_t frame) override {
    position_ = std::min(frame, length_);
    reader_->seek(first_ + position_);
  }

  Pcm read(size_t wanted_frames) override {
    const size_t frame_bytes = description_.format.frame_bytes();
    Pcm pcm = position_ < length_ ? reader_->read(wanted_frames) : Pcm();
    const uint64_t frames = std::min<uint64_t>(pcm.size() / frame_bytes, length_ - position_);
    position_ += frames;
    if (frames == 0) description_.frames = position_;
    while (frames == 0 && reads_to_end_ && !reader_->read(wanted_frames).empty()) {
    }
    return pcm.take(frames * frame_bytes);
  }

 private:
  std::unique_ptr<AudioReader> reader_;
  uint64_t first_;
  uint64_t length_;
  bool reads_to_end_;
  Description description_;
  uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<AudioReader> edit(std::unique_ptr<AudioReader> reader,
                                  std::function<void(Description&)> change) {
  return std::make_unique<EditedReader>(std::move(reader), std::move(change));
}

std::unique_ptr<AudioReader> excerpt(std::unique_ptr<AudioReader> reader, uint64_t first,
                                     std::optional<uint64_t> end, bool reads_to_end) {
  return std::make_unique<ExcerptReader>(std::move(reader), first, end, reads_to_end);
}

}  // namespace mochi
