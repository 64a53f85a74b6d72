#include "flac_compat/decoding.h"

#include <algorithm>

#include "api/formats/facts.h"
#include "audio/edits.h"
#include "flac_compat/options/usage.h"
#include "flac_compat/source.h"
#include "inputs/open_item.h"
#include "metadata/channel_mask.h"

namespace mochi::cli::flac_compat {
namespace {

/// flac knows fewer extensions than we do, and writes WAV under any other, even .raw.
const Format* format_by_name(const Item& item) {
  const Format* named = item.named_format();
  const auto known = {Container::kWav, Container::kAiff, Container::kRf64, Container::kWave64};
  return named && std::ranges::count(known, named->container) > 0 ? named : nullptr;
}

Container container_of(ForcedFormat format) {
  switch (format) {
    case ForcedFormat::kRaw: return Container::kRaw;
    case ForcedFormat::kAiff: return Container::kAiff;
    case ForcedFormat::kAifcNone:
    case ForcedFormat::kAifcSowt: return Container::kAifc;
    case ForcedFormat::kRf64: return Container::kRf64;
    case ForcedFormat::kWave64: return Container::kWave64;
    case ForcedFormat::kLegacyWave:
    case ForcedFormat::kExtensibleWave: break;
  }
  return Container::kWav;
}

/// `description` has an envelope only if its chunks are wanted. The envelope then picks the
/// container, unless an option or the output's name does.
Target target_for(const Item& item, const Description& description, const Request& request) {
  const Format* format =
      request.format ? &format_of(container_of(*request.format)) : format_by_name(item);
  Target target = {.format = format ? format : &original_format(description),
                   .tagging = Tagging::kNever,
                   .is_legacy = request.format == ForcedFormat::kLegacyWave};
  if (request.format == ForcedFormat::kRaw || request.format == ForcedFormat::kAifcSowt) {
    target.layout = {.bytes = static_cast<uint8_t>(description.format.sample_bytes()),
                     .order = request.raw.order.value_or(ByteOrder::kLittle),
                     .is_unsigned = request.raw.is_unsigned.value_or(false)};
    target.raw_type = description.format.type;
  }
  return target;
}

void check_ogg(Input& input, const Request& request) {
  const std::optional<uint32_t> serial = ogg_serial(input);
  refuse_if(request.ogg && !serial, "--ogg was given, but this is not an Ogg file");
  refuse_if(serial && request.serial_number && serial != request.serial_number,
            "the stream does not have the number that --serial-number gives");
}

void check_kept_chunks(const Description& description, const Target& target, const Request& request,
                       StreamContext& context) {
  if (!description.envelope) {
    report_unkept_chunks("no chunks were kept for this audio", request, context);
  } else if (!is_original_of(*description.envelope, target)) {
    report_unkept_chunks("the chunks are of another format than the one that was asked for",
                         request, context);
  }
}

std::unique_ptr<AudioReader> open_for_decoding(const Request& request, Input& input,
                                               const Item& item, StreamContext& context) {
  check_ogg(input, request);
  // Servers hand flac bare frames from the middle of a file. A start within a frame is damage.
  context.joins_streams = !request.tests && starts_at_flac_frame(input);
  auto reader = open_item(input, item, Wanted::kCompressed, context,
                          {.expects_chain = request.decodes_chain});
  if (!request.range.is_given()) note_missing_md5(*reader, context);
  return edit(select_range(std::move(reader), request, context),
              [&request](Description& description) {
                if (request.chunks == Chunks::kDrop) description.envelope.reset();
                AudioFormat& format = description.format;
                if (request.format == ForcedFormat::kExtensibleWave && !format.channel_mask) {
                  format.channel_mask = default_channel_mask(format.channels);
                }
              });
}

TranscodeRequest plan_decoding(const Request& request, const AudioReader& reader, const Item& item,
                               StreamContext& context) {
  Target target = target_for(item, reader.description(), request);
  // With -F no length is certain, but callers expect the plain header all the same.
  target.trusts_claimed_length = true;
  if (request.chunks != Chunks::kDrop) {
    check_kept_chunks(reader.description(), target, request, context);
  }
  return {target};
}

}  // namespace

int run_decoding(const Request& request) {
  Recipe recipe = {std::bind_front(open_for_decoding, std::cref(request))};
  recipe.writes = !request.tests;
  if (recipe.writes) recipe.plan = std::bind_front(plan_decoding, std::cref(request));
  return run_batch(request.items(), recipe, request.batch);
}

}  // namespace mochi::cli::flac_compat
