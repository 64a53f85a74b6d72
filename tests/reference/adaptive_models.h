// docs/format-adaptive.md: the parts that learn. Names are those of the page.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace mochi::reference {

using Sixteen = std::array<float, 16>;

class Lattice {
 public:
  Lattice(size_t rows, uint32_t window, uint32_t weight_shift, size_t channels);

  void predict(size_t channel);
  void update(size_t channel, float input, float error);

  Sixteen P{};

 private:
  struct Stage {
    float kf, kb, F, Q;
  };

  void restart();

  size_t rows_;
  float decay_;
  float growth_;
  float mean_rate_;
  float mean_ = 1;
  Sixteen U_{};
  std::vector<float> b_;
  std::vector<std::vector<Stage>> stages_;
};

class Mixer {
 public:
  explicit Mixer(uint32_t drift_shift);

  float mix(const Sixteen& inputs);
  void update(const Sixteen& inputs, float error, float scale);

 private:
  void restart();

  float drift_;
  Sixteen w_{};
  std::array<Sixteen, 16> C_{};
};

class ScaleModel {
 public:
  float predict();
  void update(float error);
  void tell(float error);

 private:
  void move_means(float a, size_t first, size_t last);

  std::array<float, 9> m_ = {16, 16, 16, 16, 16, 16, 16, 16, 16};
  std::array<float, 8> w_ = {0, 0.25, 0.5, 0.75, 1, 0.25, 0, 0};
  std::array<float, 8> d_{};
  float scale_ = 0;
};

class Shape {
 public:
  Shape() { refresh(); }

  double cumulative(double z) const;
  void update(double z);

 private:
  void refresh();

  std::array<int64_t, 128> count_{};
  std::array<int64_t, 129> below_{};
  uint64_t updates_ = 0;
};

}  // namespace mochi::reference
