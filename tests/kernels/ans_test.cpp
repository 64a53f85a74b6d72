// The residual code of .mochi's stored method, on every tier.
#include <algorithm>
#include <cstdlib>
#include <optional>
#include <random>
#include <vector>

#include "base/buffer.h"
#include "base/bytes.h"
#include "dense/stored/ans_tables.h"
#include "kernels/kernels.h"
#include "mochi/codes/signed.h"
#include "support/catch.h"
#include "support/difference.h"

namespace mochi::test {
namespace {

/// A row of residuals, and its stream.
struct CodedRow {
  /// The values swell up to `bits` bits and fade again, and a few are far larger than the rest.
  CodedRow(size_t pair_count, int bits, uint32_t seed)
      : pairs(pair_count), model(&dense::ans_model(seed % dense::kResidualShapes)) {
    std::mt19937 dice(seed);
    rule = {static_cast<int>(seed % 4), static_cast<int>(15 - seed % 11), {}};
    for (uint64_t& start : rule.starts) start = uint64_t{1} << (10 + dice() % (bits + 6));
    values.resize(2 * pairs * kernels::kAnsLanes);
    for (size_t i = 0; i < values.size(); ++i) {
      const int swell = std::abs(static_cast<int>(i / 70 % (2 * bits)) - bits);
      values[i] = uint64_t{dice()} >> (32 - (dice() % 200 == 0 ? bits : swell));
    }
    bytes = Buffer<uint8_t>(encode(kernels::available()[0]));
  }

  Bytes encode(const kernels::Kernels& tier) const {
    Bytes contexts(values.size() / 2);
    tier.ans.find_contexts(values.data(), pairs, rule, contexts.data());
    Buffer<uint8_t> room((values.size() + 2) * kernels::kMaxAnsValueBytes);
    return {tier.ans.encode(values.data(), pairs, contexts.data(), *model, room.end()), room.end()};
  }

  std::vector<int32_t> residuals() const {
    std::vector<int32_t> unfolded;
    for (const uint32_t value : values) unfolded.push_back(codes::unfold(value));
    return unfolded;
  }

  size_t pairs;
  const kernels::AnsModel* model;
  kernels::ScaleRule rule{};
  Buffer<uint32_t> values;
  Buffer<uint8_t> bytes;
};

/// Nothing for a row that is invalid, or that ends before its bytes do.
using DecodedRows = std::vector<std::optional<std::vector<int32_t>>>;

DecodedRows decode_rows(const kernels::Kernels& tier, const std::vector<CodedRow>& rows) {
  DecodedRows decoded(rows.size());
  std::vector<kernels::AnsStream> streams;
  for (size_t i = 0; i < rows.size(); ++i) {
    const CodedRow& row = rows[i];
    int32_t* const residuals = decoded[i].emplace(row.values.size()).data();
    streams.push_back({row.bytes, row.pairs, row.rule, row.model, residuals});
  }
  tier.ans.decode(streams);
  for (size_t i = 0; i < rows.size(); ++i) {
    if (streams[i].size != rows[i].bytes.size()) decoded[i].reset();
  }
  return decoded;
}

std::vector<CodedRow> coded_rows(size_t count, int bits) {
  std::vector<CodedRow> rows;
  for (uint32_t i = 0; i < count; ++i) rows.emplace_back(701 - 9 * i, bits, 3 * bits + i);
  return rows;
}

TEST_CASE("ANS gives the same bytes on every tier, and gives back values of any size") {
  // Vectors decode whole batches of values up to 15 bits, and some stretches of larger ones.
  const int bits = GENERATE(2, 9, 15, 16, 18, 32);
  const std::vector<CodedRow> rows = coded_rows(2 * kernels::kAnsBatch + 1, bits);
  for (const kernels::Kernels& tier : kernels::available()) {
    const DecodedRows decoded = decode_rows(tier, rows);
    for (size_t i = 0; i < rows.size(); ++i) {
      CAPTURE(tier.name, bits, i);
      CHECK(std::ranges::equal(rows[i].encode(tier), rows[i].bytes));
      REQUIRE(decoded[i]);
      CHECK(difference(*decoded[i], rows[i].residuals()) == "");
    }
  }
}

TEST_CASE("ANS finds a damaged stream alike on every tier, and spares the rest of its batch") {
  std::mt19937 dice(1);
  for (size_t round = 0; round < 60; ++round) {
    std::vector<CodedRow> rows = coded_rows(kernels::kAnsBatch, 12);
    const size_t victim = dice() % rows.size();
    Buffer<uint8_t>& bytes = rows[victim].bytes;
    const size_t at = round < 3 ? 0 : dice() % (bytes.size() - 8);
    const bool is_cut = round % 3 == 0;
    if (is_cut) {
      bytes.resize(at);
    } else {
      std::fill_n(&bytes[at], 8, round % 3 == 1 ? 0 : 255);
    }

    const DecodedRows expected = decode_rows(kernels::available()[0], rows);
    CAPTURE(round);
    if (is_cut) CHECK_FALSE(expected[victim]);
    for (size_t i = 0; i < rows.size(); ++i) {
      if (i != victim) CHECK((expected[i] == rows[i].residuals()));
    }
    for (const kernels::Kernels& tier : kernels::available()) {
      CHECK((decode_rows(tier, rows) == expected));
    }
  }
}

}  // namespace
}  // namespace mochi::test
