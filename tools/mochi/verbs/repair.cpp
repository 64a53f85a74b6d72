#include "api/engine/heal.h"
#include "inputs/open_item.h"
#include "jobs/batch.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

/// Of the uncompressed files in a folder, only those with wrong sizes are taken.
std::unique_ptr<AudioReader> open_damaged(Repair::Demand demand, Input& input, const Item& item,
                                          StreamContext& context) {
  const bool may_pass = item.from_folder_scan && !starts_compressed(input) &&
                        !is_named_as(item.input, Wanted::kCompressed);
  if (may_pass) {
    StreamContext unheard = context.silenced();
    const auto reader = open_item(input, item, Wanted::kUncompressed, unheard);
    if (!reader || !has_envelope(reader->container())) return nullptr;
    input.seek(0);
  }
  auto repair = std::make_unique<Repair>(input, context, demand);
  return may_pass && !repair->had_wrong_sizes() ? nullptr : std::move(repair);
}

TranscodeRequest plan_repair(const AudioReader& reader, const Item& item,
                             StreamContext& /*context*/) {
  const Format* format = item.named_format();
  if (is_compressed(reader.container()) && !(format && format->codec.is_compressed)) {
    refuse_foreign_extension(item);
    format =
        &format_of(reader.container() == Container::kMochi ? Container::kMochi : Container::kFlac);
  }
  return dynamic_cast<const Repair&>(reader).request(format);
}

}  // namespace

int repair_verb(Arguments arguments) {
  InputOptions inputs;
  std::optional<std::string> output;
  bool is_exact = false;
  BatchOptions batch;
  CommandLine line(
      "repair",
      "Heals FLAC and .mochi files, with silence in place of what cannot be healed, and "
      "lists the changes. WAV, AIFF and CAF files get their true sizes.");
  inputs.declare(line);
  line.option("-o,--output", "OUT", output, "A file, a folder, or - for standard output");
  line.flag("--exact", is_exact, "Write nothing, and exit with 1, unless all is restored");
  batch.declare_for_output(line);
  batch.declare(line);
  if (!line.parse(arguments)) return 0;
  if (!output) {
    throw Error(ErrorKind::kUsage, "repair never replaces its input; name an output with -o");
  }

  batch.job.on_damage = OnDamage::kSilence;
  const auto demand = is_exact ? Repair::Demand::kEverything : Repair::Demand::kWhatIsSound;
  return run_batch(list_items(inputs, output), {std::bind_front(open_damaged, demand), plan_repair},
                   batch);
}

}  // namespace mochi::cli
