#pragma once

#include <cstdint>

namespace mochi::flac {

/// The first thing that is wrong with what should be a frame.
enum class FrameFault : uint8_t {
  kNone,
  kCutShort,  ///< The bytes end within it. With more of them it may prove sound.
  kNoSyncCode,
  kMalformedHeader,
  kReservedHeader,  ///< Its CRC-8 holds, but it has a reserved value or needs a missing STREAMINFO.
  kMalformedSubframe,
  kReservedSubframe,
  kAllBitsWasted,
  kPredictorTooLong,
  kForbiddenPredictor,
  kReservedResidual,
  kPartitionsDoNotFit,
  kResidualTooLarge,
  kWrongCrc,
  kSampleTooLarge,
};

constexpr const char* describe(FrameFault fault) {
  switch (fault) {
    case FrameFault::kNone: break;
    case FrameFault::kCutShort: return "the data ends too early";
    case FrameFault::kNoSyncCode:
    case FrameFault::kMalformedHeader:
    case FrameFault::kReservedHeader: return "a frame header is missing or damaged";
    case FrameFault::kMalformedSubframe:
    case FrameFault::kReservedSubframe: return "a subframe has a reserved type";
    case FrameFault::kAllBitsWasted: return "a subframe wastes all its bits";
    case FrameFault::kPredictorTooLong: return "a predictor is longer than its block";
    case FrameFault::kForbiddenPredictor: return "a predictor has a forbidden precision or shift";
    case FrameFault::kReservedResidual: return "a residual has a reserved coding method";
    case FrameFault::kPartitionsDoNotFit: return "a residual's partitions do not fit its block";
    case FrameFault::kResidualTooLarge: return "a Rice code exceeds 32 bits";
    case FrameFault::kWrongCrc: return "a frame fails its CRC";
    case FrameFault::kSampleTooLarge: return "a sample exceeds the bit depth";
  }
  return "the frame is sound";
}

}  // namespace mochi::flac
