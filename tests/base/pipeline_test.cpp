#include "base/pipeline.h"

#include <atomic>

#include "base/input.h"
#include "support/catch.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

struct Squaring {
  int value;

  void run() {
    if (value < 0) throw Error(ErrorKind::kDamaged, "negative");
    if (value % 3 == 0) std::this_thread::yield();
    value *= value;
  }
};

/// Returns whether the results came in order.
bool square_many(Pool& pool) {
  Pipeline<Squaring> pipeline(pool);
  bool in_order = true;
  for (int given = 0, taken = 0; taken < 500; ++taken) {
    while (!pipeline.full()) pipeline.push({given++});
    in_order = pipeline.pop().value == taken * taken && in_order;
  }
  return in_order;
}

TEST_CASE("a pipeline gives results in order, and an error in its turn") {
  Pool pool(GENERATE(1u, 2u, 7u));
  CHECK(square_many(pool));
  Pipeline<Squaring> pipeline(pool);
  for (const int value : {3, -1, 4, 5}) pipeline.push({value});
  CHECK(pipeline.pop().value == 9);
  CHECK(failure_of([&] { pipeline.pop(); }) == ErrorKind::kDamaged);
  CHECK(pipeline.take_all().size() == 2);
}

TEST_CASE("several drivers share a pool") {
  Pool pool(4);
  const unsigned drivers = GENERATE(1u, 3u, 9u);
  std::atomic<unsigned> succeeded = 0;
  pool.on_every_thread(drivers, [&] { succeeded += square_many(pool) ? 1 : 0; });
  CHECK(succeeded == std::min(drivers, 4u));
  CHECK(pool.spare_threads() == 3);
}

TEST_CASE("a batcher regroups pieces of any size") {
  const Bytes all = random_bytes(1050);
  Batcher batcher(100);
  Bytes joined;
  Pcm rest = Pcm::copy_of(all);
  for (size_t size = 1; !rest.empty(); size = size * 7 % 251) {
    batcher.add(rest.take(size), [&](const Pcm& batch) {
      CHECK(batch.size() == 100);
      append(joined, batch.bytes());
    });
  }
  append(joined, batcher.take_rest().bytes());
  CHECK(joined == all);
}

TEST_CASE("input looks ahead, skips and steps back in files and pipes alike") {
  const Bytes all = random_bytes(600'000);
  MemorySource file(all);
  PipeSource pipe(all);
  Input input(GENERATE(true, false) ? static_cast<Source&>(file) : pipe);
  CHECK(input.peek(10)[9] == all[9]);
  CHECK(input.skip(300'000) == 300'000);
  const Bytes middle = input.read(5000);
  CHECK(middle == Bytes(&all[300'000], &all[305'000]));
  input.unread(middle);
  CHECK(input.position() == 300'000);
  CHECK(input.peek(UINT64_MAX).size() == 300'000);
  CHECK(input.read(UINT64_MAX) == Bytes(all.begin() + 300'000, all.end()));
  CHECK(input.skip(1) == 0);
  CHECK(failure_of([&] { input.seek(0); }).has_value() == !input.size());
}

}  // namespace
}  // namespace mochi::test
