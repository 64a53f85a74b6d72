// What a flac command line asks for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "api/formats/target.h"
#include "flac_compat/options/range.h"
#include "flac_compat/options/seek_points.h"
#include "jobs/batch.h"
#include "metadata/picture.h"

namespace mochi::cli::flac_compat {

/// The --force-*-format options.
enum class ForcedFormat : uint8_t {
  kRaw,
  kAiff,
  kAifcNone,
  kAifcSowt,
  kRf64,
  kWave64,
  kLegacyWave,
  kExtensibleWave,
};

/// What becomes of the chunks that flac calls foreign metadata.
enum class Chunks : uint8_t { kDrop, kKeep, kKeepIfPresent };

struct RawFormat {
  std::optional<ByteOrder> order;
  std::optional<bool> is_unsigned;
  std::optional<uint16_t> channels;
  std::optional<uint8_t> bits;
  std::optional<uint32_t> rate;

  bool has_any() const { return order || is_unsigned.has_value() || channels || bits || rate; }
};

/// -T or --tag-from-file.
struct TagOption {
  std::string text;
  bool names_file = false;
  bool converts_text = true;
};

struct Request {
  bool wants_help = false;
  bool wants_version = false;
  bool decodes = false;
  bool tests = false;
  bool totally_silent = false;
  BatchOptions batch;

  std::vector<std::string> inputs;
  std::optional<std::string> output_name;
  std::optional<std::string> output_prefix;
  bool to_standard_output = false;

  Range range;
  Chunks chunks = Chunks::kDrop;
  std::optional<ForcedFormat> format;
  RawFormat raw;
  std::optional<uint64_t> input_size;
  bool ignores_chunk_sizes = false;
  bool ogg = false;
  bool decodes_chain = false;
  std::optional<uint32_t> serial_number;

  Target target;  ///< The level and the like. What depends on the input is filled in later.
  FlacTuning tuning;
  bool is_lax = false;
  SeekPoints seek_points;
  bool converts_text = true;
  std::string charset;
  std::vector<TagOption> tag_options;
  std::vector<std::string> tags;       ///< The KEY=value that `tag_options` give.
  std::vector<std::string> tag_notes;  ///< Warnings about the code pages guessed for `tags`.
  std::vector<Picture> pictures;
  std::optional<std::string> cue_sheet_file;
  bool replay_gain = false;

  bool encodes() const { return !decodes && !tests; }
  bool reads_standard_input() const;
  bool writes_standard_output() const;
  /// A job for each input, with its output named as flac would.
  std::vector<Item> items() const;
};

/// Fills in `tags`. It waits for all the options, as --charset may come last.
void read_tags(Request& request);

/// Throws if the options contradict each other.
void check(const Request& request);

}  // namespace mochi::cli::flac_compat
