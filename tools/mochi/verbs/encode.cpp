#include <fmt/core.h>

#include "api/formats.h"
#include "audio/edits.h"
#include "base/limits.h"
#include "dense/chunk/levels.h"
#include "flac/encode/settings.h"
#include "jobs/batch.h"
#include "metadata/text.h"
#include "verbs/raw_type.h"
#include "verbs/tag_options.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

class EncodeVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line(
        "encode",
        "Compresses audio files. FLAC and .mochi files are encoded again, keeping their metadata.");
    declare(line);
    if (!line.parse(arguments)) return 0;
    if (raw_.has_value() != (rate_ != 0) || raw_.has_value() != (channels_ != 0)) {
      throw Error(ErrorKind::kUsage, "raw input needs all of --raw, --rate and --channels");
    }

    const Recipe recipe = {std::bind_front(&EncodeVerb::open, this),
                           std::bind_front(&EncodeVerb::plan, this)};
    return run_batch(list_items(inputs_, output_), recipe, batch_);
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    line.option("-o,--output", "OUT", output_, "A file, a folder, or - for standard output");
    for (int level = 0; level <= dense::kMaxLevel; ++level) {
      const char* help = level == 0   ? "Fastest; the levels go from -0 to -9"
                         : level == 5 ? "The default level"
                         : level == 8 ? "The smallest FLAC"
                         : level == 9 ? "The smallest .mochi, for archives; slow to decode too"
                                      : "";
      line.flag(
          fmt::format("-{}", level), [this, level] { encoding_.level = level; }, help);
    }
    line.option(
        "--format", "flac|mochi",
        [this](const std::string& name) {
          format_ = format_named(name);
          if (!format_) {
            throw Error(ErrorKind::kUsage, "--format must be flac or mochi, not '" + name + "'");
          }
        },
        "Default: as -o says, else FLAC if it can hold the input");
    line.flag(
        "--variable-blocks", encoding_.variable_blocks,
        "FLAC: search for the best block sizes; smaller, slower, less widely tested in players");
    line.flag("--verify", encoding_.verify, "Decode all audio again before it is written");
    tags_.declare(line);
    line.flag(
        "--delete-input", [this] { batch_.job.deletion = Deletion::kIfRestorable; },
        "Delete each input once its output is on disk and shown to restore it");
    line.flag("--recompress", recompress_, "In folders, take FLAC and .mochi files too");
    line.option(
        "--raw", "TYPE", [this](const std::string& name) { raw_.emplace(name); },
        "The input is raw PCM: s16le, s24be, u8, f32le, alaw, mulaw and the like");
    line.option(
        "--rate", "HZ",
        [this](const std::string& text) { rate_ = parse_number(text, 1, UINT32_MAX, "--rate"); },
        "Of raw input");
    line.option(
        "--channels", "N",
        [this](const std::string& text) {
          channels_ = parse_number(text, 1, kMaxChannels, "--channels");
        },
        "Of raw input");
    batch_.declare_for_output(line);
    batch_.declare(line);
  }

  static std::optional<FileFormat> format_named(const std::string& name) {
    if (upper_case(name) == "FLAC") return FileFormat::kFlac;
    if (upper_case(name) == "MOCHI") return FileFormat::kMochi;
    return std::nullopt;
  }

  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const {
    std::unique_ptr<AudioReader> reader;
    if (!raw_) {
      reader = open_item(input, item, recompress_ ? Wanted::kAnyAudio : Wanted::kUncompressed,
                         context, {.keeps_whole_bytes = true});
    } else if (!item.from_folder_scan || is_named_raw(item.input)) {
      const AudioFormat format = {static_cast<uint32_t>(rate_), static_cast<uint16_t>(channels_),
                                  raw_->bits, raw_->type};
      reader = containers::open_raw_reader(input, format, raw_->layout, context);
    }
    if (!reader || tags_.empty()) return reader;
    return edit(std::move(reader),
                [this](Description& description) { tags_.apply(description.metadata); });
  }

  /// Raw PCM is the one input that its contents cannot tell from a text or a picture.
  static bool is_named_raw(const fs::path& path) {
    const auto target = containers::target_for_extension(extension_of(path));
    return target && target->container == Container::kRaw;
  }

  Product plan(const AudioReader& reader, const Item& item, StreamContext& context) const {
    if (!format_) refuse_foreign_extension(item);
    EncodeOptions options = encoding_;
    const std::optional<FileFormat> asked = format_ ? format_ : format_named_by(item);
    if (!asked && !item.needs_extension && has_audio_extension(item.output)) {
      context.note("the output is compressed, whatever its name says");
    }
    options.format = asked.value_or(FileFormat::kFlac);
    if (const auto what = flac::beyond_flac(reader.description().format);
        what && asked != FileFormat::kMochi) {
      if (asked) {
        throw Error(ErrorKind::kUnsupported,
                    fmt::format("FLAC cannot hold {}; use --format mochi", *what));
      }
      context.note(fmt::format("FLAC cannot hold {}, so the output is .mochi", *what));
      options.format = FileFormat::kMochi;
    }
    if (options.format == FileFormat::kFlac && options.level > flac::kMaxLevel) {
      throw Error(ErrorKind::kUsage, "FLAC's levels end at -8; for -9, add --format mochi");
    }
    if (reader.container() == Container::kSndfile) {
      context.note("of " + reader.container_name() +
                   " only the samples and tags are kept, so decoding will not give an exact copy");
    }
    return compressed_product(options, item);
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  std::optional<FileFormat> format_;
  EncodeOptions encoding_;
  TagOptions tags_;
  bool recompress_ = false;
  std::optional<RawType> raw_;
  uint64_t rate_ = 0;
  uint64_t channels_ = 0;
  BatchOptions batch_;
};

}  // namespace

int encode_verb(Arguments arguments) { return EncodeVerb().run(arguments); }

}  // namespace mochi::cli
