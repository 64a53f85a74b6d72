#include "jobs/batch.h"
#include "verbs/verbs.h"

namespace mochi::cli {

int test_verb(Arguments arguments) {
  InputOptions inputs;
  BatchOptions batch;
  CommandLine line("test",
                   "Decodes compressed files, checks every checksum, and lists any damage.");
  inputs.declare(line);
  batch.declare(line);
  line.flag(
      "-f,--force", [] {}, "");  // Scripts pass it to every verb.
  if (!line.parse(arguments)) return 0;

  batch.report.tested_folders = inputs.folders();
  batch.job.on_damage = OnDamage::kList;
  const Recipe recipe = {[](Input& input, const Item& item, StreamContext& context) {
    return open_item(input, item, Wanted::kCompressed, context);
  }};
  return run_batch(list_items(inputs), recipe, batch);
}

}  // namespace mochi::cli
