#include "api/engine/heal.h"

#include "api/formats/formats.h"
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
    StreamContext unheard = {.pool = context.pool, .md5 = context.md5};
    const auto reader = open_item(input, item, Wanted::kUncompressed, unheard);
    if (!reader || !has_envelope(reader->container())) return nullptr;
    input.seek(0);
  }
  auto repair = std::make_unique<Repair>(input, context, demand);
  return may_pass && !repair->had_wrong_sizes() ? nullptr : std::move(repair);
}

Product plan_repair(const AudioReader& reader, const Item& item, StreamContext& /*context*/) {
  const std::optional<FileFormat> named = format_named_by(item);
  if (!is_compressed(reader.container()) && !named) {
    const containers::Target original = original_target(reader.description());
    containers::Target target =
        containers::target_for_extension(item.needs_extension ? "" : extension_of(item.output))
            .value_or(original);
    target.writes_tags =
        !containers::restores_to(reader.description().envelope.value_or(Envelope()), target);
    return uncompressed_product(target);
  }
  refuse_foreign_extension(item);
  const FileFormat same =
      reader.container() == Container::kMochi ? FileFormat::kMochi : FileFormat::kFlac;
  Product product = compressed_product({.format = named.value_or(same), .verify = true}, item);
  const auto& repair = dynamic_cast<const Repair&>(reader);
  if (repair.can_copy() && product.container == reader.container()) {
    product.copy = [&repair](Input& /*input*/, Sink& sink, StreamContext& context) {
      repair.copy(sink, context);
    };
  }
  return product;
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
