#include "api/formats.h"
#include "audio/edits.h"
#include "jobs/batch.h"
#include "jobs/time_spec.h"
#include "verbs/raw_type.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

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
    line.option(
        "-o,--output", "OUT", output_,
        "A file, a folder, or - for standard output; another container's extension converts");
    line.option(
        "--to", "EXTENSION",
        [this](const std::string& extension) {
          target_ = containers::target_for_extension(extension);
          if (!target_) {
            throw Error(ErrorKind::kUsage, "mochi writes no '" + extension +
                                               "' files; try wav, rf64, w64, aiff, caf, au or raw");
          }
        },
        "Convert to this container: wav, rf64, w64, aiff, caf, au, raw and others");
    line.option(
        "--raw", "TYPE", [this](const std::string& name) { raw_.emplace(name); },
        "Write raw PCM of this type, such as s16be, which must fit the audio");
    line.option(
        "--skip", "TIME", [this](const std::string& text) { skip_.emplace(text); },
        "Start here: a time such as 1:30.5 or 90s, or a number of samples");
    line.option(
        "--until", "TIME", [this](const std::string& text) { until_.emplace(text); },
        "Stop here; +TIME counts from --skip, and -TIME from the end");
    line.flag("--plain", plain_, "Write a fresh header, without the original's other chunks");
    batch_.declare_for_output(line);
    batch_.declare(line);
  }

  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const {
    context.joins_streams = true;
    std::unique_ptr<AudioReader> reader =
        cut(open_item(input, item, Wanted::kCompressed, context), skip_, until_);
    if (!reader || !plain_) return reader;
    return edit(std::move(reader), [](Description& description) { description.envelope.reset(); });
  }

  Product plan(const AudioReader& reader, const Item& item, StreamContext& /*context*/) const {
    const Description& description = reader.description();
    if (raw_) return uncompressed_product(raw_target(description.format));
    if (target_) return uncompressed_product(*target_);
    const std::string extension = item.needs_extension ? "" : extension_of(item.output);
    if (const auto named = containers::target_for_extension(extension)) {
      return uncompressed_product(*named);
    }
    if (!extension.empty() && has_audio_extension(item.output)) {
      throw Error(ErrorKind::kUsage,
                  "decode writes uncompressed files; for ." + extension + " use 'mochi encode'");
    }
    return uncompressed_product(original_target(description));
  }

  containers::Target raw_target(const AudioFormat& format) const {
    if (raw_->type != format.type ||
        (format.type == SampleType::kInteger ? raw_->bits < format.bits
                                             : raw_->bits != format.bits)) {
      throw Error(ErrorKind::kUnsupported,
                  "that raw type cannot hold this audio exactly; 'mochi info' shows its type");
    }
    SampleLayout layout = raw_->layout;
    layout.shift = static_cast<uint8_t>(raw_->bits - format.bits);
    return {.container = Container::kRaw, .layout = layout};
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  std::optional<containers::Target> target_;
  std::optional<RawType> raw_;
  std::optional<TimeSpec> skip_;
  std::optional<TimeSpec> until_;
  bool plain_ = false;
  BatchOptions batch_;
};

}  // namespace

int decode_verb(Arguments arguments) { return DecodeVerb().run(arguments); }

}  // namespace mochi::cli
