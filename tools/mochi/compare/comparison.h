// What `mochi compare` found, and the totals that follow from it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compare/setting.h"

namespace mochi::cli {

/// What one setting made of one file, or of several.
struct Figures {
  uint64_t input_bytes = 0;
  uint64_t samples = 0;  ///< Of all channels.
  uint64_t output_bytes = 0;
  double encode_seconds = 0;
  double decode_seconds = 0;

  Figures& operator+=(const Figures& more);

  double percent() const { return 100 / ratio(); }
  double ratio() const;
  std::optional<double> bits_per_sample() const;
  /// Both speeds are in millions of uncompressed bytes a second.
  double encode_speed() const { return static_cast<double>(input_bytes) / encode_seconds / 1e6; }
  double decode_speed() const { return static_cast<double>(input_bytes) / decode_seconds / 1e6; }
};

enum class Verdict : uint8_t { kVerified, kRefused, kUndecodable, kChanged };

struct Result {
  Figures figures;
  Verdict verdict = Verdict::kVerified;
  std::string reason{};

  bool is_verified() const { return verdict == Verdict::kVerified; }
  bool was_encoded() const { return verdict != Verdict::kRefused; }
  bool was_decoded() const { return is_verified() || verdict == Verdict::kChanged; }
};

struct FileResults {
  std::string name;
  std::vector<Result> results{};  ///< One for each setting.
};

struct Comparison {
  std::vector<Setting> settings;
  std::vector<FileResults> files{};
  unsigned threads = 1;
};

struct Standing {
  const Setting* setting = nullptr;
  /// Summed over the files that all settings handled; nothing if this one failed on any of them.
  std::optional<Figures> total{};
  /// No other setting is at least as small and as fast, and better in one of the two.
  bool unbeaten_at_encoding = false;
  bool unbeaten_at_decoding = false;
  std::string failures{};  ///< Such as "refused 2 files".
};

struct Standings {
  std::vector<Standing> rows;  ///< The smallest first.
  size_t common_files = 0;
  uint64_t common_bytes = 0;
};

/// So that totals can be compared, all cover the same files: those that every setting handled. A
/// setting that would leave no such file gets no total.
Standings rank(std::span<const Setting> settings, std::span<const FileResults> files);

/// Such as "refused", to be followed by the file.
std::string_view verb_of(Verdict verdict);

}  // namespace mochi::cli
