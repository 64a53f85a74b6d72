#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace mochi::dense::adaptive {

/// Predicts the size of a channel's next error. Its logarithm is a learnt linear function of the
/// logarithms of mean errors over several spans, in this channel and in the one coded before it.
class ScaleModel {
 public:
  ScaleModel() { means_.fill(kFirstMean); }

  float predict() {
    std::array<float, kMeans> logs;
    for (size_t i = 0; i < kMeans; ++i) logs[i] = rough_log2(means_[i]);
    // Steps between neighbouring spans are nearly uncorrelated, which suits gradient descent.
    for (size_t i = 0; i < kFeatures; ++i) features_[i] = logs[i] - logs[i + 1];
    features_[kOwnMeans - 1] = kBias;  // In place of the step from one channel to the other.
    std::array<float, kFeatures / 2> terms;
    for (size_t i = 0; i < terms.size(); ++i) {
      terms[i] = weights_[i] * features_[i] + weights_[i + 4] * features_[i + 4];
    }
    const float log = logs[kOwnMeans - 1] + ((terms[0] + terms[2]) + (terms[1] + terms[3]));
    scale_ = rough_exp2(std::clamp(log, kLeastLog, kMostLog));
    return scale_;
  }

  void update(float error) {
    const float size = std::abs(error) + kLeastError;
    // The gradient of the likelihood of Student's t, on which an outlier has a bounded effect.
    const float square = size * size;
    const float expected = scale_ * scale_;
    const float step = kLearningRate * (square - expected) / (square + 8 * expected);
    for (size_t i = 0; i < kFeatures; ++i) weights_[i] += step * features_[i];
    for (size_t i = 0; i < kOwnMeans; ++i) follow(i, size);
  }

  /// Takes the error of the sample that is coded just before this channel's next one.
  void note_neighbour(float error) {
    for (size_t i = kOwnMeans; i < kMeans; ++i) follow(i, std::abs(error) + kLeastError);
  }

 private:
  static constexpr size_t kFeatures = 8;
  static constexpr size_t kMeans = kFeatures + 1;
  static constexpr size_t kOwnMeans = 6;
  static constexpr std::array<float, kMeans> kRates = {0x1p-1f, 0x1p-3f,  0x1p-4f, 0x1p-6f,
                                                       0x1p-8f, 0x1p-10f,  // This channel's.
                                                       0x1p-1f, 0x1p-4f,  0x1p-7f};
  static constexpr int32_t kBitsOfOne = std::bit_cast<int32_t>(1.f);
  static constexpr float kFirstMean = 16;
  static constexpr float kLeastLog = -6;
  static constexpr float kMostLog = 32;
  static constexpr float kBias = 0.5f;
  static constexpr float kLearningRate = 0x1p-5f;
  static constexpr float kLeastError = 0x1p-6f;

  /// A float's bits are its logarithm, drawn as straight lines between the powers of two.
  static float rough_log2(float value) {
    return static_cast<float>(std::bit_cast<int32_t>(value) - kBitsOfOne) * 0x1p-23f;
  }
  static float rough_exp2(float log) {
    return std::bit_cast<float>(static_cast<int32_t>(log * 0x1p23f) + kBitsOfOne);
  }

  void follow(size_t mean, float size) { means_[mean] += kRates[mean] * (size - means_[mean]); }

  std::array<float, kMeans> means_;
  std::array<float, kFeatures> features_{};
  std::array<float, kFeatures> weights_ = {0, 0.25f, 0.5f, 0.75f, 1, 0.25f, 0, 0};
  float scale_ = 1;
};

}  // namespace mochi::dense::adaptive
