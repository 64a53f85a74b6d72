#include <fmt/core.h>

#include "api/session.h"
#include "compare/comparison_report.h"
#include "compare/trial.h"
#include "inputs/each_file.h"
#include "jobs/batch.h"
#include "platform/interrupts.h"
#include "system/console.h"
#include "verbs/destination.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

class CompareVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line("compare",
                     "Measures size and speed at several levels, for mochi and the codecs that are "
                     "installed.\nEvery result is decoded and checked.");
    declare(line);
    if (!line.parse(arguments)) return 0;
    if (json_ && csv_) throw Error(ErrorKind::kUsage, "choose one of --json and --csv");
    comparison_ = {settings(), {}, rules_.threads};
    inputs_.recursive = true;  // Nothing is written beside the files, so a folder needs no -r.
    const std::vector<Item> items = list_items(inputs_);

    Destination report(plain_report_name(output_, {html_, svg_}), force_, items);
    Destination page(html_, force_, items);
    Destination picture(svg_, force_, items);
    const int status = measure_all(items, report);
    if (comparison_.files.empty()) {
      if (status != 0) return status;
      throw Error(ErrorKind::kUsage, "there is no audio file to compare");
    }
    if (!json_ && !csv_) report.write(tables());
    if (page.is_wanted()) page.write(comparison_page(comparison_, each_file_));
    if (picture.is_wanted()) picture.write(comparison_picture(comparison_));
    for (Destination* destination : {&report, &page, &picture}) destination->commit();
    return status;
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    line.option("--codec", "CODEC", choices_,
                "Run only this, as in flac, mochi:5,8 or ffmpeg/alac; may be repeated");
    line.option("--add", "NAME", added_, "Also run a codec of your own, as NAME or NAME/EXTENSION");
    line.option("--encode", "COMMAND", encoders_, "Its encoder, as in 'mac {in} {out} -c2000'");
    line.option("--decode", "COMMAND", decoders_, "Its decoder, as in 'mac {in} {out} -d'");
    declare_threads(line, rules_.threads, "Threads for each codec (default: 1)");
    line.option(
        "--runs", "N",
        [this](const std::string& text) { rules_.runs = parse_number(text, 1, 1000, "--runs"); },
        "Time everything N times, and keep the best (default: 1)");
    line.flag("--each-file", each_file_, "Show a table for each file besides the total");
    line.flag("--json", json_, "Print a line of JSON for each file and setting");
    line.flag("--csv", csv_, "Print the same as CSV");
    line.option("--html", "FILE", html_, "Write a page with plots and the table");
    line.option("--svg", "FILE", svg_, "Write the plot of size against encoding speed");
    line.option("-o,--output", "FILE", output_, "Write the table, JSON or CSV here");
    line.flag("-f,--force", force_, "Replace existing reports");
    line.flag("-q,--quiet", quiet_, "Show no progress");
    line.footer("Codecs, for --codec CODEC[/FORMAT][:LEVEL,...]:\n" + describe_codecs());
  }

  std::vector<Setting> settings() const {
    if (encoders_.size() != added_.size() || decoders_.size() != added_.size()) {
      throw Error(ErrorKind::kUsage, "each --add needs one --encode and one --decode");
    }
    std::vector<Setting> chosen = choose_settings(choices_, rules_.threads);
    for (size_t i = 0; i < added_.size(); ++i) {
      chosen.push_back(custom_setting(added_[i], encoders_[i], decoders_[i]));
    }
    return chosen;
  }

  /// Records are written as they come, since a collection can take hours.
  int measure_all(const std::vector<Item>& items, Destination& report) {
    const platform::TemporaryName folder(
        platform::unique_name(fs::absolute(fs::temp_directory_path()) / "mochi-compare-"));
    platform::create_private_folder(folder.path());
    rules_.folder = folder.path();
    Console console(!quiet_);
    int status = 0;
    for (size_t i = 0; i < items.size(); ++i) {
      Session session(rules_.threads);
      bool measured = false;
      const auto work = [&] {
        measured = measure_item(items[i], i, items.size(), console, session.context);
      };
      status = std::max(status, attempt_item(items[i], console, session.context, work));
      if (!measured) continue;
      if (csv_ && comparison_.files.size() == 1) report.write(csv_header());
      if (csv_) report.write(csv_records(comparison_.settings, comparison_.files.back()));
      if (json_) report.write(json_records(comparison_.settings, comparison_.files.back()));
    }
    return status;
  }

  /// Returns false for an item that is passed over.
  bool measure_item(const Item& item, size_t index, size_t count, Console& console,
                    StreamContext& context) {
    FileResults file = {item.input.string()};
    const auto prepared = prepare_input(item, rules_.folder, context);
    if (!prepared) return false;
    if (!quiet_) {
      console.say(fmt::format("{}: measuring {}{}", file.name, size_text(prepared->bytes),
                              prepared->path == item.input ? "" : " decoded to WAV"));
    }
    const size_t steps = comparison_.settings.size();
    for (const Setting& setting : comparison_.settings) {
      const auto& result = file.results.emplace_back(run_trial(setting, *prepared, rules_));
      if (!result.is_verified()) {
        context.note(NoteCode::kAdvice, fmt::format("{} {} this file: {}", setting.name(),
                                                    verb_of(result.verdict), result.reason));
      }
      console.show_progress(index * steps + file.results.size(), count * steps);
    }
    comparison_.files.push_back(std::move(file));
    return true;
  }

  std::string tables() const {
    std::string text;
    for (const Table& table : comparison_tables(comparison_, each_file_)) {
      text += (text.empty() ? "" : "\n") + table.to_text();
    }
    return text;
  }

  InputOptions inputs_;
  std::vector<std::string> choices_;
  std::vector<std::string> added_;
  std::vector<std::string> encoders_;
  std::vector<std::string> decoders_;
  TrialRules rules_;
  std::optional<std::string> output_;
  std::optional<std::string> html_;
  std::optional<std::string> svg_;
  bool each_file_ = false;
  bool json_ = false;
  bool csv_ = false;
  bool force_ = false;
  bool quiet_ = false;
  Comparison comparison_;
};

}  // namespace

int compare_verb(Arguments arguments) { return CompareVerb().run(arguments); }

}  // namespace mochi::cli
