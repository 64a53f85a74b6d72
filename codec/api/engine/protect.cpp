#include "api/engine/protect.h"

#include "recovery/protect.h"

namespace mochi {

TranscodeRequest protect_request(const AudioReader& reader, int percent) {
  require_compressed(reader);
  return {.target = Target{&format_of(reader.container())},
          .copy = [percent](Input& file, Sink& sink, StreamContext& context) {
            recovery::protect(file, sink, percent, context);
          }};
}

std::optional<RecoveryStatus> recovery_status(Input& file) {
  using enum RecoveryStatus::State;
  const std::optional<recovery::Summary> summary = recovery::summarize(file);
  if (!summary) return std::nullopt;
  const bool is_whole = summary->intact_packets == summary->layout.packets();
  return RecoveryStatus{summary->is_stale ? kStale
                        : is_whole        ? kWhole
                                          : kDamaged,
                        summary->layout.percent, summary->layout.all_packet_bytes()};
}

}  // namespace mochi
