#include "jobs/batch.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "recovery/healing.h"
#include "recovery/protect.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

using Data = recovery::Restoration::Data;

/// Heals the file in memory, as nothing else can tell.
[[noreturn]] void fail_with_prospects(Input& input, StreamContext& context) {
  const recovery::Healing healing(input, context);
  std::string prospects = ", and cannot be healed; 'mochi repair' keeps all that is sound";
  if (healing.is_sound() && !healing.restored().empty()) {
    prospects = healing.is_exact() ? ", but can be healed: 'mochi repair' restores all of it"
                                   : ", but can be healed: 'mochi repair' restores all its audio";
  } else if (healing.data() == Data::kTooWeak) {
    prospects = " beyond what its recovery data can heal; 'mochi repair' keeps all that is sound";
  }
  throw Error(ErrorKind::kDamaged, "the file is damaged" + prospects);
}

/// No checksum covers these blocks, but some players refuse a file in which one is malformed.
void check_blocks(const Metadata& metadata, StreamContext& context) {
  for (const Block& block : metadata.blocks) {
    try {
      if (block.type == BlockType::kPicture) read_picture(block.body);
      if (block.type == BlockType::kCueSheet) read_cue_sheet(block.body);
    } catch (const Error& error) {
      context.note(NoteCode::kIrregular, error.what());
    }
  }
}

std::unique_ptr<AudioReader> open_for_test(Input& input, const Item& item, StreamContext& context) {
  context.checks_seek_table = true;
  try {
    std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kCompressed, context);
    if (reader) check_blocks(reader->description().metadata, context);
    return reader;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kIo || !recovery::summarize(input)) throw;
    context.on_damage({error});
    fail_with_prospects(input, context);
  }
}

void check_recovery_data(Input& input, bool is_damaged, StreamContext& context) {
  if (!input.size()) return;
  if (!is_damaged) {
    const recovery::Restoration restoration = recovery::restore_sound_file(input);
    if (restoration.data == Data::kStale) {
      context.note(NoteCode::kLostRecoveryData,
                   "its recovery data is from before a change, and of no use; protect it again");
    }
    if (restoration.restored.empty()) return;
    for (const Error& error : restoration.restored) context.on_damage({error});
  }
  fail_with_prospects(input, context);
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
  const Recipe recipe = {.open = open_for_test, .conclude = check_recovery_data};
  return run_batch(list_items(inputs), recipe, batch);
}

}  // namespace mochi::cli
