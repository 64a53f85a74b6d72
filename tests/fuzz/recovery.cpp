// Any bytes are healed or refused with mochi::Error, and what was healed can be protected.
#include "mochi/recovery.h"

#include <cstdlib>
#include <vector>

#include "containers/tags/id3.h"
#include "dense/dense.h"
#include "mochi/memory.h"

namespace {

/// Healing keeps a file's container, and only these two can hold recovery data.
bool is_native_flac_or_mochi(const std::vector<uint8_t>& file) {
  mochi::MemorySource source(file);
  mochi::Input input(source);
  input.skip(mochi::containers::leading_id3_bytes(input));
  return mochi::starts_with(input.peek(4), "fLaC") || mochi::dense::is_dense(input.peek(16));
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
  if (!is_native_flac_or_mochi(healed.bytes)) return 0;

  // Nothing catches an error from here on, so a refusal is a finding.
  mochi::MemorySource sound(healed.bytes);
  mochi::MemorySink again;
  mochi::protect(mochi::Context(1), sound, again, 3);
  mochi::MemorySource result(again.bytes);
  if (mochi::recovery_percent(result) != 3) std::abort();
  return 0;
}
