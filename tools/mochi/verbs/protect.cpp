#include "api/engine/protect.h"

#include "inputs/open_item.h"
#include "jobs/batch.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

class ProtectVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line("protect",
                     "Adds recovery data to FLAC and .mochi files, with which 'mochi repair' heals "
                     "damage of up to half its size.");
    declare(line);
    if (!line.parse(arguments)) return 0;

    std::vector<Item> items = list_items(inputs_, output_);
    batch_.job.force = force_ || !output_;
    batch_.job.skip_existing = skips_existing_ && output_;
    if (!output_) items = in_place(std::move(items));
    const Recipe recipe = {.open = std::bind_front(&ProtectVerb::open, this),
                           .plan = std::bind_front(&ProtectVerb::plan, this),
                           .skips = std::bind_front(&ProtectVerb::skips, this)};
    return run_batch(std::move(items), recipe, batch_);
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    line.option(
        "--percent", "N",
        [this](const std::string& text) {
          percent_ = static_cast<int>(parse_number(text, 0, kMostRecoveryPercent, "--percent"));
        },
        "How much to add (default: 2); 0 removes it");
    line.flag("--verify", verifies_,
              "First check the MD5 or hash of all the audio, and not only each frame");
    line.option("-o,--output", "OUT", output_,
                "Write a copy, to a file, a folder or -, and leave the input as it is");
    line.flag("-f,--force", force_, "Change a read-only file, or let the copy replace a file");
    line.flag("--skip-existing", skips_existing_,
              "Pass over files that have at least this much, or with -o, whose output exists");
    batch_.declare(line);
  }

  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const {
    if (!input.size() || (is_standard_stream(item.input) && !output_)) {
      throw Error(ErrorKind::kUsage, "recovery data is added to files, not to pipes");
    }
    context.checks_whole_stream = verifies_;
    std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kCompressed, context);
    if (reader && item.from_folder_scan && reader->container() == Container::kOggFlac) {
      context.note(NoteCode::kAdvice, "passed over: Ogg has no place for recovery data");
      return nullptr;
    }
    return reader;
  }

  bool skips(Input& input) const {
    if (!skips_existing_ || output_) return false;
    const std::optional<RecoveryStatus> status = recovery_status(input);
    if (!status || percent_ == 0) return !status && percent_ == 0;
    return status->percent >= percent_ && status->state == RecoveryStatus::State::kWhole;
  }

  TranscodeRequest plan(const AudioReader& reader, const Item& item,
                        StreamContext& /*context*/) const {
    const Format* named = item.named_format();
    if (!output_) {
      require_writable(item, force_);
    } else if (named && named->codec.is_compressed &&
               &named->codec != &format_of(reader.container()).codec) {
      throw Error(ErrorKind::kUsage, "protect keeps the format; to change it, use 'mochi encode'");
    }
    return protect_request(reader, percent_);
  }

  InputOptions inputs_;
  int percent_ = kDefaultRecoveryPercent;
  bool verifies_ = false;
  std::optional<std::string> output_;
  bool force_ = false;
  bool skips_existing_ = false;
  BatchOptions batch_;
};

}  // namespace

int protect_verb(Arguments arguments) { return ProtectVerb().run(arguments); }

}  // namespace mochi::cli
