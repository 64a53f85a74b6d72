#include "analyze/analysis_report.h"
#include "api/session.h"
#include "inputs/each_file.h"
#include "jobs/batch.h"
#include "system/console.h"
#include "verbs/destination.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

class AnalyzeVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line("analyze",
                     "Shows where the bits of a FLAC or .mochi file go, and what other codes would "
                     "cost.\nOther audio is analysed as the default encoder would write it.");
    declare(line);
    if (!line.parse(arguments)) return 0;
    const std::vector<Item> items = list_items(inputs_);
    if (html_ && items.size() != 1) {
      throw Error(ErrorKind::kUsage, "--html shows one file, so name just one");
    }

    Destination report(plain_report_name(output_, {html_}), force_, items);
    Destination page(html_, force_, items);
    size_t done = 0;
    for (const Item& item : items) {
      const std::optional<Analysis> analysis = try_analyzing(item);
      if (!analysis) continue;
      if (done++ > 0 && !json_) report.write("\n");
      report.write(json_ ? analysis_json(*analysis) : analysis_text(*analysis));
      if (page.is_wanted()) page.write(analysis_page(*analysis));
    }
    if (done == 0 && status_ == 0) throw Error(ErrorKind::kUsage, "found no audio files");
    if (done == 0) return status_;
    report.commit();
    page.commit();
    return status_;
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    line.flag("--json", json_, "Print a line of JSON for each file");
    line.option("--html", "FILE", html_, "Write a page with plots and the tables");
    line.option("-o,--output", "FILE", output_, "Write the text or JSON here");
    line.flag("-f,--force", force_, "Replace existing reports");
    declare_threads(line, threads_);
    line.flag(
        "-q,--quiet", [] {}, "");
  }

  std::optional<Analysis> try_analyzing(const Item& item) {
    Session session(threads_);
    std::optional<Analysis> analysis;
    const auto work = [&] { analysis = analyze(item, session.context); };
    status_ = std::max(status_, attempt_item(item, console_, session.context, work));
    return analysis;
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  std::optional<std::string> html_;
  bool json_ = false;
  bool force_ = false;
  unsigned threads_ = 0;
  Console console_{false};
  int status_ = 0;
};

}  // namespace

int analyze_verb(Arguments arguments) { return AnalyzeVerb().run(arguments); }

}  // namespace mochi::cli
