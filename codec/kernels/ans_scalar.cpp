#include "kernels/ans_loops.h"

namespace mochi::kernels {

template <>
AnsKernels ans_kernels<Tier::kScalar>() {
  return {ans::find_contexts, ans::encode, ans::decode};
}

}  // namespace mochi::kernels
