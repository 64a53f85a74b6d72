#include "base/scratch_memory.h"

#include "base/buffer.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("a block of scratch memory is large enough, and is used again") {
  ScratchMemory memory;
  const ScratchMemory::Scope scope(&memory);
  for (const size_t size : {4097, 5120, 5121, 8191, 8192, 8193, 300'000, 1 << 25}) {
    CAPTURE(size);
    const ScratchMemory::Block first = ScratchMemory::allocate(size);
    CHECK(first.size >= size);
    CHECK(first.size <= 2 * size + size / 2);
    ScratchMemory::release(first);
    const ScratchMemory::Block again = ScratchMemory::allocate(size);
    CHECK(again.bytes == first.bytes);
    ScratchMemory::release(again);
  }
}

TEST_CASE("a buffer outlives the scratch memory that it came from") {
  Buffer<uint8_t> buffer;
  {
    ScratchMemory memory;
    const ScratchMemory::Scope scope(&memory);
    buffer.resize(100'000);
    buffer[99'999] = 7;
  }
  buffer.resize(1'000'000);
  CHECK(buffer[99'999] == 7);
}

}  // namespace
}  // namespace mochi::test
