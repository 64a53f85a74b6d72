#include "inputs/open_item.h"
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
          format_ = format_with_extension(extension);
          if (!format_ || format_->codec.is_compressed) refuse_extension(extension);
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
    return cut(open_item(input, item, Wanted::kCompressed, context), skip_, until_);
  }

  TranscodeRequest plan(const AudioReader& reader, const Item& item, StreamContext& context) const {
    if (raw_) {
      return {Target{
          .format = &format_of(Container::kRaw), .layout = raw_->layout, .raw_type = raw_->type}};
    }
    const Description& description = reader.description();
    const bool is_fresh = plain_ || tags_;
    const Format* format = format_ ? format_ : format_of_output(item);
    if (!format) format = is_fresh ? &format_of(Container::kWav) : &original_format(description);
    const Tagging tagging = tags_    ? Tagging::kAlways
                            : plain_ ? Tagging::kNever
                                     : Tagging::kIfConverting;
    if (skip_ || until_) {
      warn_of_lost_time_reference(
          description, tags_ || (!plain_ && format->container != Container::kWav), context);
    }
    return {.target = Target{.format = format, .tagging = tagging}, .drops_chunks = is_fresh};
  }

  static const Format* format_of_output(const Item& item) {
    const std::string extension = item.needs_extension ? "" : extension_of(item.output);
    if (is_foreign_extension(extension)) refuse_extension(extension);
    const Format* named = item.named_format();
    if (!named || !named->codec.is_compressed) return named;
    throw Error(ErrorKind::kUsage,
                "decode writes uncompressed files; for ." + extension + " use 'mochi encode'");
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  const Format* format_ = nullptr;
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
