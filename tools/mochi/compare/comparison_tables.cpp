#include <fmt/core.h>

#include <algorithm>

#include "compare/comparison_report.h"
#include "report/words.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

std::string speed_cell(double speed, bool is_unbeaten) {
  return fmt::format("{}{:.{}f}", is_unbeaten ? "* " : "", speed, speed < 10 ? 2 : 1);
}

std::vector<std::string> standing_cells(const Standing& row) {
  if (!row.total) return {row.setting->name(), "-", "-", "-", "-", "-", "-", row.failures};
  const Figures& total = *row.total;
  const std::optional<double> bits = total.bits_per_sample();
  return {row.setting->name(),
          std::to_string(total.output_bytes),
          fmt::format("{:.2f}%", total.percent()),
          fmt::format("{:.3f}", total.ratio()),
          bits ? fmt::format("{:.3f}", *bits) : "-",
          speed_cell(total.encode_speed(), row.unbeaten_at_encoding),
          speed_cell(total.decode_speed(), row.unbeaten_at_decoding),
          row.failures};
}

Table standings_table(const std::string& subject, const Standings& standings) {
  Table table = {
      subject + ", " + size_text(standings.common_bytes),
      "<>>>>>><",
      {"setting", "bytes", "size", "ratio", "bits/sample", "encode MB/s", "decode MB/s", ""}};
  for (const Standing& row : standings.rows) table.rows.push_back(standing_cells(row));
  return table;
}

std::string note_on_threads(const Comparison& comparison) {
  std::vector<std::string> single;
  for (const Setting& setting : comparison.settings) {
    if (!setting.uses_threads && std::ranges::count(single, setting.codec) == 0) {
      single.push_back(setting.codec);
    }
  }
  const std::string note = "Whole programs were timed, on " + counted(comparison.threads, "thread");
  if (comparison.threads == 1 || single.empty()) return note + ".";
  return note + ", but " + listed(single) + " encoded on only one.";
}

Table totals_table(const Comparison& comparison) {
  const size_t files = comparison.files.size();
  const Standings standings = rank(comparison.settings, comparison.files);
  Table table = standings_table(
      files == 1 ? comparison.files[0].name : "Total of " + counted(standings.common_files, "file"),
      standings);
  table.notes = {"* No other setting is both smaller and faster.", note_on_threads(comparison)};
  if (standings.common_files < files) {
    table.notes.push_back(fmt::format("Every total leaves out the {} that some setting failed on.",
                                      counted(files - standings.common_files, "file")));
  }
  return table;
}

}  // namespace

std::vector<Table> comparison_tables(const Comparison& comparison, bool each_file) {
  std::vector<Table> tables;
  if (each_file && comparison.files.size() > 1) {
    for (const FileResults& file : comparison.files) {
      tables.push_back(standings_table(file.name, rank(comparison.settings, {&file, 1})));
    }
  }
  tables.push_back(totals_table(comparison));
  return tables;
}

}  // namespace mochi::cli
