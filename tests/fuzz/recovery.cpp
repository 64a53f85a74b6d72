// Any bytes are healed or refused with mochi::Error, and what was healed can be protected.
#include "mochi/recovery.h"

#include <cstdlib>
#include <vector>

#include "containers/tags/id3.h"
#include "dense/dense.h"
#include "flac/syntax/stream_header.h"
#include "mochi/memory.h"

namespace {

/// Healing keeps a file's container, and restores a header that was always irregular as it was.
/// Only .mochi and native FLAC with a regular header can hold recovery data.
bool can_hold_recovery_data(const std::vector<uint8_t>& file) {
  using namespace mochi;
  MemorySource source(file);
  Input input(source);
  if (dense::is_dense(input.peek(16))) return true;
  input.skip(containers::leading_id3_bytes(input));
  if (!starts_with(input.peek(4), flac::kSignature)) return false;
  flac::StreamHeader header;
  flac::read_stream_header(input, header);
  return header.tolerated_faults.empty() && header.blocks[0].size() == flac::kStreamInfoBytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // A few bytes can stand for hours of silence, which would only slow the search.
  constexpr uint64_t kMostDecodedBytes = uint64_t{1} << 20;
  mochi::Context context(1);
  context.limit_decoded_bytes(kMostDecodedBytes).on_damage([](const mochi::Error&, uint64_t) {});
  mochi::MemorySink healed;
  try {
    mochi::MemorySource file({data, size});
    mochi::heal(context, file, healed);
  } catch (const mochi::Error&) {
    return 0;
  }
  if (!can_hold_recovery_data(healed.bytes)) return 0;

  // Nothing catches an error from here on, so a refusal is a finding.
  mochi::MemorySource sound(healed.bytes);
  mochi::MemorySink again;
  mochi::protect(mochi::Context(1), sound, again, 3);
  mochi::MemorySource result(again.bytes);
  if (mochi::recovery_percent(result) != 3) std::abort();
  return 0;
}
