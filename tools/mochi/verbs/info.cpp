#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "api/engine/protect.h"
#include "api/formats/facts.h"
#include "inputs/each_file.h"
#include "inputs/open_item.h"
#include "jobs/batch.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "metadata/text.h"
#include "system/console.h"
#include "system/json.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

std::string_view name_of(SampleType type) {
  constexpr std::string_view kNames[] = {"integer", "float", "A-law", "mu-law"};
  return kNames[static_cast<size_t>(type)];
}

void describe_block(const Block& block, Json& facts) {
  if (block.type == BlockType::kPicture) {
    const Picture picture = read_picture(block.body);
    facts["pictures"].push_back({{"type", picture.type},
                                 {"media_type", picture.media_type},
                                 {"description", picture.description},
                                 {"width", picture.width},
                                 {"height", picture.height},
                                 {"bytes", picture.data.size()}});
  } else if (block.type == BlockType::kCueSheet) {
    facts["cue_tracks"] = std::max<size_t>(read_cue_sheet(block.body).tracks.size(), 1) - 1;
  } else {
    Json other = {{"type", static_cast<int>(block.type)}, {"bytes", block.body.size()}};
    if (block.type == BlockType::kApplication) other["id"] = as_text(block.body).substr(0, 4);
    facts["other_blocks"].push_back(other);
  }
}

void describe_flac(const FlacFacts& flac, Json& facts) {
  facts["md5"] = flac.md5 ? Json(fmt::format("{:02x}", fmt::join(*flac.md5, ""))) : Json();
  facts["min_block_size"] = flac.min_block_size;
  facts["max_block_size"] = flac.max_block_size;
  facts["seek_points"] = flac.seek_points;
  facts["encoder"] = flac.vendor;
}

Json describe_recovery_data(Input& input) {
  constexpr std::string_view kStates[] = {"whole", "damaged", "stale"};
  const std::optional<RecoveryStatus> status = recovery_status(input);
  if (!status) return {{"state", input.size() ? "damaged" : "unread"}};
  return {{"state", kStates[static_cast<size_t>(status->state)]},
          {"percent", status->percent},
          {"bytes", status->bytes}};
}

/// The text is made from the same facts as the JSON, so that the two cannot disagree.
Json gather_facts(const Item& item, const AudioReader& reader, std::optional<uint64_t> size) {
  const Description& description = reader.description();
  const AudioFormat& format = description.format;
  const std::optional<uint64_t> frames = description.expected_frames();
  Json facts = {
      {"file", item.input.string()},
      {"format", reader.container_name()},
      {"rate", format.rate},
      {"channels", format.channels},
      {"bits", format.bits},
      {"sample_type", name_of(format.type)},
      {"samples", frames ? Json(*frames) : Json()},
      {"seconds",
       frames && format.rate > 0 ? Json(static_cast<double>(*frames) / format.rate) : Json()},
      {"bytes", size ? Json(*size) : Json()}};
  if (size && frames.value_or(0) > 0) {
    const double samples = static_cast<double>(*frames) * format.channels;
    facts["ratio"] =
        samples * static_cast<double>(format.sample_bytes()) / static_cast<double>(*size);
    facts["bits_per_sample"] = 8 * static_cast<double>(*size) / samples;
  }
  if (format.channel_mask) facts["channel_mask"] = *format.channel_mask;
  if (const std::optional<FlacFacts> flac = flac_facts(reader)) describe_flac(*flac, facts);
  if (description.envelope && is_compressed(reader.container())) {
    facts["original"] = {
        {"extension", original_format(description).extension()},
        {"kept_bytes", description.envelope->head.size() + description.envelope->tail.size()}};
  }
  facts["tags"] = description.metadata.tags;
  facts["pictures"] = Json::array();
  for (const Block& block : description.metadata.blocks) {
    try {
      describe_block(block, facts);
    } catch (const Error&) {  // A malformed picture or cue sheet is no reason to show nothing.
      facts["other_blocks"].push_back({{"type", static_cast<int>(block.type)},
                                       {"bytes", block.body.size()},
                                       {"unreadable", true}});
    }
  }
  return facts;
}

