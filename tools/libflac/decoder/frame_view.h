#pragma once

#include <array>
#include <vector>

#include "flac/decode/frame_samples.h"
#include "libflac/common/interface.h"

namespace mochi::libflac {

/// A decoded frame in libFLAC's form. It points into the decoder that it was taken from.
class FrameView {
 public:
  /// The caller fills in the number of its first sample.
  void set_header(const flac::FrameHeader& header, flac::Planes samples);
  /// `values` are the residuals, or verbatim samples. If null, they are those in `subframe`.
  void set_subframe(size_t channel, const flac::Subframe& subframe,
                    const int32_t* values = nullptr);

  FLAC__Frame frame{};
  flac::Planes planes;

 private:
  /// What a FLAC__Subframe points to.
  struct Storage {
    FLAC__EntropyCodingMethod_PartitionedRiceContents contents{};
    std::vector<uint32_t> parameters;
    std::vector<uint32_t> raw_bits;
    std::vector<int32_t> verbatim;
  };

  static FLAC__EntropyCodingMethod describe_residual(const flac::Residual& residual,
                                                     Storage& storage);

  std::array<Storage, FLAC__MAX_CHANNELS> storage_;
};

}  // namespace mochi::libflac
