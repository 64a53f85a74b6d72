#include "api/formats/formats.h"
#include "audio/edits.h"
#include "containers/read/other_codecs.h"
#include "jobs/batch.h"
#include "jobs/time_spec.h"
#include "verbs/raw_type.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

[[noreturn]] void refuse_extension(const std::string& extension) {
  throw Error(ErrorKind::kUsage, "mochi writes no '" + extension +
                                     "' files; try wav, rf64, w64, aiff, caf, au or raw");
}

class DecodeVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line("decode",
                     "Gives back the files that were compressed, byte for byte, or converts them.");
    declare(line);
    if (!line.parse(arguments)) return 0;
    const Recipe recipe = {std::bind_front(&DecodeVerb::open, this),
                           std::bind_front(&DecodeVerb::plan, this)};
    return run_batch(list_items(inputs_, output_), recipe, batch_);
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    inputs_.declare_for_mirror(line);
    line.option(
        "-o,--output", "OUT", output_,
        "A file, a folder, or - for standard output; another container's extension converts");
    line.option(
        "--to", "EXTENSION",
        [this](const std::string& extension) {
          target_ = containers::target_for_extension(extension);
          if (!target_) refuse_extension(extension);
        },
        "Convert to this container: wav, rf64, w64, aiff, caf, au, raw and others");
    line.option(
        "--raw", "TYPE", [this](const std::string& name) { raw_.emplace(name); },
        "Write raw PCM of this type, such as s16be or f32le, which must hold the audio exactly");
    line.option(
        "--skip", "TIME", [this](const std::string& text) { skip_.emplace(text); },
        "Start here: a time such as 1:30.5 or 90s, or a number of samples");
    line.option(
        "--until", "TIME", [this](const std::string& text) { until_.emplace(text); },
        "Stop here; +TIME counts from --skip, and -TIME from the end");
    line.flag("--plain", plain_, "Write a fresh header, without the original's other chunks");
    line.flag("--tags", tags_, "Write a fresh header with the present tags and pictures");
    batch_.declare_for_output(line);
    batch_.declare(line);
  }

  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const {
    context.joins_streams = true;
    std::unique_ptr<AudioReader> reader =
        cut(open_item(input, item, Wanted::kCompressed, context), skip_, until_);
    if (!reader || !(plain_ || tags_)) return reader;
    return edit(std::move(reader), [](Description& description) { description.envelope.reset(); });
  }

  Product plan(const AudioReader& reader, const Item& item, StreamContext& context) const {
    if (raw_) {
      return uncompressed_product(
          {.container = Container::kRaw, .layout = raw_->layout, .raw_type = raw_->type});
    }
    const Description& description = reader.description();
    containers::Target target =
        target_ ? *target_ : target_named_by(item).value_or(original_target(description));
    // Without an envelope, the original is a WAV file with no tags.
    const bool converts =
        !containers::restores_to(description.envelope.value_or(Envelope()), target);
    target.writes_tags = tags_ || (converts && !plain_);
    if (skip_ || until_) warn_of_lost_time_reference(description, target.writes_tags, context);
    return uncompressed_product(target);
  }

  static std::optional<containers::Target> target_named_by(const Item& item) {
    const std::string extension = item.needs_extension ? "" : extension_of(item.output);
    const std::optional<containers::Target> named = containers::target_for_extension(extension);
    if (named || extension.empty()) return named;
    if (containers::is_other_codec_extension(extension)) refuse_extension(extension);
    if (has_audio_extension(item.output)) {
      throw Error(ErrorKind::kUsage,
                  "decode writes uncompressed files; for ." + extension + " use 'mochi encode'");
    }
    return std::nullopt;
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  std::optional<containers::Target> target_;
  std::optional<RawType> raw_;
  std::optional<TimeSpec> skip_;
  std::optional<TimeSpec> until_;
  bool plain_ = false;
  bool tags_ = false;
  BatchOptions batch_;
};

}  // namespace

int decode_verb(Arguments arguments) { return DecodeVerb().run(arguments); }

}  // namespace mochi::cli
