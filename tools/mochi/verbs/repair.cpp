#include "jobs/batch.h"

#include "audio/edits.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

std::unique_ptr<AudioReader> open_damaged(Input& input, const Item& item, StreamContext& context) {
  std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kCompressed, context);
  if (!reader) return nullptr;
  const std::optional<uint64_t> length = reader->description().expected_frames();
  return edit(std::move(reader), [length](Description& found) {
    // The original's header would claim the old length, and its tail be taken for audio.
    if (length && found.frames && found.frames != length) found.envelope.reset();
  });
}

Product plan_repair(const AudioReader& reader, const Item& item, StreamContext& /*context*/) {
  refuse_foreign_extension(item);
  const FileFormat same =
      reader.container() == Container::kMochi ? FileFormat::kMochi : FileFormat::kFlac;
  return compressed_product({.format = format_named_by(item).value_or(same), .verify = true}, item);
}

}  // namespace

int repair_verb(Arguments arguments) {
  InputOptions inputs;
  std::optional<std::string> output;
  BatchOptions batch;
  CommandLine line(
      "repair",
      "Writes a valid file with silence in place of what is damaged, and lists the changes.");
  inputs.declare(line);
  line.option("-o,--output", "OUT", output, "A file, a folder, or - for standard output");
  batch.declare_for_output(line);
  batch.declare(line);
  if (!line.parse(arguments)) return 0;
  if (!output) {
    throw Error(ErrorKind::kUsage, "repair never replaces its input; name an output with -o");
  }

  batch.job.on_damage = OnDamage::kSilence;
  return run_batch(list_items(inputs, output), {open_damaged, plan_repair}, batch);
}

}  // namespace mochi::cli
