// The uncompressed formats, for the table.
#include <algorithm>

#include "api/formats/target.h"
#include "containers/containers.h"

namespace mochi {
namespace {

containers::Target container_target(const Target& target) {
  return {.container = target.format->container,
          .sndfile_type = target.format->sndfile_type,
          .layout = target.layout,
          .is_legacy = target.is_legacy,
          .is_bw64 = target.format->public_name == FileFormat::kBw64,
          .raw_type = target.raw_type};
}

std::unique_ptr<AudioWriter> make_pcm_writer(Sink& sink, const Description& description,
                                             const Target& target, StreamContext& context) {
  // Where no original was kept, it was a WAV file with no tags.
  const bool converts = !is_original_of(description.envelope.value_or(Envelope()), target);
  containers::Target chosen = container_target(target);
  chosen.writes_tags =
      target.tagging == Tagging::kAlways || (target.tagging == Tagging::kIfConverting && converts);
  // A header of the usual size can be corrected at the end, unless the audio outgrows it.
  const uint64_t safe_frames = INT32_MAX / std::max<size_t>(description.format.frame_bytes(), 1);
  Description announced = description;
  if (target.trusts_claimed_length && sink.can_rewrite() &&
      description.expected_frames().value_or(UINT64_MAX) < safe_frames) {
    announced.frames = description.expected_frames();
  }
  return containers::make_writer(sink, announced, chosen, context);
}

}  // namespace

bool is_original_of(const Envelope& envelope, const Target& target) {
  return containers::restores_to(envelope, container_target(target));
}

constinit const Codec kPcmCodec = {.open = containers::open_reader, .make_writer = make_pcm_writer};

}  // namespace mochi
