#include "kernels/subframe/subframe_loops.h"

namespace mochi::kernels {

template <>
SubframeKernels subframe_kernels<Tier::kScalar>() {
  return {read_rice_codes, restore_samples};
}

}  // namespace mochi::kernels
