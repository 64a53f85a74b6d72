#include "flac_compat/options/request.h"

#include <algorithm>

#include "flac_compat/options/tag_values.h"
#include "flac_compat/options/usage.h"

namespace mochi::cli::flac_compat {
namespace {

Item item_for(const fs::path& input, const Request& request) {
  if (request.tests) return {.input = input};
  if (request.output_name) {
    return {.input = input, .output = *request.output_name, .needs_extension = false};
  }
  if (request.to_standard_output || is_standard_stream(input)) {
    return {.input = input, .output = "-", .needs_extension = false};
  }
  const std::string name = input.filename().string();
  const std::string stem = name.substr(0, name.rfind('.'));
  const std::string prefix =
      request.output_prefix.value_or(fs::path(input).remove_filename().string());
  // Alone, the stem of "-.wav" would stand for standard output.
  return {.input = input, .output = (prefix + stem == "-" ? "./" : prefix) + stem};
}

void check_names(const Request& request) {
  refuse_if(request.output_name && request.output_prefix,
            "--output-prefix and -o exclude each other");
  refuse_if(request.output_name && request.inputs.size() > 1,
            "-o takes a single input; use --output-prefix for several");
  refuse_if(request.chunks != Chunks::kDrop && (request.tests || request.reads_standard_input() ||
                                                request.writes_standard_output()),
            "--keep-foreign-metadata needs a named input and a named output");
}

void check_range(const Request& request) {
  const Range& range = request.range;
  refuse_if(range.cue && (range.skip || range.until), "--cue excludes --skip and --until");
  refuse_if(range.cue && request.encodes(), "--cue is for decoding");
  refuse_if(range.is_given() && request.tests, "-t tests whole files: no --skip, --until or --cue");
}

void check_encoding(const Request& request) {
  refuse_if(request.cue_sheet_file && request.inputs.size() > 1, "--cuesheet takes a single input");
  refuse_if(request.replay_gain && (request.ogg || request.writes_standard_output()),
            "--replay-gain needs a native FLAC file to write to, not Ogg or standard output");
  refuse_if(request.ignores_chunk_sizes &&
                (request.range.until || request.cue_sheet_file || request.chunks != Chunks::kDrop),
            "--ignore-chunk-sizes excludes --until, --cuesheet and --keep-foreign-metadata");
}

void check_decoding(const Request& request) {
  const RawFormat& raw = request.raw;
  refuse_if(request.replay_gain, "--replay-gain is for encoding");
  refuse_if(request.ignores_chunk_sizes, "--ignore-chunk-sizes is for encoding");
  refuse_if(raw.channels || raw.bits || raw.rate,
            "--channels, --bps and --sample-rate are for encoding");
  if (request.format != ForcedFormat::kRaw) {
    refuse_if(raw.has_any(), "in decoding, --endian and --sign need --force-raw-format");
  } else if (!request.tests) {
    refuse_if(!raw.order || !raw.is_unsigned.has_value(), "raw output needs --endian and --sign");
  }
}

}  // namespace

bool Request::reads_standard_input() const { return std::ranges::count(inputs, "-") > 0; }

bool Request::writes_standard_output() const {
  if (output_name) return *output_name == "-" || *output_name == "/dev/stdout";
  return to_standard_output || reads_standard_input();
}

std::vector<Item> Request::items() const {
  std::vector<Item> all;
  all.reserve(inputs.size());
  for (const std::string& input : inputs) {
    all.emplace_back(item_for(input, *this)).charset = charset;
  }
  return all;
}

void read_tags(Request& request) {
  for (const auto& [text, names_file, converts] : request.tag_options) {
    try {
      const std::optional<std::string> tag =
          names_file ? tag_from_text_file(text, converts, request.charset, request.tag_notes)
                     : tag_from_text(text, converts);
      if (tag) request.tags.push_back(*tag);
    } catch (const Error& error) {
      throw Error(error.kind(),
                  std::string(names_file ? "--tag-from-file: " : "-T, --tag: ") + error.what());
    }
  }
}

void check(const Request& request) {
  check_names(request);
  check_range(request);
  if (request.encodes()) {
    check_encoding(request);
  } else {
    check_decoding(request);
  }
}

}  // namespace mochi::cli::flac_compat
