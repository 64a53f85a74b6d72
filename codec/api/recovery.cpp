#include "mochi/recovery.h"

#include "api/engine/heal.h"
#include "api/formats/formats.h"
#include "api/limited_reader.h"
#include "api/session.h"
#include "recovery/protect.h"

namespace mochi {

void protect(const Context& context, Source& file, Sink& sink, int percent) {
  Session session(context);
  const ScratchMemory::Scope scope = session.enter();
  Input input(file);
  StreamContext unheard = {.pool = session.pool, .md5 = session.md5};
  require_compressed(*limit_length(open_audio(input, unheard), session.rules.most_decoded_bytes));
  recovery::protect(input, sink, percent, session.context);
}

int recovery_percent(Source& file) {
  Input input(file);
  const std::optional<recovery::Summary> summary = recovery::summarize(input);
  return summary && !summary->is_stale ? summary->layout.percent : 0;
}

std::vector<Error> heal(const Context& context, Source& file, Sink& sink) {
  Session session(context);
  const ScratchMemory::Scope scope = session.enter();
  const auto on_loss = session.context.on_damage;
  std::vector<Error> restored;
  session.context.on_damage = [&](const Damage& damage) {
    if (damage.is_restored) return restored.push_back(damage.error);
    if (on_loss) on_loss(damage);
  };
  Input input(file);
  auto repair = std::make_unique<Repair>(
      input, session.context, on_loss ? Repair::Demand::kWhatIsSound : Repair::Demand::kEverything);
  if (repair->can_copy()) {
    repair->copy(sink, session.context);
    return restored;
  }
  const auto reader = limit_length(std::move(repair), session.rules.most_decoded_bytes);
  const Description& description = reader->description();
  const auto writer =
      is_compressed(reader->container())
          ? make_encoder(sink, description,
                         {.format = file_format_of(reader->container()), .verify = true},
                         session.context)
          : containers::make_writer(sink, description, original_target(description),
                                    session.context);
  while (transfer(*reader, *writer)) {
  }
  note_what_is_not_kept(*reader, session.context);
  if (description.has_recovery_data)
    session.context.note(NoteCode::kLostRecoveryData, recovery::kNotCarriedOverNote);
  return restored;
}

}  // namespace mochi
