// The arithmetic behind `compare` and `analyze`, against plain definitions.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "analyze/anatomy.h"
#include "analyze/findings.h"
#include "compare/comparison.h"
#include "mochi/codes/golomb.h"
#include "mochi/codes/signed.h"
#include "report/labels.h"
#include "report/words.h"
#include "support/catch.h"

namespace mochi::cli {
namespace {

std::vector<int32_t> geometric_residuals(double ratio, size_t count) {
  std::mt19937 dice(1);
  std::vector<int32_t> residuals(count);
  for (int32_t& residual : residuals) {
    const double chance = (static_cast<double>(dice()) + 1) / 0x1p32;
    residual = codes::unfold(static_cast<uint32_t>(std::log(chance) / std::log(ratio)));
  }
  return residuals;
}

CodeCosts costs_of(std::span<const int32_t> partition) {
  ResidualCosts costs;
  costs.add_partition(partition);
  return costs.per_sample().value();
}

TEST_CASE("the Rice and Golomb costs are those of an exhaustive search", "[measure]") {
  const double ratio = GENERATE(0.1, 0.6, 0.9, 0.97, 0.985);
  const std::vector<int32_t> residuals = geometric_residuals(ratio, 200);
  const auto mean_length = [&](uint32_t divisor) {
    uint64_t bits = 0;
    for (const int32_t value : residuals) bits += codes::golomb_length(codes::fold(value), divisor);
    return static_cast<double>(bits) / 200;
  };
  double rice = mean_length(1);
  double golomb = rice;
  for (int parameter = 0; parameter < 32; ++parameter) {
    rice = std::min(rice, mean_length(1u << parameter));
  }
  for (uint32_t divisor = 1; divisor < 600; ++divisor) {
    golomb = std::min(golomb, mean_length(divisor));
  }
  CHECK(costs_of(residuals).rice == Approx(rice));
  CHECK(costs_of(residuals).golomb == Approx(golomb));
}

TEST_CASE("a geometric source costs what theory says, at any scale", "[measure]") {
  const double ratio = GENERATE(0.3, 0.98, 0.99999);
  const CodeCosts costs = costs_of(geometric_residuals(ratio, 50'000));
  const double entropy = -std::log2(1 - ratio) - ratio / (1 - ratio) * std::log2(ratio);
  CHECK(costs.entropy == Approx(entropy).margin(0.03));
  CHECK(costs.entropy <= costs.huffman);
  CHECK(costs.huffman <= costs.rice);
  CHECK(costs.golomb <= costs.rice);
  CHECK(costs.rice <= costs.rice_golden_ratio);
}

TEST_CASE("a few large residuals do not pass for a low entropy", "[measure]") {
  const CodeCosts sparse = costs_of(geometric_residuals(0.99999, 64));
  CHECK(sparse.entropy == Approx(18.05).margin(0.5));
  CHECK(costs_of(std::vector{INT32_MIN, INT32_MAX, 0}).rice == Approx(98.0 / 3));
}

TEST_CASE("the timeline keeps every bit, in a fixed number of stretches", "[measure]") {
  Timeline timeline(uint64_t{1} << 36);
  timeline.add(uint64_t{1} << 35, 1000);
  timeline.add(uint64_t{1} << 35, 3000);
  const std::span<const double> bits = timeline.bits();
  CHECK(bits.size() == Timeline(1).bits().size());
  CHECK(std::accumulate(bits.begin(), bits.end(), 0.0) == Approx(4000));
  CHECK(bits.back() == Approx(3 * bits.front()));
}

template <class Sample>
std::string findings_in(const std::vector<Sample>& samples, const AudioFormat& format) {
  SampleSurvey survey(format);
  survey.add({reinterpret_cast<const uint8_t*>(samples.data()), samples.size() * sizeof(Sample)});
  std::string text;
  for (const Finding& finding : survey.findings()) text += finding.text;
  return text;
}

TEST_CASE("the survey finds what holds nothing, and nothing else", "[measure]") {
  const AudioFormat mono = {1000, 1, 16};
  const AudioFormat singles = {1000, 1, 32, SampleType::kFloat};
  const AudioFormat doubles = {1000, 1, 64, SampleType::kFloat};
  CHECK(findings_in<int16_t>({1, 0, -2}, mono).empty());
  CHECK(findings_in<int16_t>({256, -512}, mono) ==
        "This 16-bit audio is really 8-bit: every sample ends in 8 zero bits.");
  CHECK(findings_in<int16_t>({1, 1, 1, 1, 0, /**/ 3, 5, 3, 5, 0}, {1000, 5, 16}) ==
        "Channels 1 and 3 are identical.Channels 2 and 4 are identical."
        "Channel 5 is silent throughout.");
  CHECK(findings_in<float>({-1, 0x1p-15f, 0.5}, singles) ==
        "These floating-point samples are really 16-bit integers.");
  CHECK(findings_in<float>({0.001f, 0.5}, singles).empty());
  CHECK(findings_in<float>({NAN, 0.5}, singles).empty());
  CHECK(findings_in<double>({0.001f, 1e30f}, doubles) ==
        "These 64-bit floating-point samples are really 32-bit.");
  CHECK(findings_in<double>({1e308, 5e-324}, doubles).empty());
  CHECK(findings_in<float>({0.0f, -0.0f}, singles) == "All of the audio is digital silence.");

  std::vector<int16_t> pause(100, 1);
  std::fill_n(pause.begin() + 10, 25, 0);
  CHECK(findings_in(pause, mono) == "25.0% of the audio is digital silence (0:00.025).");
}

Result packed(uint64_t bytes, double encode_seconds, double decode_seconds) {
  return {{1000, 500, bytes, encode_seconds, decode_seconds}};
}

TEST_CASE("totals compare the same files", "[measure]") {
  const Result refused = {{1000, 500}, Verdict::kRefused};
  const Result changed = {{1000, 500, 1, 1, 1}, Verdict::kChanged};
  const std::vector<Setting> settings(3);
  const std::vector<FileResults> files = {{"a", {packed(600, 1, 1), packed(500, 1, 1), refused}},
                                          {"b", {packed(100, 1, 1), refused, changed}}};
  const Standings standings = rank(settings, files);
  CHECK(standings.common_files == 1);
  CHECK(standings.rows[0].total.value().output_bytes == 500);
  CHECK(standings.rows[0].failures == "refused 1 file");
  CHECK(standings.rows[1].total.value().output_bytes == 600);
  CHECK(!standings.rows[2].total);
  CHECK(standings.rows[2].failures == "refused 1 file and changed the audio of 1 file");
}

TEST_CASE("a setting is marked unless another is smaller and faster", "[measure]") {
  const std::vector<Setting> settings(3);
  const std::vector<FileResults> files = {
      {"a", {packed(400, 9, 2), packed(500, 1, 3), packed(600, 2, 1)}}};
  std::string marks;
  for (const Standing& row : rank(settings, files).rows) {
    marks += {row.unbeaten_at_encoding ? 'E' : '-', row.unbeaten_at_decoding ? 'D' : '-'};
  }
  CHECK(marks == "EDE--D");
}

TEST_CASE("labels of points in one place keep clear of each other", "[measure]") {
  const Box frame = {0, 0, 380, 360};
  const std::vector<Label> labels(15, {{375, 5}, "normal"});
  const std::vector<Box> boxes = place_labels(labels, frame);
  REQUIRE(boxes.size() == labels.size());
  for (size_t i = 0; i < boxes.size(); ++i) {
    CHECK(frame.contains(boxes[i]));
    for (size_t j = 0; j < i; ++j) CHECK(!boxes[i].overlaps(boxes[j]));
  }
}

TEST_CASE("commands are split at spaces outside quotes", "[measure]") {
  CHECK(split_command(R"( a  'b "c'd "" $x;)") ==
        std::vector<std::string>{"a", "b \"cd", "", "$x;"});
  CHECK_THROWS_AS(split_command("a 'b"), Error);
}

}  // namespace
}  // namespace mochi::cli
