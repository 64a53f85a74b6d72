#include "api/c/options.h"

#include "api/c/status.h"
#include "api/session.h"

namespace mochi::c_api {

const mochi_options& or_defaults(const mochi_options* options) {
  static const mochi_options defaults;
  return options != nullptr ? *options : defaults;
}

EncodeOptions encode_options(const mochi_options* options) {
  const int format = or_defaults(options).file_format;
  if (format < MOCHI_FORMAT_FLAC || format > MOCHI_FORMAT_BW64) {
    throw Error(ErrorKind::kUsage, "the file format is unknown");
  }
  EncodeOptions checked = or_defaults(options).encoding;
  checked.format = static_cast<FileFormat>(format);
  return checked;
}

Context context_of(const mochi_options* options, std::optional<uint64_t> file_bytes) {
  const mochi_options& chosen = or_defaults(options);
  return chosen.context != nullptr
             ? chosen.context->context
             : Session::context_for_one_call(chosen.encoding.threads, file_bytes);
}

}  // namespace mochi::c_api

namespace c = mochi::c_api;

mochi_context* mochi_context_new(unsigned threads) {
  mochi_context* context = nullptr;
  c::guarded(nullptr, [&] { context = new mochi_context{mochi::Context(threads)}; });
  return context;
}

void mochi_context_free(mochi_context* context) { delete context; }

// These two callbacks capture so little that std::function allocates nothing, and cannot fail.

void mochi_context_on_warning(mochi_context* context, void (*callback)(void*, const char*),
                              void* user) {
  if (context == nullptr) return;
  context->context.on_warning(nullptr);
  if (callback == nullptr) return;
  context->context.on_warning([=](const std::string& text) { callback(user, text.c_str()); });
}

void mochi_context_on_damage(mochi_context* context,
                             void (*callback)(void*, const mochi_error*, uint64_t), void* user) {
  if (context == nullptr) return;
  context->context.on_damage(nullptr);
  if (callback == nullptr) return;
  context->context.on_damage([=](const mochi::Error& error, uint64_t silenced_frames) {
    mochi_error damage;
    c::report(&damage, error);
    callback(user, &damage, silenced_frames);
  });
}

void mochi_context_check_whole_stream(mochi_context* context, int on) {
  if (context != nullptr) context->context.check_whole_stream(on != 0);
}

void mochi_context_join_streams(mochi_context* context, int on) {
  if (context != nullptr) context->context.join_streams(on != 0);
}

void mochi_context_limit_decoded_bytes(mochi_context* context, uint64_t bytes) {
  if (context != nullptr) context->context.limit_decoded_bytes(bytes);
}

void mochi_context_allow_rounding(mochi_context* context, int on) {
  if (context != nullptr) context->context.allow_rounding(on != 0);
}

mochi_status mochi_context_set_charset(mochi_context* context, const char* name,
                                       mochi_error* error) {
  return c::guarded(error, [&] { c::given(context)->context.set_charset(c::given(name)); });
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

void mochi_options_set_padding(mochi_options* options, uint32_t bytes) {
  if (options != nullptr) options->encoding.padding = bytes;
}

void mochi_options_set_plain(mochi_options* options, int on) {
  if (options != nullptr) options->encoding.plain = on != 0;
}

mochi_status mochi_options_add_tag(mochi_options* options, const char* tag, mochi_error* error) {
  return c::guarded(error, [&] { c::given(options)->encoding.tags.emplace_back(c::given(tag)); });
}

void mochi_options_set_frames(mochi_options* options, uint64_t frames) {
  if (options == nullptr) return;
  options->frames = frames == MOCHI_UNKNOWN ? std::nullopt : std::optional(frames);
}

void mochi_options_set_context(mochi_options* options, const mochi_context* context) {
  if (options != nullptr) options->context = context;
}

mochi_status mochi_options_add_picture(mochi_options* options, const mochi_picture* picture,
                                       mochi_error* error) {
  return c::guarded(error, [&] {
    const auto& [type, media_type, description, width, height, depth, colors, data, size] =
        *c::given(picture);
    const auto image = c::bytes_at<const uint8_t>(data, size);
    c::given(options)->pictures.push_back({type,
                                           media_type != nullptr ? media_type : "",
                                           description != nullptr ? description : "",
                                           width,
                                           height,
                                           depth,
                                           colors,
                                           {image.begin(), image.end()}});
  });
}
