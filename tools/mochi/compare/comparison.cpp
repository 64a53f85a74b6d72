#include "compare/comparison.h"

#include <algorithm>
#include <numeric>

#include "report/words.h"

namespace mochi::cli {
namespace {

using FileList = std::vector<const FileResults*>;

size_t count_verdicts(std::span<const FileResults> files, size_t setting, Verdict verdict) {
  return std::ranges::count(files, verdict,
                            [&](const FileResults& file) { return file.results[setting].verdict; });
}

/// Narrows the files by one setting after another, starting with those that handled the most.
FileList common_files(size_t settings, std::span<const FileResults> files) {
  std::vector<size_t> order(settings);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t setting) {
    return count_verdicts(files, setting, Verdict::kVerified);
  });
  FileList common;
  for (const FileResults& file : files) common.push_back(&file);
  for (const size_t setting : order) {
    FileList fewer = common;
    std::erase_if(fewer, [&](const auto* file) { return !file->results[setting].is_verified(); });
    if (!fewer.empty()) common = std::move(fewer);
  }
  return common;
}

std::optional<Figures> total_of(const FileList& files, size_t setting) {
  std::optional<Figures> total;
  for (const FileResults* file : files) {
    if (!file->results[setting].is_verified()) return std::nullopt;
    total = total.value_or(Figures()) += file->results[setting].figures;
  }
  return total;
}

std::string failures_of(std::span<const FileResults> files, size_t setting) {
  std::vector<std::string> failures;
  for (const Verdict verdict : {Verdict::kRefused, Verdict::kUndecodable, Verdict::kChanged}) {
    if (const size_t count = count_verdicts(files, setting, verdict); count > 0) {
      failures.push_back(std::string(verb_of(verdict)) + " " + counted(count, "file"));
    }
  }
  return listed(failures);
}

bool is_unbeaten(const Figures& own, std::span<const Standing> rows, double Figures::*seconds) {
  return std::ranges::none_of(rows, [&](const Standing& row) {
    if (!row.total) return false;
    const Figures& rival = *row.total;
    return rival.output_bytes <= own.output_bytes && rival.*seconds <= own.*seconds &&
           (rival.output_bytes < own.output_bytes || rival.*seconds < own.*seconds);
  });
}

}  // namespace

Figures& Figures::operator+=(const Figures& more) {
  input_bytes += more.input_bytes;
  samples += more.samples;
  output_bytes += more.output_bytes;
  encode_seconds += more.encode_seconds;
  decode_seconds += more.decode_seconds;
  return *this;
}

double Figures::ratio() const {
  return static_cast<double>(input_bytes) / static_cast<double>(output_bytes);
}

std::optional<double> Figures::bits_per_sample() const {
  if (samples == 0) return std::nullopt;
  return 8 * static_cast<double>(output_bytes) / static_cast<double>(samples);
}

Standings rank(std::span<const Setting> settings, std::span<const FileResults> files) {
  const FileList common = common_files(settings.size(), files);
  Standings standings = {{}, common.size()};
  for (const FileResults* file : common) {
    standings.common_bytes += file->results[0].figures.input_bytes;
  }
  for (size_t i = 0; i < settings.size(); ++i) {
    standings.rows.push_back(
        {.setting = &settings[i], .total = total_of(common, i), .failures = failures_of(files, i)});
  }
  for (Standing& row : standings.rows) {
    if (!row.total) continue;
    row.unbeaten_at_encoding = is_unbeaten(*row.total, standings.rows, &Figures::encode_seconds);
    row.unbeaten_at_decoding = is_unbeaten(*row.total, standings.rows, &Figures::decode_seconds);
  }
  std::ranges::stable_sort(standings.rows, {}, [](const Standing& row) {
    return row.total ? row.total->output_bytes : UINT64_MAX;
  });
  return standings;
}

std::string_view verb_of(Verdict verdict) {
  constexpr std::string_view kVerbs[] = {"verified", "refused", "could not decode",
                                         "changed the audio of"};
  return kVerbs[static_cast<size_t>(verdict)];
}

}  // namespace mochi::cli
