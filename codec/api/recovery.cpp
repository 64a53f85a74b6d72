#include "mochi/recovery.h"

#include "api/engine/heal.h"
#include "api/engine/protect.h"
#include "api/file_call.h"

namespace mochi {

void protect(const Context& context, Source& file, Sink& sink, int percent) {
  FileCall call(context, file);
  StreamContext quiet = call.session.context.silenced();  // Protecting reads the file again.
  std::unique_ptr<AudioReader> reader = call.limited(open_audio(call.input, quiet));
  TranscodeRequest request = protect_request(*reader, percent);
  call.transcode(std::move(reader), std::move(request), sink);
}

int recovery_percent(Source& file) {
  Input input(file);
  const std::optional<RecoveryStatus> status = recovery_status(input);
  return status && status->state != RecoveryStatus::State::kStale ? status->percent : 0;
}

std::vector<Error> heal(const Context& context, Source& file, Sink& sink) {
  FileCall call(context, file);
  const auto on_loss = call.session.context.on_damage;
  std::vector<Error> restored;
  call.session.context.on_damage = [&](const Damage& damage) {
    if (damage.is_restored) return restored.push_back(damage.error);
    if (on_loss) on_loss(damage);
  };
  auto repair = std::make_unique<Repair>(
      call.input, call.session.context,
      on_loss ? Repair::Demand::kWhatIsSound : Repair::Demand::kEverything);
  TranscodeRequest request = repair->request();
  call.transcode(call.limited(std::move(repair)), std::move(request), sink);
  return restored;
}

}  // namespace mochi
