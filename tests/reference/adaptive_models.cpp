#include "reference/adaptive_models.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mochi::reference {
namespace {

constexpr int32_t kBitsOfOne = 0x3F800000;
constexpr uint64_t kBinWidth = uint64_t{1} << 48;

float half_to_the(uint32_t power) { return 1 / static_cast<float>(uint64_t{1} << power); }

template <size_t kSize>
float dot(const std::array<float, kSize>& a, const std::array<float, kSize>& b) {
  float t[kSize];
  for (size_t i = 0; i < kSize; ++i) t[i] = a[i] * b[i];
  for (size_t half = kSize / 2; half > 0; half /= 2) {
    for (size_t i = 0; i < half; ++i) t[i] += t[i + half];
  }
  return t[0];
}

uint64_t place_of(double z) {
  const uint64_t place =
      std::bit_cast<uint64_t>(1 + 0.5 * std::abs(z)) - std::bit_cast<uint64_t>(1.0);
  return std::min(place, (uint64_t{1} << 55) - 1);
}

}  // namespace

Lattice::Lattice(size_t rows, uint32_t window, uint32_t weight_shift, size_t channels)
    : rows_(rows),
      decay_(1 - 1 / static_cast<float>(window)),
      growth_(1 / decay_),
      mean_rate_(half_to_the(weight_shift)),
      stages_(channels) {
  restart();
}

void Lattice::restart() {
  b_.assign(16 * rows_, 0);
  for (std::vector<Stage>& stages : stages_) stages.assign(16 * rows_, {0, 0, mean_, 1 / mean_});
  P = U_ = {};
}

void Lattice::predict(size_t channel) {
  const Stage* stages = stages_[channel].data();
  const float* b = b_.data();
  for (size_t l = 0; l < 16; ++l) {
    float p = 0;
    float u = 0;
    for (size_t s = l * rows_; s < (l + 1) * rows_; ++s) {
      p += stages[s].kf * b[s];
      u += b[s] * (b[s] * stages[s].Q);
    }
    P[l] = p;
    U_[l] = u;
  }
  for (size_t reach = 1; reach <= 8; reach *= 2) {
    for (size_t l = 15; l >= reach; --l) {
      P[l] += P[l - reach];
      U_[l] += U_[l - reach];
    }
  }
  if (!(U_[15] < 0x1p80f && std::abs(P[15]) < 0x1p48f)) restart();
}

void Lattice::update(size_t channel, float input, float error) {
  Stage* stages = stages_[channel].data();
  float* b = b_.data();
  mean_ += mean_rate_ * ((std::abs(error) + 0.5f) - mean_);
  float next_b = input;
  for (size_t l = 0; l < 16; ++l) {
    float f = input - (l > 0 ? P[l - 1] : 0);
    float v = mean_ + (l > 0 ? U_[l - 1] : 0);
    for (size_t s = l * rows_; s < (l + 1) * rows_; ++s) {
      auto& [kf, kb, F, Q] = stages[s];
      const float gain = b[s] * Q;
      const float next_v = v + b[s] * gain;
      const float next_f = f - kf * b[s];
      const float out = b[s] - kb * f;
      const float weighted = (1 / v) * f;
      F = decay_ * F + (weighted * f + 0x1p-30f);
      Q = Q * growth_ * (v * (1 / next_v));
      if (Q > 0x1p24f) Q = 0x1p24f;
      kf += gain * (1 / next_v) * next_f;
      kb += weighted * out / F;
      f = next_f;
      v = next_v;
      b[s] = next_b;
      next_b = out;
    }
  }
}

Mixer::Mixer(uint32_t drift_shift) : drift_(half_to_the(drift_shift)) { restart(); }

void Mixer::restart() {
  w_ = {};
  C_ = {};
  for (size_t i = 0; i < 16; ++i) C_[i][i] = 0x1p-6f;
}

float Mixer::mix(const Sixteen& inputs) {
  const float mixed = dot(w_, inputs);
  if (std::abs(mixed) < 0x1p48f) return mixed;
  restart();
  return 0;
}

void Mixer::update(const Sixteen& inputs, float error, float scale) {
  const float noise = (scale * scale + 0.125f) + 0.125f * (error * error);
  Sixteen g;
  for (size_t i = 0; i < 16; ++i) g[i] = dot(C_[i], inputs);
  const float variance = noise + dot(g, inputs);
  const float r = 1 / std::sqrt(variance);
  for (float& gain : g) gain = gain * r;
  for (size_t i = 0; i < 16; ++i) {
    w_[i] += g[i] * (error * r);
    for (size_t j = 0; j < 16; ++j) C_[i][j] = C_[i][j] - g[i] * g[j];
    C_[i][i] += drift_;
  }
  if (!(variance > 0.5f * noise && variance < 0x1p100f)) restart();
}

float ScaleModel::predict() {
  std::array<float, 9> L;
  for (size_t i = 0; i < 9; ++i) {
    L[i] = static_cast<float>(std::bit_cast<int32_t>(m_[i]) - kBitsOfOne) * 0x1p-23f;
  }
  for (size_t i = 0; i < 8; ++i) d_[i] = L[i] - L[i + 1];
  d_[5] = 0.5;
  const float y = std::min(std::max(L[5] + dot(w_, d_), -6.0f), 32.0f);
  return scale_ = std::bit_cast<float>(static_cast<int32_t>(y * 0x1p23f) + kBitsOfOne);
}

void ScaleModel::update(float error) {
  const float a = std::abs(error) + 0x1p-6f;
  const float step = 0x1p-5f * (a * a - scale_ * scale_) / (a * a + 8 * (scale_ * scale_));
  for (size_t i = 0; i < 8; ++i) w_[i] += step * d_[i];
  move_means(a, 0, 5);
}

void ScaleModel::tell(float error) { move_means(std::abs(error) + 0x1p-6f, 6, 8); }

void ScaleModel::move_means(float a, size_t first, size_t last) {
  static constexpr float kRates[] = {0x1p-1f,  0x1p-3f, 0x1p-4f, 0x1p-6f, 0x1p-8f,
                                     0x1p-10f, 0x1p-1f, 0x1p-4f, 0x1p-7f};
  for (size_t i = first; i <= last; ++i) m_[i] += kRates[i] * (a - m_[i]);
}

void Shape::refresh() {
  int64_t prior = 4096;
  for (size_t i = 0; i < 128; ++i) {
    below_[i + 1] = below_[i] + count_[i] + prior;
    prior -= prior / 8;
  }
  if (below_[128] > 1 << 24) {
    for (int64_t& count : count_) count -= count / 4;
  }
}

double Shape::cumulative(double z) const {
  const uint64_t place = place_of(z);
  const size_t i = place / kBinWidth;
  const double mass =
      below_[i] + static_cast<double>(place % kBinWidth) * 0x1p-48 * (below_[i + 1] - below_[i]);
  const double half = mass * (0.5 / below_[128]);
  return z < 0 ? 0.5 - half : 0.5 + half;
}

void Shape::update(double z) {
  count_[place_of(z) / kBinWidth] += 256;
  if (++updates_ % 64 == 0) refresh();
}

}  // namespace mochi::reference
