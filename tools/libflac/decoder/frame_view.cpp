#include "libflac/decoder/frame_view.h"

#include <algorithm>

namespace mochi::libflac {

void FrameView::set_header(const flac::FrameHeader& header, flac::Planes samples) {
  frame.header = {.blocksize = header.block_size,
                  .sample_rate = header.rate,
                  .channels = header.channels,
                  .channel_assignment = static_cast<FLAC__ChannelAssignment>(header.stereo),
                  .bits_per_sample = header.bits,
                  .number_type = FLAC__FRAME_NUMBER_TYPE_SAMPLE_NUMBER,
                  .number = {},
                  .crc = 0};  // libFLAC leaves both CRCs unset.
  planes = samples;
}

void FrameView::set_subframe(size_t channel, const flac::Subframe& subframe,
                             const int32_t* values) {
  const flac::SubframeHead& head = subframe.head;
  const auto order = static_cast<uint32_t>(head.predictor.order);
  Storage& storage = storage_[channel];
  FLAC__Subframe& out = frame.subframes[channel];
  out.type = static_cast<FLAC__SubframeType>(head.type);
  out.wasted_bits = head.wasted_bits;
  const auto set_prediction = [&](auto& predicted) {
    predicted.entropy_coding_method = describe_residual(subframe.residual, storage);
    predicted.order = order;
    std::copy_n(head.warm_up.begin(), order, predicted.warmup);
    predicted.residual = values != nullptr ? values : subframe.residual.values.data();
  };
  switch (head.type) {
    case flac::SubframeType::kConstant: out.data.constant.value = head.warm_up[0]; break;
    case flac::SubframeType::kVerbatim:
      if (head.bits > 32) {
        out.data.verbatim.data_type = FLAC__VERBATIM_SUBFRAME_DATA_TYPE_INT64;
        out.data.verbatim.data.int64 = subframe.verbatim.data();
      } else {
        storage.verbatim.assign(subframe.verbatim.begin(), subframe.verbatim.end());
        out.data.verbatim = {{values != nullptr ? values : storage.verbatim.data()},
                             FLAC__VERBATIM_SUBFRAME_DATA_TYPE_INT32};
      }
      break;
    case flac::SubframeType::kFixed: set_prediction(out.data.fixed); break;
    case flac::SubframeType::kLinear:
      set_prediction(out.data.lpc);
      out.data.lpc.qlp_coeff_precision = head.precision;
      out.data.lpc.quantization_level = head.predictor.shift;
      std::copy_n(head.predictor.coefficients.begin(), order, out.data.lpc.qlp_coeff);
  }
}

FLAC__EntropyCodingMethod FrameView::describe_residual(const flac::Residual& residual,
                                                       Storage& storage) {
  const flac::ResidualLayout& layout = residual.layout;
  storage.parameters.assign(residual.parameters.begin(), residual.parameters.end());
  storage.raw_bits.assign(residual.parameters.size(), 0);
  for (size_t partition = 0, escapes = 0; escapes < residual.escaped_widths.size(); ++partition) {
    if (residual.parameters[partition] == layout.escape()) {
      storage.raw_bits[partition] = residual.escaped_widths[escapes++];
    }
  }
  const auto order = static_cast<uint32_t>(layout.partition_order);
  storage.contents = {storage.parameters.data(), storage.raw_bits.data(), order};
  return {layout.parameter_bits == 4 ? FLAC__ENTROPY_CODING_METHOD_PARTITIONED_RICE
                                     : FLAC__ENTROPY_CODING_METHOD_PARTITIONED_RICE2,
          {{order, &storage.contents}}};
}

}  // namespace mochi::libflac
