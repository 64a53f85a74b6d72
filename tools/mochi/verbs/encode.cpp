#include "base/limits.h"
#include "inputs/open_item.h"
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

    batch_.report.tells_savings = recompresses_ || replaces_;
    const Recipe recipe = {std::bind_front(&EncodeVerb::open, this),
                           std::bind_front(&EncodeVerb::plan, this)};
    std::vector<Item> items = replaces_ ? files_to_replace() : files_to_encode();
    may_change_read_only_ = batch_.job.force;
    batch_.job.force |= replaces_;
    return run_batch(std::move(items), recipe, batch_);
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    inputs_.declare_for_mirror(line);
    line.option("-o,--output", "OUT", output_, "A file, a folder, or - for standard output");
    encoding_.declare(line);
    line.flag("--verify", encoding_.settings.verify, "Decode all audio again before it is written");
    declare_additions(line, request_.edit);
    line.flag(
        "--delete-input", [this] { batch_.job.deletion = Deletion::kIfRestorable; },
        "Delete each input once its output is on disk and shown to restore it");
    line.flag("--replace", replaces_,
              "Encode FLAC and .mochi files again where they lie, if that makes them smaller");
    line.option(
        "--padding", "BYTES",
        [this](const std::string& text) {
          encoding_.settings.padding = parse_number(text, 0, kMaxBlockBytes, "--padding");
        },
        "FLAC: room for later tags (default: what a FLAC input has, or up to 8192)");
    line.flag("--plain", request_.drops_chunks,
              "Keep no chunks, so that decoding gives a plain WAV file");
    line.flag("--recompress", recompresses_,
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

  std::vector<Item> files_to_replace() const {
    const bool names_another_output = output_ || encoding_.format || inputs_.needs_output_folder();
    if (names_another_output || raw_ || batch_.job.skip_existing ||
        batch_.job.deletion != Deletion::kNever) {
      throw Error(ErrorKind::kUsage,
                  "--replace leaves each file where it lies and in its format, so it excludes -o, "
                  "--format, --raw, --skip-existing and --delete-input");
    }
    std::vector<Item> items = in_place(list_items(inputs_));
    for (Item& item : items) item.if_other = IfOther::kIgnore;
    return items;
  }

  std::vector<Item> files_to_encode() const {
    std::vector<Item> items = list_items(inputs_, output_);
    const Format& format = encoding_.format ? *encoding_.format : format_of(Container::kFlac);
    const auto is_its_own_output = [&](const Item& item) {
      return item.output_with(format.extension()) == item.input;
    };
    drop_links_to_listed_files(items, is_its_own_output);
    return items;
  }

  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const {
    if (replaces_) return open_to_replace(input, item, context);
    if (!raw_) {
      return open_item(input, item, recompresses_ ? Wanted::kAnyAudio : Wanted::kUncompressed,
                       context, {.keeps_whole_bytes = true});
    }
    // Raw PCM cannot be told from a text or a picture by its contents, so a folder scan goes by
    // name.
    if (item.from_folder_scan && format_named_by(item.input) != &format_of(Container::kRaw)) {
      return nullptr;
    }
    const AudioFormat format = {static_cast<uint32_t>(rate_), static_cast<uint16_t>(channels_),
                                raw_->bits, raw_->type};
    return open_audio(input, context, {.raw = RawPcm{format, raw_->layout}});
  }

  std::unique_ptr<AudioReader> open_to_replace(Input& input, const Item& item,
                                               StreamContext& context) const {
    if (!input.size() || is_standard_stream(item.input)) {
      throw Error(ErrorKind::kUsage, "--replace works on files, not on pipes");
    }
    auto reader = open_item(
        input, item, item.from_folder_scan ? Wanted::kCompressed : Wanted::kAnyAudio, context);
    if (reader && !is_compressed(reader->container())) {
      throw Error(ErrorKind::kUsage, "--replace takes only FLAC and .mochi; for " +
                                         reader->container_name() + ", use --delete-input");
    }
    if (reader) require_writable(item, may_change_read_only_);
    return reader;
  }

  TranscodeRequest plan(const AudioReader& reader, const Item& item, StreamContext& context) const {
    TranscodeRequest request = request_;
    request.target = replaces_ ? encoding_.target_in(format_of(reader.container()))
                               : encoding_.target_for(reader.description().format, item, context);
    request.keeps_smaller_frames = recompresses_ || replaces_;
    return request;
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  EncodingOptions encoding_;
  TranscodeRequest request_;
  bool recompresses_ = false;
  bool replaces_ = false;
  bool may_change_read_only_ = false;
  std::optional<RawType> raw_;
  uint64_t rate_ = 0;
  uint64_t channels_ = 0;
  BatchOptions batch_;
};

}  // namespace

int encode_verb(Arguments arguments) { return EncodeVerb().run(arguments); }

}  // namespace mochi::cli
