#include <algorithm>
#include <cstdio>
#include <new>

#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/mochi.h"
#include "mochi/version.h"

namespace mochi::c_api {

/// Gives `pointer` back unless it is null.
template <class T>
T* given(T* pointer) {
  if (pointer == nullptr) throw Error(ErrorKind::kUsage, "a pointer is null");
  return pointer;
}

template <class Byte, class Void>
std::span<Byte> bytes_at(Void* data, size_t count, size_t size = 1) {
  if (count == 0) return {};
  if (size > PTRDIFF_MAX / count) throw Error(ErrorKind::kUsage, "no buffer is that large");
  return {static_cast<Byte*>(given(data)), count * size};
}

class CallbackSource final : public Source {
 public:
  explicit CallbackSource(const mochi_source* source) : source_(*given(source)) {
    given(source_.read);
  }

  size_t read(std::span<uint8_t> into) override {
    const size_t wanted = std::min<uint64_t>(into.size(), source_.size - offset_);
    const int64_t count =
        wanted == 0 ? 0 : source_.read(source_.user, offset_, into.data(), wanted);
    if (static_cast<uint64_t>(count) > wanted) throw Error(ErrorKind::kIo, "reading failed");
    offset_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override {
    return source_.size == MOCHI_UNKNOWN ? std::nullopt : std::optional(source_.size);
  }
  void seek(uint64_t offset) override {
    if (!size()) Source::seek(offset);
    offset_ = std::min(offset, source_.size);
  }

 private:
  mochi_source source_;
  uint64_t offset_ = 0;
};

class CallbackSink final : public Sink {
 public:
  explicit CallbackSink(const mochi_sink* sink) : sink_(*given(sink)) { given(sink_.write); }

  void write(std::span<const uint8_t> bytes) override {
    if (!bytes.empty()) check(sink_.write(sink_.user, bytes.data(), bytes.size()));
  }
  bool can_rewrite() const override { return sink_.rewrite != nullptr; }
  void rewrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    check(given(sink_.rewrite)(sink_.user, offset, bytes.data(), bytes.size()));
  }

 private:
  static void check(int result) {
    if (result != 0) throw Error(ErrorKind::kIo, "writing failed");
  }

  mochi_sink sink_;
};

mochi_status report(mochi_error* to, mochi_status status, const char* message,
                    Position position = {}) {
  if (to != nullptr) {
    to->byte = position.byte.value_or(MOCHI_UNKNOWN);
    to->frame = position.frame.value_or(MOCHI_UNKNOWN);
    std::snprintf(to->message, sizeof to->message, "%s", message);
  }
  return status;
}

template <class Action>
mochi_status guarded(mochi_error* to, Action action) noexcept {
  try {
    action();
    return MOCHI_OK;
  } catch (const Error& error) {
    return report(to, static_cast<mochi_status>(error.kind()), error.what(), error.position());
  } catch (const std::bad_alloc&) {
    return report(to, MOCHI_NO_MEMORY, "out of memory");
  } catch (...) {
    return report(to, MOCHI_IO, "a callback or the system threw an exception");
  }
}

AudioFormat from_c(const mochi_format* format) {
  const auto [rate, channels, bits, type, has_mask, mask] = *given(format);
  return {rate, channels, bits, static_cast<SampleType>(type),
          has_mask != 0 ? std::optional(mask) : std::nullopt};
}

mochi_format to_c(const AudioFormat& format) {
  return {format.rate,
          format.channels,
          format.bits,
          static_cast<uint8_t>(format.type),
          format.channel_mask ? 1u : 0u,
          format.channel_mask.value_or(0)};
}

mochi_buffer to_c(const std::vector<uint8_t>& bytes) {
  auto* copy = new uint8_t[bytes.size()];
  std::copy(bytes.begin(), bytes.end(), copy);
  return {copy, bytes.size()};
}

}  // namespace mochi::c_api

namespace c = mochi::c_api;

struct mochi_options {
  mochi::EncodeOptions encoding;
  int file_format = MOCHI_FORMAT_FLAC;

  static mochi::EncodeOptions to_encode(const mochi_options* options) {
    if (options == nullptr) return {};
    if (options->file_format != MOCHI_FORMAT_FLAC && options->file_format != MOCHI_FORMAT_MOCHI) {
      throw mochi::Error(mochi::ErrorKind::kUsage, "the file format is unknown");
    }
    mochi::EncodeOptions checked = options->encoding;
    checked.format = static_cast<mochi::FileFormat>(options->file_format);
    return checked;
  }
  static mochi::DecodeOptions to_decode(const mochi_options* options) {
    return {options != nullptr ? options->encoding.threads : 0};
  }
};

struct mochi_encoder {
  c::CallbackSink sink;
  mochi::AudioFormat format;
  mochi::EncodeOptions options;
  mochi::Encoder encoder{sink, format, options};
};

struct mochi_decoder {
  c::CallbackSource source;
  mochi::DecodeOptions options;
  mochi::Decoder decoder{source, options};
};

const char* mochi_version() { return mochi::version(); }

mochi_source mochi_memory_source(const void* data, size_t size) {
  const auto read = [](void* user, uint64_t offset, void* into, size_t count) -> int64_t {
    if (user == nullptr) return -1;
    std::copy_n(static_cast<const uint8_t*>(user) + offset, count, static_cast<uint8_t*>(into));
    return static_cast<int64_t>(count);
  };
  return {const_cast<void*>(data), read, size};
}

mochi_options* mochi_options_new() { return new (std::nothrow) mochi_options; }

void mochi_options_free(mochi_options* options) { delete options; }

