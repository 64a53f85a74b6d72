#include "api/whole_files.h"

#include <algorithm>

#include "api/engine/edit.h"
#include "api/engine/replay_gain.h"
#include "api/file_call.h"
#include "mochi/encoder.h"
#include "mochi/memory.h"

namespace mochi {
namespace {

/// Replaces all the tags, and all the pictures if any list of them is given.
void copy_edited(const Context& context, Source& file, Sink& sink,
                 const std::vector<std::string>& tags,
                 std::optional<std::span<const Picture>> pictures) {
  MetadataEdit edit = {.additions = checked_metadata(tags, {}),
                       .removes_tags = true,
                       .removes_pictures = pictures.has_value()};
  FileCall call(context, file);
  if (pictures) {
    StreamContext quiet = call.session.context.silenced();
    edit.additions.blocks =
        checked_metadata({}, *pictures, Edit(call.input, {}, quiet).metadata().blocks).blocks;
  }
  Edit(call.input, edit, call.session.context).write(sink);
  NamedFiles::conclude(file, sink, call.session.context.note);
}

}  // namespace

std::vector<uint8_t> encode(std::span<const uint8_t> pcm, const AudioFormat& format,
                            const EncodeOptions& options) {
  MemorySink sink;
  Encoder encoder(Session::context_for_one_call(options.threads, pcm.size()), sink, format, options,
                  pcm.size() / std::max<size_t>(format.frame_bytes(), 1));
  encoder.write(pcm);
  encoder.finish();
  return std::move(sink.bytes);
}

Audio decode(std::span<const uint8_t> file, const DecodeOptions& options) {
  MemorySource source(file);
  Decoder decoder(source, options);
  Audio audio = {decoder.format(), {}, {}};
  audio.pcm.resize(read_to_end(decoder, file.size(), [&](size_t size) {
    audio.pcm.resize(size);
    return audio.pcm.data();
  }));
  audio.tags = decoder.tags();
  return audio;
}

void compress(Source& file, Sink& sink, const EncodeOptions& options) {
  compress(Session::context_for_one_call(options.threads, file.size()), file, sink, options);
}

void compress(const Context& context, Source& file, Sink& sink, const EncodeOptions& options,
              std::span<const Picture> pictures) {
  TranscodeRequest request = {.target = target_of(options),
                              .edit = {checked_metadata(options.tags, pictures)},
                              .drops_chunks = options.plain};
  FileCall call(context, file);
  call.transcode(call.open({.keeps_whole_bytes = true}), std::move(request), sink);
}

void restore(Source& file, Sink& sink, const DecodeOptions& options) {
  restore(Session::context_for_one_call(options.threads, file.size()), file, sink);
}

void restore(const Context& context, Source& file, Sink& sink) {
  FileCall call(context, file);
  std::unique_ptr<AudioReader> reader = call.open();
  const Target target = {&original_format(reader->description())};
  call.transcode(std::move(reader), {.target = target, .notes_unwritten_tags = true}, sink);
}

void copy_with_tags(Source& file, Sink& sink, const std::vector<std::string>& tags) {
  copy_with_tags(Session::context_for_one_call(1), file, sink, tags);
}

void copy_with_tags(const Context& context, Source& file, Sink& sink,
                    const std::vector<std::string>& tags) {
  copy_edited(context, file, sink, tags, std::nullopt);
}

void copy_with_metadata(const Context& context, Source& file, Sink& sink,
                        const std::vector<std::string>& tags, std::span<const Picture> pictures) {
  copy_edited(context, file, sink, tags, pictures);
}

std::vector<std::vector<std::string>> replay_gain_tags(const Context& context,
                                                       std::span<Source* const> album) {
  std::vector<std::shared_ptr<const LoudnessMeter>> tracks;
  for (Source* file : album) {
    FileCall call(context, *file);
    Transcode(call.input, call.open(), {.measures_loudness = true}, call.session.context,
              call.result)
        .run();
    tracks.push_back(call.result.loudness);
  }
  const std::vector<std::string> shared = album_gain_tags(tracks);
  std::vector<std::vector<std::string>> tags;
  for (const auto& track : tracks) {
    std::vector<std::string>& own = tags.emplace_back(track_gain_tags(*track));
    own.insert(own.end(), shared.begin(), shared.end());
  }
  return tags;
}

}  // namespace mochi
