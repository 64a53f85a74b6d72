#include "kernels/ans/ans_decoder.h"
#include "kernels/ans/ans_encoder.h"

namespace mochi::kernels {
namespace {

void decode_each(std::span<AnsStream> streams) {
  for (AnsStream& stream : streams) ans::finish_decoding(stream, ans::start_decoding(stream));
}

}  // namespace

template <>
AnsKernels ans_kernels<Tier::kScalar>() {
  return {ans::find_contexts, ans::encode, decode_each};
}

}  // namespace mochi::kernels
