#include "api/formats/formats.h"

#include <algorithm>
#include <array>

#include "audio/edits.h"
#include "dense/dense.h"
#include "flac/header_edit.h"
#include "flac/reader.h"
#include "flac/writer.h"

namespace mochi {
namespace {

/// In the order of FileFormat.
constexpr std::array kContainerOfFormat = {Container::kFlac, Container::kMochi, Container::kOggFlac,
                                           Container::kWav,  Container::kRf64,  Container::kWave64,
                                           Container::kAiff, Container::kCaf,   Container::kAu};
static_assert(kContainerOfFormat.size() == static_cast<size_t>(FileFormat::kOther));

}  // namespace

bool starts_compressed(Input& input) {
  return dense::is_dense(input.peek(16)) || flac::is_flac(input);
}

std::unique_ptr<AudioReader> try_open_audio(Input& input, StreamContext& context,
                                            const ReadOptions& options) {
  if (dense::is_dense(input.peek(16))) return dense::open_reader(input, context);
  if (flac::is_flac(input)) return flac::open_reader(input, context);
  return containers::open_reader(input, options, context);
}

std::unique_ptr<AudioReader> open_audio(Input& input, StreamContext& context,
                                        const ReadOptions& options) {
  if (input.at_end()) throw Error(ErrorKind::kDamaged, "the file is empty");
  if (auto reader = try_open_audio(input, context, options)) return reader;
  if (dense::ends_as_dense(input)) return dense::open_reader(input, context);
  if (auto reader = flac::open_reader(input, context)) return reader;
  throw Error(ErrorKind::kDamaged, "this is no kind of audio file that mochi knows", {.byte = 0});
}

void require_compressed(const AudioReader& reader) {
  if (is_compressed(reader.container())) return;
  throw Error(ErrorKind::kDamaged, "this is " + reader.container_name() + ", not FLAC or .mochi");
}

std::unique_ptr<AudioWriter> make_encoder(Sink& sink, const Description& description,
                                          const EncodeOptions& options, StreamContext& context) {
  if (options.format >= FileFormat::kOther) {
    throw Error(ErrorKind::kUsage, "this is no file format that can be written");
  }
  const Container container = kContainerOfFormat[static_cast<size_t>(options.format)];
  if (!is_compressed(container)) {
    return containers::make_writer(sink, description, {.container = container, .writes_tags = true},
                                   context);
  }
  if (container == Container::kMochi) {
    return dense::make_writer(sink, description, options.level, options.verify, context);
  }
  return flac::make_writer(sink, description, flac_settings(options, description.format), context);
}

flac::Settings flac_settings(const EncodeOptions& options, const AudioFormat& format) {
  flac::Settings settings = flac::settings_for(options.level, format);
  settings.variable_blocks = options.variable_blocks;
  settings.adapts_block_size = true;
  settings.verify = options.verify;
  settings.is_ogg = options.format == FileFormat::kOggFlac;
  return settings;
}

containers::Target original_target(const Description& description) {
  return {description.envelope ? description.envelope->container : Container::kWav};
}

FileFormat file_format_of(Container container) {
  if (container == Container::kAifc) return FileFormat::kAiff;
  return static_cast<FileFormat>(std::ranges::find(kContainerOfFormat, container) -
                                 kContainerOfFormat.begin());
}

std::unique_ptr<AudioReader> keep_envelope_true(std::unique_ptr<AudioReader> reader) {
  if (!is_compressed(reader->container())) return reader;
  const std::optional<uint64_t> length = reader->description().expected_frames();
  return edit(std::move(reader), [length](Description& found) {
    if (length && found.frames && found.frames != length) found.envelope.reset();
  });
}

void note_what_is_not_kept(const AudioReader& reader, StreamContext& context) {
  if (reader.container() == Container::kSndfile) {
    context.note(
        NoteCode::kLostOriginal,
        "of " + reader.container_name() +
            " only the samples and tags are kept, so decoding will not give an exact copy");
  }
  if (reader.description().has_leftovers) context.note(NoteCode::kLostMetadata, kLeftoversNote);
}

bool transfer(AudioReader& reader, AudioWriter& writer) {
  Pcm pcm = reader.read(writer.preferred_frames());
  if (pcm.empty()) {
    writer.finish(reader.description());
    return false;
  }
  writer.write(std::move(pcm));
  return true;
}

Metadata stored_metadata(Input& input, StreamContext& context) {
  const std::unique_ptr<AudioReader> reader = open_audio(input, context);
  require_compressed(*reader);
  const auto* flac_reader = dynamic_cast<const flac::Reader*>(reader.get());
  Metadata metadata = flac_reader ? flac_reader->stored_metadata() : reader->description().metadata;
  if (metadata.tags != reader->description().metadata.tags) {
    context.note(NoteCode::kAdvice,
                 "some of its tags are in ID3, which is not edited; encode it again to move them");
  }
  input.seek(0);
  return metadata;
}

void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata) {
  if (dense::is_dense(input.peek(16))) return dense::copy_with_metadata(input, sink, metadata);
  flac::copy_with_edit(input, sink, {.metadata = metadata});
}

}  // namespace mochi
