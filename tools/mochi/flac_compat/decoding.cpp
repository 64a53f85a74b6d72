#include "flac_compat/decoding.h"

#include "api/formats/formats.h"
#include "audio/edits.h"
#include "containers/syntax/samples.h"
#include "containers/tags/id3.h"
#include "flac/reader.h"
#include "flac_compat/options/usage.h"
#include "flac_compat/source.h"
#include "metadata/channel_mask.h"

namespace mochi::cli::flac_compat {
namespace {

using containers::Target;

/// flac knows fewer extensions than we do, and writes WAV under any other, even .raw.
std::optional<Target> target_by_name(const Item& item) {
  const auto named = containers::target_for_extension(extension_of(item.output));
  if (item.needs_extension || !named) return std::nullopt;
  const Container kind = named->container;
  const bool is_known = kind == Container::kWav || kind == Container::kAiff ||
                        kind == Container::kRf64 || kind == Container::kWave64;
  return is_known ? named : std::nullopt;
}

/// There is an envelope only if its chunks are wanted, and then it picks the container.
Target target_for(const Item& item, const Description& description, const Request& request) {
  if (!request.format) return target_by_name(item).value_or(original_target(description));
  const AudioFormat& format = description.format;
  SampleLayout layout =
      containers::left_aligned_layout(format, request.raw.order.value_or(ByteOrder::kLittle));
  layout.is_unsigned = request.raw.is_unsigned.value_or(false);
  switch (*request.format) {
    case ForcedFormat::kRaw: return {.container = Container::kRaw, .layout = layout};
    case ForcedFormat::kAiff: return {Container::kAiff};
    case ForcedFormat::kAifcNone: return {Container::kAifc};
    case ForcedFormat::kAifcSowt: return {.container = Container::kAifc, .layout = layout};
    case ForcedFormat::kRf64: return {Container::kRf64};
    case ForcedFormat::kWave64: return {Container::kWave64};
    case ForcedFormat::kLegacyWave: return {.is_legacy = true};
    case ForcedFormat::kExtensibleWave: break;
  }
  return {};
}

void check_ogg(Input& input, const Request& request) {
  constexpr size_t kSerialAt = 14;
  const ByteView page = input.peek(kSerialAt + 4);
  const bool is_ogg = page.size() == kSerialAt + 4 && starts_with(page, "OggS");
  refuse_if(request.ogg && !is_ogg, "--ogg was given, but this is not an Ogg file");
  refuse_if(
      is_ogg && request.serial_number &&
          *request.serial_number != codes::load_unsigned(&page[kSerialAt], 4, ByteOrder::kLittle),
      "the stream does not have the number that --serial-number gives");
}

void warn_of_missing_md5(const AudioReader& reader, StreamContext& context) {
  const auto* flac_reader = dynamic_cast<const flac::Reader*>(&reader);
  if (flac_reader && !flac_reader->header().info.has_md5()) {
    context.note(NoteCode::kAdvice, "the file has no MD5 to check the audio against");
  }
}

void check_kept_chunks(const Description& description, const Target& target, const Request& request,
                       StreamContext& context) {
  if (!description.envelope) {
    report_unkept_chunks("no chunks were kept for this audio", request, context);
  } else if (!containers::restores_to(*description.envelope, target)) {
    report_unkept_chunks("the chunks are of another format than the one that was asked for",
                         request, context);
  }
}

std::unique_ptr<AudioReader> open_for_decoding(const Request& request, Input& input,
                                               const Item& item, StreamContext& context) {
  check_ogg(input, request);
  context.joins_streams = !request.tests && flac::starts_at_frame(input);
  std::unique_ptr<AudioReader> reader;
  if (request.decodes_chain && flac::is_flac(input)) {
    reader = flac::open_reader(input, context, /*expects_chain=*/true);
  }
  if (!reader) reader = open_item(input, item, Wanted::kCompressed, context);
  if (!request.range.is_given()) warn_of_missing_md5(*reader, context);
  return edit(select_range(std::move(reader), request, context),
              [&request](Description& description) {
                if (request.chunks == Chunks::kDrop) description.envelope.reset();
                AudioFormat& format = description.format;
                if (request.format == ForcedFormat::kExtensibleWave && !format.channel_mask) {
                  format.channel_mask = default_channel_mask(format.channels);
                }
              });
}

/// With -F no length is certain, and a WAV file would get a filler chunk in case it outgrows its
/// header. Callers expect the plain header, which a file can have corrected at the end.
Description with_claimed_length(Description description) {
  const uint64_t safe_frames = INT32_MAX / description.format.frame_bytes();
  if (!description.frames && description.claimed_frames.value_or(UINT64_MAX) < safe_frames) {
    description.frames = description.claimed_frames;
  }
  return description;
}

Product plan_decoding(const Request& request, const AudioReader& reader, const Item& item,
                      StreamContext& context) {
  const Target target = target_for(item, reader.description(), request);
  if (request.chunks != Chunks::kDrop) {
    check_kept_chunks(reader.description(), target, request, context);
  }
  Product product = uncompressed_product(target);
  product.make_writer = [make = product.make_writer](Sink& sink, const Description& description,
                                                     StreamContext& writers) {
    return make(sink, sink.can_rewrite() ? with_claimed_length(description) : description, writers);
  };
  return product;
}

}  // namespace

int run_decoding(const Request& request) {
  Recipe recipe = {std::bind_front(open_for_decoding, std::cref(request))};
  if (!request.tests) recipe.plan = std::bind_front(plan_decoding, std::cref(request));
  return run_batch(request.items(), recipe, request.batch);
}

}  // namespace mochi::cli::flac_compat
