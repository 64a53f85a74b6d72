#include "containers/fresh_header.h"

#include <algorithm>
#include <string>

#include "containers/families/aiff.h"
#include "containers/families/au.h"
#include "containers/families/caf.h"
#include "containers/families/wav.h"
#include "containers/families/wave64.h"

namespace mochi::containers {
namespace {

bool is_wav(Container container) {
  return container == Container::kWav || container == Container::kRf64;
}
bool is_aiff(Container container) {
  return container == Container::kAiff || container == Container::kAifc;
}

bool asks_for_sowt(const Target& target) {
  return target.container == Container::kAifc && target.layout &&
         target.layout->order == ByteOrder::kLittle;
}

Bytes tag_chunks(const Metadata& /*metadata*/, Container /*container*/) { return {}; }

void note_lost_metadata(const Metadata& metadata, Container container, StreamContext& context) {
  const auto has = [&](BlockType type) {
    return std::ranges::count(metadata.blocks, type, &Block::type) > 0;
  };
  const bool takes_pictures = is_wav(container) || is_aiff(container);
  const bool takes_tags = takes_pictures || container == Container::kCaf;
  std::string lost;
  const auto add = [&](const char* what) {
    lost += (lost.empty() ? "" : " or ") + std::string(what);
  };
  if (!takes_tags && !metadata.tags.empty()) add("tags");
  if (!takes_pictures && has(BlockType::kPicture)) add("pictures");
  if (has(BlockType::kCueSheet)) add("cue sheet");
  if (!lost.empty()) context.note("this container has no place for the " + lost);
}

}  // namespace

void note_what_is_left_out(const Description& description, const Target& target,
                           StreamContext& context) {
  const AudioFormat& format = description.format;
  if (format.channel_mask &&
      (target.container == Container::kAu || target.container == Container::kSndfile)) {
    context.note("the speaker positions are not written to this container; WAV keeps them");
  }
  if (asks_for_sowt(target) && format.type == SampleType::kInteger && format.sample_bytes() != 2) {
    context.note("many programs take AIFF-C of type 'sowt' for 16 bits, and will misread these " +
                 std::to_string(format.bits) + "; plain AIFF is safe");
  }
  if (target.writes_tags) note_lost_metadata(description.metadata, target.container, context);
}

FreshEnvelope fresh_envelope_for(const Description& description, const Target& target,
                                 bool may_outgrow_wav) {
  using Frames = std::optional<uint64_t>;
  const AudioFormat& format = description.format;
  const SharedBytes tags =
      target.writes_tags ? tag_chunks(description.metadata, target.container) : Bytes();
  if (is_wav(target.container)) {
    WavStyle style = {.is_legacy = target.is_legacy, .is_bw64 = target.is_bw64, .tag_chunks = tags};
    if (may_outgrow_wav && !target.is_legacy) style.ds64 = Ds64::kReserved;
    if (target.container == Container::kRf64) style.ds64 = Ds64::kAlways;
    return [=](Frames frames) { return fresh_wav(format, frames, style); };
  }
  if (is_aiff(target.container)) {
    const AiffStyle style = {.is_aifc = target.container == Container::kAifc,
                             .order = asks_for_sowt(target) ? ByteOrder::kLittle : ByteOrder::kBig,
                             .tag_chunks = tags};
    return [=](Frames frames) { return fresh_aiff(format, frames, style); };
  }
  switch (target.container) {
    case Container::kWave64: return [=](Frames frames) { return fresh_wave64(format, frames); };
    case Container::kCaf: return [=](Frames frames) { return fresh_caf(format, frames, tags); };
    case Container::kAu: return [=](Frames frames) { return fresh_au(format, frames); };
    default: throw Error(ErrorKind::kUsage, "the target is not an uncompressed container");
  }
}

}  // namespace mochi::containers
