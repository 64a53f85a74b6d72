#include "api/whole_files.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "api/c/audio.h"
#include "api/c/io.h"
#include "api/c/options.h"
#include "mochi/memory.h"
#include "mochi/version.h"

namespace c = mochi::c_api;

const char* mochi_version() { return mochi::version(); }

mochi_status mochi_encode(const void* pcm, size_t frames, const mochi_format* format,
                          const mochi_options* options, mochi_buffer* file, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(file) = {};
    const mochi::AudioFormat audio = c::from_c(format);
    const auto bytes = c::bytes_at<const uint8_t>(pcm, frames, audio.frame_bytes());
    mochi::MemorySink sink;
    mochi::Encoder encoder(c::context_of(options, bytes.size()), sink, audio,
                           c::encode_options(options), frames, c::or_defaults(options).pictures);
    encoder.write(bytes);
    encoder.finish();
    *file = {new uint8_t[sink.bytes.size()], sink.bytes.size()};
    std::ranges::copy(sink.bytes, file->data);
  });
}

mochi_status mochi_decode(const void* file, size_t size, const mochi_options* options,
                          mochi_format* format, mochi_buffer* pcm, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(pcm) = {};
    mochi::MemorySource source(c::bytes_at<const uint8_t>(file, size));
    mochi::Decoder decoder(c::context_of(options, size), source);
    std::unique_ptr<uint8_t[]> bytes;
    size_t room = 0;
    const size_t filled = mochi::read_to_end(decoder, size, [&](size_t wanted) {
      std::unique_ptr<uint8_t[]> larger(new uint8_t[wanted]);
      std::copy_n(bytes.get(), std::exchange(room, wanted), larger.get());
      bytes = std::move(larger);
      return bytes.get();
    });
    *c::given(format) = c::to_c(decoder.format());
    *pcm = {bytes.release(), filled};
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
    const auto source = c::whole_file_from_c(file);
    mochi::compress(c::context_of(options, source->size()), *source, *c::from_c(sink),
                    c::encode_options(options), c::or_defaults(options).pictures);
  });
}

mochi_status mochi_restore(const mochi_source* file, const mochi_sink* sink,
                           const mochi_options* options, mochi_error* error) {
  return c::guarded(error, [&] {
    const auto source = c::whole_file_from_c(file);
    mochi::restore(c::context_of(options, source->size()), *source, *c::from_c(sink));
  });
}

mochi_status mochi_copy_with_tags(const mochi_source* file, const mochi_sink* sink,
                                  const char* const* tags, size_t count, mochi_error* error) {
  return c::guarded(error, [&] {
    std::vector<std::string> texts;
    for (size_t i = 0; i < count; ++i) texts.emplace_back(c::given(c::given(tags)[i]));
    mochi::copy_with_tags(*c::whole_file_from_c(file), *c::from_c(sink), texts);
  });
}

mochi_status mochi_copy_with_metadata(const mochi_source* file, const mochi_sink* sink,
                                      const mochi_options* options, mochi_error* error) {
  return c::guarded(error, [&] {
    const mochi_options& chosen = c::or_defaults(options);
    mochi::copy_with_metadata(c::context_of(options), *c::whole_file_from_c(file), *c::from_c(sink),
                              chosen.encoding.tags, chosen.pictures);
  });
}

mochi_status mochi_replay_gain_tags(const mochi_source* album, size_t count,
                                    const mochi_options* options,
                                    void (*on_tag)(void*, size_t, const char*), void* user,
                                    mochi_error* error) {
  return c::guarded(error, [&] {
    std::vector<std::shared_ptr<mochi::Source>> owners;
    std::vector<mochi::Source*> files;
    for (size_t i = 0; i < count; ++i) {
      files.push_back(owners.emplace_back(c::from_c(c::given(album) + i)).get());
    }
    const auto tags = mochi::replay_gain_tags(c::context_of(options), files);
    for (size_t track = 0; track < count; ++track) {
      for (const std::string& tag : tags[track]) c::given(on_tag)(user, track, tag.c_str());
    }
  });
}
