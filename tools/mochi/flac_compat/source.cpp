#include "flac_compat/source.h"

#include "api/formats/facts.h"
#include "audio/edits.h"
#include "flac_compat/options/usage.h"
#include "jobs/time_spec.h"

namespace mochi::cli::flac_compat {
namespace {

/// Bare samples can pass for any format with a short signature, so only flac's own formats count.
bool has_header(Input& input) { return starts_with_pcm_header(input) || starts_compressed(input); }

std::unique_ptr<AudioReader> with_input_size(std::unique_ptr<AudioReader> reader, uint64_t bytes,
                                             StreamContext& context) {
  const size_t frame_bytes = reader->description().format.frame_bytes();
  refuse_if(bytes % frame_bytes != 0, "--input-size ends within a sample");
  const uint64_t frames = bytes / frame_bytes;
  return edit(excerpt(std::move(reader), 0, frames), [frames, &context, has_told = false](
                                                         Description& description) mutable {
    description.claimed_frames = frames;
    if (description.frames.value_or(frames) < frames && !std::exchange(has_told, true)) {
      context.note(NoteCode::kGuessedAudio, "the input is shorter than --input-size says");
    }
  });
}

std::unique_ptr<AudioReader> open_raw(Input& input, const Item& item, const Request& request,
                                      StreamContext& context) {
  const auto& [order, is_unsigned, channels, bits, rate] = request.raw;
  if (!order || !is_unsigned.has_value() || !channels || !bits || !rate) {
    throw Error(ErrorKind::kUsage,
                "raw input needs all of --endian, --sign, --channels, --bps and --sample-rate");
  }
  const SampleLayout layout = {static_cast<uint8_t>(*bits / 8), 0, *order, *is_unsigned};
  auto reader = open_audio(input, context, {.raw = RawPcm{{*rate, *channels, *bits}, layout}});
  if (!request.input_size) return reader;
  refuse_if(!is_standard_stream(item.input), "--input-size is for standard input");
  return with_input_size(std::move(reader), *request.input_size, context);
}

}  // namespace

std::unique_ptr<AudioReader> open_source(Input& input, const Item& item, const Request& request,
                                         StreamContext& context) {
  if (request.format == ForcedFormat::kRaw || (request.raw.has_any() && !has_header(input))) {
    return open_raw(input, item, request, context);
  }
  refuse_if(request.raw.has_any() || request.input_size,
            "the options for raw input need --force-raw-format here");
  return open_audio(input, context,
                    {.ignore_sizes = request.ignores_chunk_sizes, .import_tags = false});
}

std::unique_ptr<AudioReader> select_range(std::unique_ptr<AudioReader> reader,
                                          const Request& request, StreamContext& context) {
  const Span span = span_of(request.range, reader->description());
  if (span.is_whole()) return reader;
  refuse_if(request.batch.job.deletion != Deletion::kNever,
            "--delete-input-file would lose the audio that --skip, --until or --cue leave out");
  refuse_if(!request.encodes() && span.first == reader->description().frames,
            "--skip leaves nothing to decode");
  warn_of_lost_time_reference(reader->description(), /*writes_tags=*/request.encodes(), context);
  return cut(std::move(reader), span.first, span.end, span.counts_from_end);
}

void report_unkept_chunks(const std::string& cause, const Request& request,
                          StreamContext& context) {
  const std::string text = "--keep-foreign-metadata: " + cause;
  refuse_if(request.chunks == Chunks::kKeep, text);
  context.note(NoteCode::kLostOriginal, text);
}

}  // namespace mochi::cli::flac_compat
