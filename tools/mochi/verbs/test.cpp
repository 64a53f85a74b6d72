#include "api/engine/heal.h"
#include "api/engine/protect.h"
#include "inputs/open_item.h"
#include "jobs/batch.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

const char* text_of(Prospects prospects) {
  switch (prospects) {
    case Prospects::kExact: return ", but can be healed: 'mochi repair' restores all of it";
    case Prospects::kAllAudio: return ", but can be healed: 'mochi repair' restores all its audio";
    case Prospects::kDataTooWeak:
      return " beyond what its recovery data can heal; 'mochi repair' keeps all that is sound";
    case Prospects::kNoCure: break;
  }
  return ", and cannot be healed; 'mochi repair' keeps all that is sound";
}

[[noreturn]] void fail_with_prospects(Input& input, StreamContext& context) {
  throw Error(ErrorKind::kDamaged,
              std::string("the file is damaged") + text_of(prospects_of(input, context)));
}

std::unique_ptr<AudioReader> open_for_test(Input& input, const Item& item, StreamContext& context) {
  context.checks_seek_table = true;
  try {
    std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kCompressed, context);
    if (reader) check_header(*reader, context);
    return reader;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kIo || !recovery_status(input)) throw;
    context.on_damage({error});
    fail_with_prospects(input, context);
  }
}

void conclude_test(Input& input, const Item& /*item*/, const TranscodeResult& result,
                   StreamContext& context) {
  if (!input.size()) return;
  if (result.damaged_places == 0) check_recovery_data(input, context);
  if (result.damaged_places > 0) fail_with_prospects(input, context);
}

}  // namespace

int test_verb(Arguments arguments) {
  InputOptions inputs;
  BatchOptions batch;
  CommandLine line("test",
                   "Decodes compressed files, checks every checksum and the recovery data, lists "
                   "any damage, and says whether it can be healed.");
  inputs.declare(line);
  batch.declare(line);
  line.flag(
      "-f,--force", [] {}, "");  // Scripts pass it to every verb.
  if (!line.parse(arguments)) return 0;

  batch.report.tested_folders = inputs.folders();
  batch.job.on_damage = OnDamage::kList;
  const Recipe recipe = {.open = open_for_test, .conclude = conclude_test};
  return run_batch(list_items(inputs), recipe, batch);
}

}  // namespace mochi::cli
