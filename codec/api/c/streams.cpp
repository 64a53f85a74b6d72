#include <memory>
#include <optional>

#include "api/c/audio.h"
#include "api/c/file_info.h"
#include "api/c/io.h"
#include "api/c/options.h"

namespace c = mochi::c_api;

struct mochi_encoder {
  std::shared_ptr<mochi::Sink> sink;
  size_t frame_bytes;
  mochi::Encoder encoder;
};

struct mochi_decoder {
  const mochi::Decoder& get() const {
    return pulled ? *pulled : static_cast<const mochi::Decoder&>(*pushed);
  }
  mochi::Decoder& get() { return pulled ? *pulled : *pushed; }
  mochi::PushDecoder& get_pushed() {
    if (!pushed) throw mochi::Error(mochi::ErrorKind::kUsage, "this decoder reads a source");
    return *pushed;
  }

  std::unique_ptr<mochi::Source> source;
  std::optional<mochi::Decoder> pulled;  // Exactly one of `pulled` and `pushed` is set.
  std::optional<mochi::PushDecoder> pushed;
  std::optional<c::FileInfoView> info;
};

mochi_status mochi_encoder_open(const mochi_sink* sink, const mochi_format* format,
                                const mochi_options* options, mochi_encoder** encoder,
                                mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(encoder) = nullptr;
    const mochi::AudioFormat audio = c::from_c(format);
    const mochi_options& chosen = c::or_defaults(options);
    std::shared_ptr<mochi::Sink> to = c::from_c(sink);
    mochi::Encoder opened(c::context_of(options), *to, audio, c::encode_options(options),
                          chosen.frames, chosen.pictures);
    *encoder = new mochi_encoder{std::move(to), audio.frame_bytes(), std::move(opened)};
  });
}

mochi_status mochi_encoder_write(mochi_encoder* encoder, const void* pcm, size_t frames,
                                 mochi_error* error) {
  return c::guarded(error, [&] {
    const size_t frame_bytes = c::given(encoder)->frame_bytes;
    encoder->encoder.write(c::bytes_at<const uint8_t>(pcm, frames, frame_bytes));
  });
}

mochi_status mochi_encoder_write_samples(mochi_encoder* encoder, const mochi_samples* samples,
                                         mochi_error* error) {
  return c::guarded(error, [&] {
    c::given(encoder)->encoder.write_samples(c::from_c<mochi::ConstSamples>(samples));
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
    auto opened = std::make_unique<mochi_decoder>();
    opened->source = c::from_c(source);
    opened->pulled.emplace(c::context_of(options, opened->source->size()), *opened->source);
    *decoder = opened.release();
  });
}

mochi_status mochi_decoder_open_push(const mochi_options* options, mochi_decoder** decoder,
                                     mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(decoder) = nullptr;
    auto opened = std::make_unique<mochi_decoder>();
    opened->pushed.emplace(c::context_of(options));
    *decoder = opened.release();
  });
}

mochi_status mochi_decoder_feed(mochi_decoder* decoder, const void* data, size_t size,
                                mochi_error* error) {
  return c::guarded(
      error, [&] { c::given(decoder)->get_pushed().feed(c::bytes_at<const uint8_t>(data, size)); });
}

mochi_status mochi_decoder_finish(mochi_decoder* decoder, mochi_error* error) {
  return c::guarded(error, [&] { c::given(decoder)->get_pushed().finish(); });
}

mochi_format mochi_decoder_format(const mochi_decoder* decoder) {
  return decoder != nullptr ? c::to_c(decoder->get().format()) : mochi_format{};
}

uint64_t mochi_decoder_frames(const mochi_decoder* decoder) {
  return decoder != nullptr ? decoder->get().frames().value_or(MOCHI_UNKNOWN) : MOCHI_UNKNOWN;
}

const char* mochi_decoder_tag(const mochi_decoder* decoder, size_t index) {
  if (decoder == nullptr || index >= decoder->get().tags().size()) return nullptr;
  return decoder->get().tags()[index].c_str();
}

mochi_status mochi_decoder_info(mochi_decoder* decoder, const mochi_file_info** info,
                                mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(info) = nullptr;
    mochi::FileInfo found = c::given(decoder)->get().info();
    *info = decoder->info.emplace(std::move(found)).get();
  });
}

mochi_status mochi_decoder_read(mochi_decoder* decoder, void* pcm, size_t frames,
                                size_t* frames_read, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(frames_read) = 0;
    const size_t frame_bytes = c::given(decoder)->get().format().frame_bytes();
    *frames_read = decoder->get().read(c::bytes_at<uint8_t>(pcm, frames, frame_bytes));
  });
}

mochi_status mochi_decoder_read_samples(mochi_decoder* decoder, const mochi_samples* samples,
                                        size_t* frames_read, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(frames_read) = 0;
    *frames_read = c::given(decoder)->get().read_samples(c::from_c<mochi::Samples>(samples));
  });
}

mochi_status mochi_decoder_seek(mochi_decoder* decoder, uint64_t frame, mochi_error* error) {
  return c::guarded(error, [&] { c::given(decoder)->get().seek(frame); });
}

void mochi_decoder_free(mochi_decoder* decoder) { delete decoder; }
