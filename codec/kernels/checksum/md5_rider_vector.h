// How a vector kernel carries the rider of md5_rider.h.
#pragma once

#include <utility>

#include "kernels/checksum/md5_rider.h"
#include "kernels/checksum/md5_steps.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

template <size_t kStep, size_t kHashStepsPerTurn, class Work>
HWY_INLINE void hash_step_and_work(Md5State& state, const uint8_t* block, Work& work) {
  md5_step<kStep>(state, block);
  if constexpr ((kStep + 1) % kHashStepsPerTurn == 0) {
    // Stops the compiler from sorting the two kinds of work apart again.
    asm("" : "+r"(state[1]), "+r"(work.cursor()));
    work.turn();
  }
}

template <size_t kTurns, class Work, size_t... kSteps>
HWY_INLINE void hash_block_and_work(Md5State& state, const uint8_t* block, Work& work,
                                    std::index_sequence<kSteps...>) {
  const Md5State before = state;
  (hash_step_and_work<kSteps, sizeof...(kSteps) / kTurns>(state, block, work), ...);
  end_md5_block(state, before);
}

/// Calls `work.turn()`, which moves `work.cursor()` on, so many times. While `rider` has blocks, it
/// hashes one within each kTurnsPerBlock of them, a power of two. Those should take nearly the
/// block's own 290 cycles.
template <size_t kTurnsPerBlock, class Work>
HWY_INLINE void work_with_rider(Work& work, size_t turns, Md5Rider* rider) {
  if (rider != nullptr) {
    auto [state, blocks] = *rider;
    for (; turns >= kTurnsPerBlock && !blocks.empty(); turns -= kTurnsPerBlock) {
      hash_block_and_work<kTurnsPerBlock>(state, blocks.data(), work,
                                          std::make_index_sequence<64>());
      blocks = blocks.subspan(kMd5BlockBytes);
    }
    *rider = {state, blocks};
  }
  for (; turns > 0; --turns) work.turn();
}

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