void mochi_options_set_file_format(mochi_options* options, int format) {
  if (options != nullptr) options->file_format = format;
}

void mochi_options_set_level(mochi_options* options, int level) {
  if (options != nullptr) options->encoding.level = level;
}

void mochi_options_set_threads(mochi_options* options, unsigned threads) {
  if (options != nullptr) options->encoding.threads = threads;
}

void mochi_options_set_variable_blocks(mochi_options* options, int on) {
  if (options != nullptr) options->encoding.variable_blocks = on != 0;
}

void mochi_options_set_verify(mochi_options* options, int on) {
  if (options != nullptr) options->encoding.verify = on != 0;
}

mochi_status mochi_options_add_tag(mochi_options* options, const char* tag, mochi_error* error) {
  return c::guarded(error, [&] { c::given(options)->encoding.tags.emplace_back(c::given(tag)); });
}

mochi_status mochi_encode(const void* pcm, size_t frames, const mochi_format* format,
                          const mochi_options* options, mochi_buffer* file, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(file) = {};
    const mochi::AudioFormat audio = c::from_c(format);
    const auto bytes = c::bytes_at<const uint8_t>(pcm, frames, audio.frame_bytes());
    *file = c::to_c(mochi::encode(bytes, audio, mochi_options::to_encode(options)));
  });
}

mochi_status mochi_decode(const void* file, size_t size, const mochi_options* options,
                          mochi_format* format, mochi_buffer* pcm, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(pcm) = {};
    const mochi::Audio audio =
        mochi::decode(c::bytes_at<const uint8_t>(file, size), mochi_options::to_decode(options));
    *c::given(format) = c::to_c(audio.format);
    *pcm = c::to_c(audio.pcm);
  });
}

void mochi_buffer_free(mochi_buffer* buffer) {
  if (buffer == nullptr) return;
  delete[] buffer->data;
  *buffer = {};
}

mochi_status mochi_compress(const mochi_source* file, const mochi_sink* sink,
                            const mochi_options* options, mochi_error* error) {
  return c::guarded(error, [&] {
    c::CallbackSource from(file);
    c::CallbackSink to(sink);
    mochi::compress(from, to, mochi_options::to_encode(options));
  });
}

mochi_status mochi_restore(const mochi_source* file, const mochi_sink* sink,
                           const mochi_options* options, mochi_error* error) {
  return c::guarded(error, [&] {
    c::CallbackSource from(file);
    c::CallbackSink to(sink);
    mochi::restore(from, to, mochi_options::to_decode(options));
  });
}

mochi_status mochi_copy_with_tags(const mochi_source* file, const mochi_sink* sink,
                                  const char* const* tags, size_t count, mochi_error* error) {
  return c::guarded(error, [&] {
    c::CallbackSource from(file);
    c::CallbackSink to(sink);
    std::vector<std::string> texts;
    for (size_t i = 0; i < count; ++i) texts.emplace_back(c::given(c::given(tags)[i]));
    mochi::copy_with_tags(from, to, texts);
  });
}

mochi_status mochi_encoder_open(const mochi_sink* sink, const mochi_format* format,
                                const mochi_options* options, mochi_encoder** encoder,
                                mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(encoder) = nullptr;
    *encoder = new mochi_encoder{c::CallbackSink(sink), c::from_c(format),
                                 mochi_options::to_encode(options)};
  });
}

mochi_status mochi_encoder_write(mochi_encoder* encoder, const void* pcm, size_t frames,
                                 mochi_error* error) {
  return c::guarded(error, [&] {
    const size_t frame_bytes = c::given(encoder)->format.frame_bytes();
    encoder->encoder.write(c::bytes_at<const uint8_t>(pcm, frames, frame_bytes));
  });
}

mochi_status mochi_encoder_finish(mochi_encoder* encoder, mochi_error* error) {
  return c::guarded(error, [&] { c::given(encoder)->encoder.finish(); });
}

void mochi_encoder_free(mochi_encoder* encoder) { delete encoder; }

mochi_status mochi_decoder_open(const mochi_source* source, const mochi_options* options,
                                mochi_decoder** decoder, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(decoder) = nullptr;
    *decoder = new mochi_decoder{c::CallbackSource(source), mochi_options::to_decode(options)};
  });
}

mochi_format mochi_decoder_format(const mochi_decoder* decoder) {
  return decoder != nullptr ? c::to_c(decoder->decoder.format()) : mochi_format{};
}

uint64_t mochi_decoder_frames(const mochi_decoder* decoder) {
  return decoder != nullptr ? decoder->decoder.frames().value_or(MOCHI_UNKNOWN) : MOCHI_UNKNOWN;
}

const char* mochi_decoder_tag(const mochi_decoder* decoder, size_t index) {
  if (decoder == nullptr || index >= decoder->decoder.tags().size()) return nullptr;
  return decoder->decoder.tags()[index].c_str();
}

mochi_status mochi_decoder_read(mochi_decoder* decoder, void* pcm, size_t frames,
                                size_t* frames_read, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(frames_read) = 0;
    const size_t frame_bytes = c::given(decoder)->decoder.format().frame_bytes();
    *frames_read = decoder->decoder.read(c::bytes_at<uint8_t>(pcm, frames, frame_bytes));
  });
}

mochi_status mochi_decoder_seek(mochi_decoder* decoder, uint64_t frame, mochi_error* error) {
  return c::guarded(error, [&] { c::given(decoder)->decoder.seek(frame); });
}

void mochi_decoder_free(mochi_decoder* decoder) { delete decoder; }
