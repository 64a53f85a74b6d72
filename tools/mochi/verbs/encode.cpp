#include "api/formats/formats.h"
#include "base/limits.h"
#include "inputs/audio_file.h"
#include "jobs/batch.h"
#include "verbs/encoding_options.h"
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

    batch_.report.tells_savings = recompress_;
    const Recipe recipe = {std::bind_front(&EncodeVerb::open, this),
                           std::bind_front(&EncodeVerb::plan, this)};
    return run_batch(list_items(inputs_, output_), recipe, batch_);
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    inputs_.declare_for_mirror(line);
    line.option("-o,--output", "OUT", output_, "A file, a folder, or - for standard output");
    encoding_.declare(line);
    line.flag("--verify", encoding_.settings.verify, "Decode all audio again before it is written");
    tags_.declare(line);
    line.flag(
        "--delete-input", [this] { batch_.job.deletion = Deletion::kIfRestorable; },
        "Delete each input once its output is on disk and shown to restore it");
    line.flag("--recompress", recompress_,
              "In folders, take FLAC and .mochi files too; replace one only by a smaller one");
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
    return tags_.applied_to(std::move(reader));
  }

  /// Raw PCM is the one input that its contents cannot tell from a text or a picture.
  static bool is_named_raw(const fs::path& path) {
    const auto target = containers::target_for_extension(extension_of(path));
    return target && target->container == Container::kRaw;
  }

  Product plan(const AudioReader& reader, const Item& item, StreamContext& context) const {
    Product product = encoding_.product_for(reader.description().format, item, context);
    if (reader.container() == Container::kSndfile) {
      context.note(
          NoteCode::kLostOriginal,
          "of " + reader.container_name() +
              " only the samples and tags are kept, so decoding will not give an exact copy");
    }
    product.must_shrink =
        recompress_ && reader.container() == product.container && !changes_tags(item, context);
    return product;
  }

  bool changes_tags(const Item& item, const StreamContext& context) const {
    if (tags_.empty()) return false;
    if (is_standard_stream(item.input) || !platform::is_file(item.input)) return true;
    StreamContext unheard = without_notes(context);
    return tags_.would_change(AudioFile(item.input, unheard).reader->description().metadata);
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  EncodingOptions encoding_;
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