std::string to_text(Json facts) {
  std::string text = printable(facts["file"].get<std::string>()) + "\n";
  const auto row = [&](std::string_view name, const std::string& value) {
    text += fmt::format("  {:10}{}\n", name, printable(value));
  };
  const auto number = [](const Json& value) { return value.get<uint64_t>(); };
  const auto words = [](const Json& value) { return value.get<std::string>(); };

  row("format", words(facts["format"]));
  row("audio", fmt::format("{} Hz, {} channel{}, {}-bit {}", number(facts["rate"]),
                           number(facts["channels"]), facts["channels"] == 1 ? "" : "s",
                           number(facts["bits"]), words(facts["sample_type"])));
  if (facts.contains("channel_mask")) {
    row("speakers", fmt::format("{:#x}", number(facts["channel_mask"])));
  }
  row("length",
      facts["samples"].is_null()
          ? "unknown"
          : fmt::format("{} ({} samples)", time_text(number(facts["samples"]), facts["rate"]),
                        number(facts["samples"])));
  if (facts.contains("ratio")) {
    row("size",
        fmt::format("{}, ratio {:.3f}, {:.2f} bits a sample", size_text(number(facts["bytes"])),
                    facts["ratio"].get<double>(), facts["bits_per_sample"].get<double>()));
  }
  if (facts.contains("md5")) {
    row("MD5", facts["md5"].is_null() ? "none" : words(facts["md5"]));
    row("blocks", facts["min_block_size"] == facts["max_block_size"]
                      ? fmt::format("{}", number(facts["max_block_size"]))
                      : fmt::format("{} to {}", number(facts["min_block_size"]),
                                    number(facts["max_block_size"])));
    if (!words(facts["encoder"]).empty()) row("encoder", words(facts["encoder"]));
  }
  if (facts.contains("original")) {
    row("original",
        fmt::format(".{}, with {} besides the audio", words(facts["original"]["extension"]),
                    size_text(number(facts["original"]["kept_bytes"]))));
  }
  if (facts.contains("recovery")) {
    const Json& data = facts["recovery"];
    row("recovery", data.contains("percent")
                        ? fmt::format("{}%, {}, {}", number(data["percent"]),
                                      size_text(number(data["bytes"])), words(data["state"]))
                        : words(data["state"]));
  }
  for (const Json& tag : facts["tags"]) row("tag", words(tag));
  for (const Json& picture : facts["pictures"]) {
    row("picture", fmt::format("{}, {}x{}, {}, type {}", words(picture["media_type"]),
                               number(picture["width"]), number(picture["height"]),
                               size_text(number(picture["bytes"])), number(picture["type"])));
  }
  if (facts.contains("cue_tracks")) {
    row("cue sheet", fmt::format("{} tracks", number(facts["cue_tracks"])));
  }
  for (const Json& block : facts["other_blocks"]) {
    row("block",
        fmt::format("{}, {}{}", block.value("id", fmt::format("type {}", number(block["type"]))),
                    size_text(number(block["bytes"])),
                    block.contains("unreadable") ? ", unreadable" : ""));
  }
  return text;
}

struct Total {
  size_t files = 0;
  double seconds = 0;
  uint64_t bytes = 0;
  size_t unknown_lengths = 0;

  void add(const Json& facts) {
    ++files;
    if (facts["bytes"].is_number()) bytes += facts["bytes"].get<uint64_t>();
    if (facts["seconds"].is_number()) {
      seconds += facts["seconds"].get<double>();
    } else {
      ++unknown_lengths;
    }
  }

  std::string text() const {
    constexpr double kMostMilliseconds = 1e19;  // Headers can claim more than 64 bits hold.
    const double milliseconds = std::min(std::round(1000 * seconds), kMostMilliseconds);
    return fmt::format(
        "total: {} files, {}{}, {}\n", files, time_text(static_cast<uint64_t>(milliseconds), 1000),
        unknown_lengths > 0 ? fmt::format(" and {} of unknown length", unknown_lengths) : "",
        size_text(bytes));
  }
};

}  // namespace

int info_verb(Arguments arguments) {
  InputOptions inputs;
  bool json = false;
  CommandLine line(
      "info",
      "Shows what the headers of any audio files say. 'mochi test' checks the audio itself.");
  inputs.declare(line);
  line.flag("--json", json, "Print a line of JSON for each file");
  line.flag(
      "-q,--quiet", [] {}, "");
  line.flag(
      "-f,--force", [] {}, "");
  unsigned unused_threads = 0;
  declare_threads(line, unused_threads, "");
  if (!line.parse(arguments)) return 0;

  Total total;
  const auto show = [&](const Item& item, InputFile& file, Input& input, StreamContext& context) {
    if (const auto reader = open_item(input, item, Wanted::kAnyAudio, context)) {
      Json facts = gather_facts(item, *reader, file.size());
      if (reader->description().has_recovery_data) {
        facts["recovery"] = describe_recovery_data(input);
      }
      print(json ? json_line(facts) : to_text(facts));
      total.add(facts);
    }
  };
  const int status = for_each_file(list_items(inputs), show);
  if (!json && total.files > 1) print(total.text());
  return status;
}

}  // namespace mochi::cli
