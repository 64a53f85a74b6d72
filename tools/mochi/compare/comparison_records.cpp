#include "compare/comparison_report.h"
#include "metadata/text.h"
#include "report/words.h"
#include "system/json.h"

namespace mochi::cli {
namespace {

/// The CSV is made from this too, so that the two cannot disagree.
Json record_of(const std::string& file, const Setting& setting, const Result& result) {
  const Figures& figures = result.figures;
  const bool encoded = result.was_encoded();
  const std::optional<double> bits = figures.bits_per_sample();
  return {{"file", file},
          {"codec", setting.codec},
          {"format", setting.format},
          {"options", setting.options},
          {"input_bytes", figures.input_bytes},
          {"output_bytes", encoded ? Json(figures.output_bytes) : Json()},
          {"ratio", encoded ? Json(figures.ratio()) : Json()},
          {"bits_per_sample", encoded && bits ? Json(*bits) : Json()},
          {"encode_mb_s", encoded ? Json(figures.encode_speed()) : Json()},
          {"decode_mb_s", result.was_decoded() ? Json(figures.decode_speed()) : Json()},
          {"verified", result.is_verified()}};
}

bool starts_formula(std::string_view text) {
  const size_t first = text.find_first_not_of(' ');
  return first != std::string_view::npos && text.find_first_of("=+-@") == first;
}

/// A spreadsheet evaluates even a quoted cell that looks like a formula. Each prefix keeps the
/// meaning: "./" still names the file, and no command line minds a space before its options.
std::string csv_text(const std::string& key, const std::string& text) {
  std::string cell = printable(text);
  if (starts_formula(cell)) cell.insert(0, key == "file" ? "./" : key == "options" ? " " : "'");
  return '"' + replaced(cell, "\"", "\"\"") + '"';
}

std::string csv_line(const Json& record) {
  std::string line;
  for (const auto& field : record.items()) {
    const Json& value = field.value();
    if (!line.empty()) line += ',';
    if (value.is_null()) continue;
    line += value.is_string() ? csv_text(field.key(), value.get<std::string>()) : value.dump();
  }
  return line + '\n';
}

std::string records_as(std::string (*line_of)(const Json&), std::span<const Setting> settings,
                       const FileResults& file) {
  std::string lines;
  for (size_t i = 0; i < settings.size(); ++i) {
    lines += line_of(record_of(file.name, settings[i], file.results[i]));
  }
  return lines;
}

}  // namespace

std::string json_records(std::span<const Setting> settings, const FileResults& file) {
  return records_as(json_line, settings, file);
}

std::string csv_records(std::span<const Setting> settings, const FileResults& file) {
  return records_as(csv_line, settings, file);
}

std::string csv_header() {
  const Json blank = record_of("", {}, {{}, Verdict::kRefused});
  std::string line;
  for (const auto& field : blank.items()) line += (line.empty() ? "" : ",") + field.key();
  return line + '\n';
}

}  // namespace mochi::cli
