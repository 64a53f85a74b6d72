// Every tier shares these loops, so they are compared with the definitions and not with each other.
#include <random>
#include <vector>

#include "kernels/kernels.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("a lone subframe's Rice codes are read up to a long one, or nearly to the end") {
  const int parameter = GENERATE(0, 1, 5, 14, 22, 26);
  std::mt19937 random(parameter);
  std::vector<int32_t> values(300);
  std::vector<uint64_t> starts;
  codes::BitWriter out;
  out.write(0, 3);
  for (size_t i = 0; i < values.size(); ++i) {
    const uint32_t quotient = i == 200 ? 60 : random() % (i % 10 == 0 ? 25 : 3);
    const auto folded = static_cast<uint32_t>(quotient << parameter | random() % (1u << parameter));
    values[i] = codes::unfold(folded);
    starts.push_back(out.bits_written());
    codes::write_rice(out, folded, parameter);
  }
  const std::vector<uint8_t> bytes = out.take();
  for (const kernels::Kernels& tier : kernels::available()) {
    for (const size_t first : {0, 201}) {
      CAPTURE(tier.name, parameter, first);
      std::vector<int32_t> read(values.size() - first);
      uint64_t position = starts[first];
      read.resize(tier.subframe.read_rice(bytes, position, parameter, read));
      CHECK((first == 0 ? read.size() == 200 : position / 8 + 8 > bytes.size()));
      CHECK(position == starts.at(first + read.size()));
      CHECK(std::equal(read.begin(), read.end(), &values[first]));
    }
  }
}

TEST_CASE("a lone subframe is restored at every order and length") {
  std::mt19937 random(1);
  for (int order = 0; order <= kernels::kMaxOrder; ++order) {
    kernels::Predictor predictor = {order, order == 0 ? 0 : static_cast<int>(random() % 16), {}};
    for (int j = 0; j < order; ++j) predictor.coefficients[j] = static_cast<int16_t>(random()) / 2;
    std::vector<int32_t> stored(order + (order % 2 == 0 ? 100 : random() % 4));
    for (int32_t& value : stored) value = static_cast<int32_t>(random());
    std::vector<int32_t> expected = stored;
    for (size_t n = order; n < expected.size(); ++n) {
      int64_t sum = 0;
      for (int j = 0; j < order; ++j) {
        sum += int64_t{predictor.coefficients[j]} * expected[n - 1 - j];
      }
      expected[n] = static_cast<int32_t>(stored[n] + (sum >> predictor.shift));
    }
    for (const kernels::Kernels& tier : kernels::available()) {
      CAPTURE(tier.name, order);
      std::vector<int32_t> samples = stored;
      tier.subframe.restore(predictor, stored.data() + order, samples);
      CHECK(samples == expected);
    }
  }
}

}  // namespace
}  // namespace mochi::test
