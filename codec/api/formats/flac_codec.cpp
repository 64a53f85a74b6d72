// FLAC, native and in Ogg, for the table.
#include "api/formats/target.h"
#include "containers/tags/id3.h"
#include "flac/id3_tags.h"
#include "flac/reader.h"
#include "flac/writer.h"

namespace mochi {
namespace {

std::unique_ptr<AudioReader> open_flac(Input& input, const ReadOptions& options,
                                       StreamContext& context) {
  return flac::open_reader(input, context, options.expects_chain);
}

std::unique_ptr<AudioWriter> make_flac_writer(Sink& sink, const Description& description,
                                              const Target& target, StreamContext& context) {
  flac::Settings settings = target.tuning
                                ? target.tuning->settings(target.level, description.format)
                                : flac::settings_for(target.level, description.format);
  settings.adapts_block_size = !target.tuning;
  settings.variable_blocks = target.variable_blocks;
  settings.verify = target.verify;
  settings.padding = target.padding;
  settings.trusts_claimed_length = target.trusts_claimed_length;
  settings.is_ogg = target.format->container == Container::kOggFlac;
  return flac::make_writer(sink, description, settings, context);
}

uint64_t flac_frame_bytes(Input& file, StreamContext& context) {
  return open_audio(file, context)->description().coded_bytes.value_or(0);
}

StoredMetadata flac_stored_metadata(Input& file, StreamContext& context) {
  StreamContext quiet = context.silenced();
  Description in_id3;
  const Bytes id3v2 = file.read(containers::leading_id3_bytes(file));
  flac::import_id3(id3v2, flac::peek_id3v1(file), in_id3, quiet);
  file.seek(0);
  const std::unique_ptr<flac::Reader> reader = flac::open_reader(file, context);
  return {reader ? reader->stored_metadata() : Metadata(), std::move(in_id3.metadata)};
}

}  // namespace

constinit const Codec kFlacCodec = {
    .is_compressed = true,
    .max_level = flac::kMaxLevel,
    .recognises = flac::is_flac,
    .open = open_flac,
    .open_without_start = [](Input& input,
                             StreamContext& context) { return open_flac(input, {}, context); },
    // Called, as clang for WebAssembly gets the signature wrong if only the address is taken here.
    .cannot_hold = [](const AudioFormat& format) { return flac::beyond_flac(format); },
    .make_writer = make_flac_writer,
    .coded_bytes = flac_frame_bytes,
    .stored_metadata = flac_stored_metadata,
    .copy_with_edit = flac::copy_with_edit,
    .header_patch = flac::header_patch,
};

}  // namespace mochi
