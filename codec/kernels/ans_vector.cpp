#include "kernels/ans_loops.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

void find_contexts(const uint32_t* values, size_t pairs, const ScaleRule& rule, uint8_t* contexts) {
  ans::find_contexts(values, pairs, rule, contexts);
}

uint8_t* encode(const uint32_t* values, size_t pairs, const uint8_t* contexts,
                const AnsContext* model, uint8_t* end) {
  return ans::encode(values, pairs, contexts, model, end);
}

std::optional<size_t> decode(std::span<const uint8_t> bytes, size_t pairs, const ScaleRule& rule,
                             const AnsContext* model, uint32_t* values) {
  return ans::decode(bytes, pairs, rule, model, values);
}

}  // namespace
MOCHI_VECTOR_END

template <>
AnsKernels ans_kernels<kThisTier>() {
  return {find_contexts, encode, decode};
}

}  // namespace mochi::kernels
