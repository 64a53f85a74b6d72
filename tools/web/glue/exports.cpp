// What JavaScript calls. An instance of the module serves one file or stream, so its state is
// global.
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host.h"
#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/formats.h"

#define MOCHI_EXPORT(name) __attribute__((export_name(#name))) name

namespace mochi::web {
namespace {

class HostSource final : public Source {
 public:
  explicit HostSource(double size) : size_(static_cast<uint64_t>(size)) {}

  size_t read(std::span<uint8_t> into) override {
    const size_t count = host::read(into.data(), into.size(), static_cast<double>(position_));
    position_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override { return size_; }
  void seek(uint64_t offset) override { position_ = offset; }

 private:
  uint64_t size_;
  uint64_t position_ = 0;
};

class HostSink final : public Sink {
 public:
  void write(std::span<const uint8_t> bytes) override {
    rewrite(size_, bytes);
    size_ += bytes.size();
  }
  bool can_rewrite() const override { return true; }
  void rewrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    host::write(bytes.data(), bytes.size(), static_cast<double>(offset));
  }

 private:
  uint64_t size_ = 0;
};

Context context(1);
std::optional<HostSource> source;
std::optional<Decoder> file_decoder;
std::optional<PushDecoder> push_decoder;
std::vector<uint8_t> packet;
std::vector<float> planes;

Decoder& decoder() { return push_decoder ? *push_decoder : *file_decoder; }

}  // namespace

/// Comes before any other call.
void MOCHI_EXPORT(configure)(double most_decoded_bytes) {
  context.on_warning([](const std::string& text) { host::warn(text.data(), text.size()); });
  context.on_slow_progress([](uint64_t frames) { host::progress(static_cast<double>(frames)); });
  context.limit_decoded_bytes(static_cast<uint64_t>(most_decoded_bytes));
  context.allow_rounding(true);  // module/decoder.js warns of it.
}

void MOCHI_EXPORT(compress)(double size, FileFormat format, int level, bool verify) {
  HostSink sink;
  mochi::compress(context, source.emplace(size), sink,
                  {.format = format, .level = level, .verify = verify});
}

void MOCHI_EXPORT(restore)(double size) {
  HostSink sink;
  mochi::restore(context, source.emplace(size), sink);
}

void MOCHI_EXPORT(open)(double size) { file_decoder.emplace(context, source.emplace(size)); }

void MOCHI_EXPORT(seek)(double frame) { file_decoder->seek(static_cast<uint64_t>(frame)); }

void MOCHI_EXPORT(openStream)() { push_decoder.emplace(context); }

/// Takes up to `size` bytes of the host's source, and returns how many.
size_t MOCHI_EXPORT(feed)(size_t size, double offset) {
  packet.resize(size);
  packet.resize(host::read(packet.data(), size, offset));
  push_decoder->feed(packet);
  return packet.size();
}

void MOCHI_EXPORT(finish)() { push_decoder->finish(); }

/// Says nothing until a stream's header is in.
void MOCHI_EXPORT(describe)() {
  const AudioFormat& format = decoder().format();
  if (format.rate == 0) return;
  const FileInfo info = decoder().info();
  host::format(info.format, info.original_format, format.rate, format.channels, format.bits,
               format.type, host::number(format.channel_mask), host::number(decoder().frames()));
  if (const std::optional<std::string> obstacle = obstacle_to_holding(FileFormat::kFlac, format)) {
    host::flacObstacle(obstacle->data(), obstacle->size());
  }
  for (const std::string& tag : decoder().tags()) host::tag(tag.data(), tag.size());
  for (const Picture& picture : info.pictures) {
    host::picture(picture.type, picture.media_type.data(), picture.media_type.size(),
                  picture.description.data(), picture.description.size(), picture.data.data(),
                  picture.data.size());
  }
}

/// Whether the `size` bytes of the host's source are the extension of some format.
bool MOCHI_EXPORT(isExtension)(size_t size) {
  packet.resize(size);
  packet.resize(host::read(packet.data(), size, 0));
  return format_for_extension(std::string(packet.begin(), packet.end())).has_value();
}

/// Writes it to the host's sink.
void MOCHI_EXPORT(usualExtension)(FileFormat format) {
  const std::string extension = usual_extension(format);
  HostSink().write(std::vector<uint8_t>(extension.begin(), extension.end()));
}

/// Decodes up to `frames` frames, and returns how many.
size_t MOCHI_EXPORT(read)(size_t frames) {
  planes.resize(frames * decoder().format().channels);
  return decoder().read_samples(
      {.data = planes.data(), .frames = frames, .channel_stride = frames});
}

/// What `read` gave: a row for each channel, as long as was asked for.
const float* MOCHI_EXPORT(samples)() { return planes.data(); }

}  // namespace mochi::web
