#include <fmt/core.h>

#include <algorithm>

#include "analyze/analysis_report.h"
#include "metadata/text.h"
#include "report/quotient.h"
#include "report/words.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

Table parts_table(const Analysis& analysis) {
  Table table = {"Where the bits go", "<>>>", {"part", "bytes", "share", "bits/sample"}};
  for (size_t part = 0; part < kPartNames.size(); ++part) {
    const uint64_t bits = analysis.anatomy.bits[part];
    if (bits == 0) continue;
    table.rows.push_back(
        {std::string(kPartNames[part]), std::to_string((bits + 4) / 8),
         fmt::format("{:.2f}%", 100 * quotient(bits, 8 * analysis.bytes)),
         analysis.frames == 0 ? "-" : fmt::format("{:.3f}", quotient(bits, analysis.samples()))});
  }
  return table;
}

std::string commonest_values(const Choice& choice) {
  constexpr size_t kMostShown = 5;
  using Use = std::pair<std::string, uint64_t>;
  std::vector<Use> uses(choice.by_word.begin(), choice.by_word.end());
  for (const auto& [number, samples] : choice.by_number) {
    uses.emplace_back(std::to_string(number), samples);
  }
  std::ranges::stable_sort(uses, std::greater(), &Use::second);

  uint64_t total = 0;
  for (const Use& use : uses) total += use.second;
  std::string text;
  for (size_t i = 0; i < std::min(uses.size(), kMostShown); ++i) {
    text += fmt::format("{}{} ({:.1f}%)", i == 0 ? "" : ", ", uses[i].first,
                        100 * quotient(uses[i].second, total));
  }
  return uses.size() <= kMostShown ? text
                                   : text + ", " + counted(uses.size() - kMostShown, "other");
}

Table choices_table(const Anatomy& anatomy) {
  Table table = {"What the encoder chose", "<<", {"choice", "values (share of samples)"}};
  for (const Choice& choice : anatomy.choices) {
    table.rows.push_back({replaced(std::string(choice.name), "_", " "), commonest_values(choice)});
  }
  return table;
}

Table costs_table(const CodeCosts& costs) {
  Table table = {"The same residuals under each code, side information aside",
                 "<>>",
                 {"code", "bits/sample", "excess"}};
  const auto add = [&](const char* code, double bits) {
    table.rows.push_back(
        {code, fmt::format("{:.3f}", bits), fmt::format("{:.3f}", bits - costs.entropy)});
  };
  add("Rice, golden-ratio rule", costs.rice_golden_ratio);
  add("Rice, best parameter", costs.rice);
  add("Golomb, best divisor", costs.golomb);
  add("Huffman", costs.huffman);
  add("entropy", costs.entropy);
  table.notes = {
      fmt::format("The Rice code loses {:.3f} bits a sample: the Kullback-Leibler "
                  "divergence from what it assumes.",
                  costs.rice_divergence())};
  return table;
}

}  // namespace

std::vector<std::string> analysis_summary(const Analysis& analysis) {
  constexpr std::string_view kTypes[] = {"integer", "float", "A-law", "mu-law"};
  const AudioFormat& format = analysis.format;
  std::string size = size_text(analysis.bytes);
  if (analysis.was_encoded_here) {
    size =
        fmt::format("As {} at the default level: {}", analysis.is_flac ? "FLAC" : ".mochi", size);
  }
  if (analysis.frames > 0) {
    size += fmt::format(", ratio {:.3f}, {:.3f} bits a sample",
                        quotient(analysis.frames * format.frame_bytes(), analysis.bytes),
                        quotient(8 * analysis.bytes, analysis.samples()));
  }
  std::vector<std::string> lines = {
      fmt::format("{}, {} Hz, {}, {}-bit {}, {}", analysis.input_kind, format.rate,
                  counted(format.channels, "channel"), format.bits,
                  kTypes[static_cast<size_t>(format.type)],
                  time_text(analysis.frames, format.rate)),
      size};
  for (const Finding& finding : analysis.findings) lines.push_back(finding.text);
  return lines;
}

std::vector<Table> analysis_tables(const Analysis& analysis) {
  std::vector<Table> tables = {parts_table(analysis)};
  if (!analysis.anatomy.choices.empty()) tables.push_back(choices_table(analysis.anatomy));
  if (const auto costs = analysis.anatomy.costs.per_sample()) {
    tables.push_back(costs_table(*costs));
  }
  return tables;
}

std::string analysis_text(const Analysis& analysis) {
  std::string text = printable(analysis.file) + '\n';
  for (const std::string& line : analysis_summary(analysis)) text += "  " + printable(line) + '\n';
  for (const Table& table : analysis_tables(analysis)) text += '\n' + table.to_text();
  return text;
}

}  // namespace mochi::cli
