// iXML is plain enough that its fields can be picked out without a parser of all XML, and recorders
// write files that such a parser would refuse.
#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "containers/tags/broadcast.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

constexpr size_t kDeepestElement = 16;
constexpr std::string_view kXmlSpace = " \t\r\n";

/// Those that become tags of the same name, at the top and within <SPEED>.
constexpr auto kTakeElements = std::to_array<std::string_view>(
    {"PROJECT", "SCENE", "TAKE", "TAPE", "NOTE", "CIRCLED", "FILE_UID", "UBITS"});
constexpr auto kSpeedElements = std::to_array<std::string_view>({"TIMECODE_RATE", "TIMECODE_FLAG"});

/// Splits off what comes before `end`, and drops that.
std::string_view take_through(std::string_view& text, std::string_view end) {
  const std::string_view part = text.substr(0, text.find(end));
  text.remove_prefix(std::min(part.size() + end.size(), text.size()));
  return part;
}

/// `name` is what stands between & and ;.
std::optional<char32_t> entity_character(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, char32_t>, 5> kNamed = {
      {{"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}}};
  for (const auto& [known, character] : kNamed) {
    if (name == known) return character;
  }
  if (!name.starts_with('#')) return std::nullopt;
  const bool is_hex = name.starts_with("#x");
  const std::optional<uint64_t> code = whole_number(name.substr(is_hex ? 2 : 1), is_hex ? 16 : 10);
  return code > 0u && code <= 0x10FFFFu ? std::optional<char32_t>(*code) : std::nullopt;
}

/// An ampersand that starts no entity stands for itself.
void append_unescaped(std::string& text, std::string_view escaped) {
  constexpr size_t kLongestEntity = 10;
  for (size_t at = 0; (at = escaped.find('&')) != std::string_view::npos;) {
    text += escaped.substr(0, at);
    escaped.remove_prefix(at + 1);
    const size_t size = escaped.substr(0, kLongestEntity).find(';');
    const std::optional<char32_t> character =
        size == std::string_view::npos ? std::nullopt : entity_character(escaped.substr(0, size));
    append_character(text, character.value_or('&'));
    if (character) escaped.remove_prefix(size + 1);
  }
  text += escaped;
}

class IxmlReader {
 public:
  explicit IxmlReader(TagCollector& tags) : tags_(tags) {}

  void read(std::string_view xml) {
    std::string text;
    while (!xml.empty() && path_.size() <= kDeepestElement) {
      append_unescaped(text, take_through(xml, "<"));
      if (xml.starts_with("![CDATA[")) {
        text += take_through(xml, "]]>").substr(8);
      } else if (xml.starts_with("!--")) {
        take_through(xml, "-->");
      } else {
        read_markup(take_through(xml, ">"), text);
        text.clear();
      }
    }
    if (time_high_ && time_low_ && *time_high_ <= UINT32_MAX && *time_low_ <= UINT32_MAX) {
      tags_.add(kTimeReferenceKey, std::to_string(*time_high_ << 32 | *time_low_));
    }
  }

 private:
  /// `text` is what came before it.
  void read_markup(std::string_view markup, std::string_view text) {
    if (markup.empty() || markup[0] == '?' || markup[0] == '!' || markup.back() == '/') return;
    if (markup[0] != '/') return path_.push_back(take_until(markup, kXmlSpace));
    if (path_.empty()) return;
    const std::string_view name = path_.back();
    path_.pop_back();
    text.remove_prefix(std::min(text.find_first_not_of(kXmlSpace), text.size()));
    text = text.substr(0, text.find_last_not_of(kXmlSpace) + 1);
    if (!path_.empty()) read_element(path_.back(), name, text);
  }

  void read_element(std::string_view parent, std::string_view name, std::string_view text) {
    if ((parent == "BWFXML" && std::ranges::count(kTakeElements, name) > 0) ||
        (parent == "SPEED" && std::ranges::count(kSpeedElements, name) > 0)) {
      tags_.add(name, text);
    }
    if (name == "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI") time_high_ = whole_number(text);
    if (name == "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO") time_low_ = whole_number(text);
    if (parent == "TRACK" && name == "NAME") track_name_ = text;
    if (parent == "TRACK" && name == "INTERLEAVE_INDEX") track_channel_ = whole_number(text);
    if (parent == "TRACK_LIST" && name == "TRACK") {
      const uint64_t channel = std::exchange(track_channel_, {}).value_or(++tracks_);
      tags_.add("CHANNEL_NAME_" + std::to_string(channel), std::exchange(track_name_, {}));
    }
  }

  TagCollector& tags_;
  std::vector<std::string_view> path_;
  std::optional<uint64_t> time_high_;
  std::optional<uint64_t> time_low_;
  std::string track_name_;
  std::optional<uint64_t> track_channel_;
  uint64_t tracks_ = 0;
};

}  // namespace

void read_ixml(ByteView body, TagCollector& tags) {
  if (!tags.can_afford(body.size())) return;
  const std::optional<std::string> unicode = from_unicode(as_text(body));
  IxmlReader(tags).read(unicode ? *unicode : as_text(body));
}

}  // namespace mochi::containers
