// Any bytes are healed, protected, or refused with mochi::Error; what is protected stays sound.
#include "mochi/recovery.h"

#include <cstdlib>

#include "mochi/memory.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // A few bytes can stand for hours of silence, which would only slow the search.
  constexpr uint64_t kMostDecodedBytes = uint64_t{1} << 20;
  mochi::Context context(1);
  context.limit_decoded_bytes(kMostDecodedBytes).on_damage([](const mochi::Error&, uint64_t) {});
  mochi::MemorySink healed;
  mochi::MemorySink again;
  try {
    mochi::MemorySource file({data, size});
    mochi::heal(context, file, healed);
    mochi::MemorySource sound(healed.bytes);
    mochi::protect(context, sound, again, 3);
  } catch (const mochi::Error&) {
    return 0;
  }
  mochi::MemorySource result(again.bytes);
  if (mochi::recovery_percent(result) != 3) std::abort();
  return 0;
}
