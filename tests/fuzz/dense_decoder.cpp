// Any bytes either decode or are refused as bad input, whether read strictly, repaired, searched,
// pushed or copied.
#include <cstdlib>

#include "dense/dense.h"
#include "dense/file/file_walk.h"
#include "support/bad_input.h"
#include "support/push.h"
#include "support/streams.h"

namespace {

using namespace mochi;

/// A few bytes can stand for hours of silence, which would only slow the search.
constexpr size_t kMostBytes = size_t{1} << 18;
constexpr size_t kMostChunkSamples = size_t{1} << 14;

void read_some(Source& source, bool repairs, uint64_t first_frame) {
  test::Surroundings around;
  if (repairs) around.context.on_damage = [](const Damage&) {};
  Input input(source);
  const auto reader = dense::open_reader(input, around.context);
  reader->seek(first_frame);
  for (size_t total = 0, size = 1; size > 0 && total < kMostBytes; total += size) {
    size = reader->read(4096).size();
    if (size % reader->description().format.frame_bytes() != 0) std::abort();
  }
}

bool has_huge_chunks(ByteView file) {
  MemorySource source(file);
  Input input(source);
  try {
    dense::skip_signature(input);
    const dense::StreamInfo info = dense::read_start_record(input);
    return info.chunk_frames * info.format.channels > kMostChunkSamples;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (has_huge_chunks({data, size})) return 0;
  MemorySource file({data, size});
  test::PipeSource pipe({data, size});
  try {
    if (size % 11 == 0) {
      Input input(file);
      MemorySink sink;
      dense::copy_with_metadata(input, sink, {});
    } else if (size % 7 == 0) {
      test::Surroundings around;
      if (size % 2 != 0) around.context.on_damage = [](const Damage&) {};
      test::push_until(*dense::make_push_reader(around.context), {data, size}, kMostBytes);
    } else {
      read_some(size % 3 == 0 ? static_cast<Source&>(pipe) : file, size % 2 != 0,
                size % 5 == 0 ? 700 : 0);
    }
  } catch (const Error& error) {
    test::require_bad_input(error);
  }
  return 0;
}
