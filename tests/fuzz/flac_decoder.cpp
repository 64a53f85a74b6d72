// Any bytes either decode or are refused as bad input, whether read strictly, repaired, searched
// or pushed.
#include <cstdlib>

#include "flac/push_reader.h"
#include "flac/reader.h"
#include "support/bad_input.h"
#include "support/push.h"
#include "support/streams.h"

namespace {

/// A few bytes can stand for hours of silence, which would only slow the search.
constexpr size_t kMostFlacBytes = size_t{1} << 20;

void read_some(mochi::ByteView file, bool repairs, uint64_t first_frame) {
  mochi::test::Surroundings around;
  if (repairs) around.context.on_damage = [](const mochi::Damage&) {};
  mochi::MemorySource source(file);
  mochi::Input input(source);
  try {
    const auto reader = mochi::flac::open_reader(input, around.context);
    if (!reader) return;
    reader->seek(first_frame);
    for (size_t total = 0, size = 1; size > 0 && total < kMostFlacBytes; total += size) {
      size = reader->read(4096).size();
      if (size % reader->description().format.frame_bytes() != 0) std::abort();
    }
  } catch (const mochi::Error& error) {
    mochi::test::require_bad_input(error);
  }
}

void push_some(mochi::ByteView file, bool repairs) {
  mochi::test::Surroundings around;
  around.context.joins_streams = true;
  if (repairs) around.context.on_damage = [](const mochi::Damage&) {};
  try {
    mochi::test::push_until(*mochi::flac::make_push_reader(around.context), file, kMostFlacBytes);
  } catch (const mochi::Error& error) {
    mochi::test::require_bad_input(error);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size % 5 == 0) {
    push_some({data, size}, size % 2 != 0);
  } else {
    read_some({data, size}, size % 2 != 0, size % 3 == 0 ? size * size % 70'001 : 0);
  }
  return 0;
}
