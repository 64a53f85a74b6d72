#include "containers/tags/text_chunks.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "containers/syntax/chunks.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

/// Where several names have one key, the first is written.
struct FieldName {
  std::string_view name;
  std::string_view key;
};

constexpr auto kInfoNames = std::to_array<FieldName>({
    {"INAM", "TITLE"},       {"IART", "ARTIST"},
    {"IPRD", "ALBUM"},       {"ICRD", "DATE"},
    {"IGNR", "GENRE"},       {"ICMT", "COMMENT"},
    {"ICOP", "COPYRIGHT"},   {"ISFT", "ENCODER"},
    {"ITRK", "TRACKNUMBER"}, {"IPRT", "TRACKNUMBER"},
    {"IENG", "ENGINEER"},    {"ITCH", "ENCODEDBY"},
    {"IMUS", "COMPOSER"},    {"IWRI", "LYRICIST"},
    {"IKEY", "KEYWORDS"},    {"ISBJ", "SUBJECT"},
    {"IMED", "MEDIA"},       {"ILNG", "LANGUAGE"},
    {"IARL", "LOCATION"},    {"IPUB", "LABEL"},
    {"IBPM", "BPM"},         {"ICNT", "COUNTRY"},
    {"IFRM", "TRACKTOTAL"},  {"ISRC", "SOURCE"},  // Not the recording code of the same name.
});

constexpr auto kAiffNames = std::to_array<FieldName>(
    {{"NAME", "TITLE"}, {"AUTH", "ARTIST"}, {"(c) ", "COPYRIGHT"}, {"ANNO", "COMMENT"}});

/// Apple's names, then those of ffmpeg and libsndfile. Any other is its own key.
constexpr auto kCafNames = std::to_array<FieldName>({
    {"title", "TITLE"},
    {"subtitle", "SUBTITLE"},
    {"artist", "ARTIST"},
    {"album", "ALBUM"},
    {"genre", "GENRE"},
    {"composer", "COMPOSER"},
    {"lyricist", "LYRICIST"},
    {"copyright", "COPYRIGHT"},
    {"comments", "COMMENT"},
    {"track number", "TRACKNUMBER"},
    {"recorded date", "DATE"},
    {"year", "DATE"},
    {"tempo", "BPM"},
    {"key signature", "INITIALKEY"},
    {"encoding application", "ENCODER"},
    {"track", "TRACKNUMBER"},
    {"disc", "DISCNUMBER"},
    {"album_artist", "ALBUMARTIST"},
    {"software", "ENCODER"},
});

/// The name that ffmpeg uses. Any other name is its own key.
constexpr auto kAuNames = std::to_array<FieldName>({{"Track", "TRACKNUMBER"}});

/// CAF allows a key once, with commas between its values. They are not taken apart on reading,
/// since a name may have a comma too.
constexpr std::string_view kCafSeparator = ", ";

constexpr std::string_view kNul("\0", 1);

std::optional<std::string_view> key_for(std::span<const FieldName> names, std::string_view name) {
  const auto found = std::ranges::find(names, name, &FieldName::name);
  return found == names.end() ? std::nullopt : std::optional(found->key);
}

std::optional<std::string_view> name_for(std::span<const FieldName> names, std::string_view key) {
  const auto found = std::ranges::find(names, key, &FieldName::key);
  return found == names.end() ? std::nullopt : std::optional(found->name);
}

/// Joins a key's values, for chunks that other programs expect only once. The ID3 tag that is
/// written beside such chunks keeps the values apart.
std::string joined(const std::vector<std::string_view>& values, std::string_view separator = "; ") {
  std::string text;
  for (const std::string_view value : values) {
    text.append(text.empty() ? "" : separator).append(value);
  }
  return text;
}

/// CAF takes a date only in this form of ISO 8601, which may end after any field.
bool is_caf_date(std::string_view text) {
  constexpr std::string_view kForm = "0000-00-00T00:00:00";
  const bool ends_field = text.size() >= 4 && text.size() <= kForm.size() && text.size() % 3 == 1;
  return ends_field &&
         std::equal(text.begin(), text.end(), kForm.begin(), [](char found, char form) {
           return form == '0' ? found >= '0' && found <= '9' : found == form;
         });
}

bool is_control_code(uint8_t byte) { return byte < ' ' && (byte < '\t' || byte > '\r'); }

/// A sentence may have an equals sign too, but would have a space before it.
bool is_assignment(std::string_view line) {
  const std::string_view key = line.substr(0, line.find('='));
  return key.size() < line.size() && is_valid_key(key) && key.find(' ') == std::string_view::npos;
}

}  // namespace

void read_info_list(ByteView body, ByteOrder order, TagCollector& tags) {
  const Dialect& dialect = order == ByteOrder::kBig ? kRifx : kRiff;
  uint64_t offset = 4;
  while (const std::optional<Chunk> chunk = chunk_at(body, offset, dialect)) {
    if (const auto key = key_for(kInfoNames, chunk->id)) tags.add(*key, as_text(chunk->body(body)));
    offset = chunk->end();
    // Some writers leave the pad byte out, and some leave the NUL out of the size.
    const bool is_padded = chunk->size % 2 != 0 && !starts_with(slice(body, offset), "I");
    if (is_padded) ++offset;
    while (offset < body.size() && body[offset] == 0) ++offset;
  }
}

Bytes write_info_list(const ValuesByKey& tags) {
  Bytes body;
  for (const auto& [key, values] : tags) {
    const std::optional<std::string_view> id = name_for(kInfoNames, key);
    if (!id) continue;
    if (body.empty()) append(body, "INFO");
    append_chunk(body, *id, as_bytes(joined(values) + '\0'), kRiff);
  }
  return body;
}

void read_aiff_text(std::string_view id, ByteView body, TagCollector& tags) {
  if (const auto key = key_for(kAiffNames, id)) tags.add(*key, as_text(body));
}

std::vector<TagChunk> write_aiff_text(const ValuesByKey& tags) {
  std::vector<TagChunk> chunks;
  for (const auto& [key, values] : tags) {
    if (const std::optional<std::string_view> id = name_for(kAiffNames, key)) {
      append(chunks.emplace_back(TagChunk{*id, {}}).body, joined(values));
    }
  }
  return chunks;
}

void read_caf_info(ByteView body, TagCollector& tags) {
  if (body.size() < 4) return;
  uint64_t count = codes::load_unsigned(body.data(), 4, ByteOrder::kBig);
  std::string_view rest = as_text(body.subspan(4));
  for (; count > 0 && !rest.empty(); --count) {
    const std::string_view name = take_until(rest, kNul);
    const std::string_view value = take_until(rest, kNul);
    if (!name.empty()) tags.add(upper_case(key_for(kCafNames, name).value_or(name)), value);
  }
  // The rest is room for later entries, and may still hold deleted ones.
  if (rest.find_first_not_of(kNul) != rest.npos) tags.leave_out();
}

Bytes write_caf_info(const ValuesByKey& tags) {
  if (tags.empty()) return {};
  Bytes body;
  append(body, tags.size(), 4, ByteOrder::kBig);
  for (const auto& [key, values] : tags) {
    const std::string value = joined(values, kCafSeparator);
    // Names in small letters are Apple's to give, so other keys stay in capitals.
    const bool fits_name = key != "DATE" || is_caf_date(value);
    append(body, fits_name ? name_for(kCafNames, key).value_or(key) : key);
    body.push_back(0);
    append(body, value);
    body.push_back(0);
  }
  return body;
}

void read_au_annotation(ByteView annotation, TagCollector& tags) {
  std::string_view text = as_text(annotation).substr(0, as_text(annotation).find('\0'));
  text = text.substr(0, text.find_last_not_of("\r\n") + 1);
  if (std::ranges::any_of(as_bytes(text), is_control_code)) return tags.leave_out();
  std::string comment;
  while (!text.empty()) {
    std::string_view line = take_until(text, "\n");
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (is_assignment(line)) {
      const std::string_view name = take_until(line, "=");
      tags.add(upper_case(key_for(kAuNames, name).value_or(name)), line);
    } else {
      comment.append(comment.empty() ? "" : "\n").append(line);
    }
  }
  tags.add("COMMENT", comment);
}

Bytes write_au_annotation(const ValuesByKey& tags) {
  Bytes annotation;
  for (const auto& [key, values] : tags) {
    for (const std::string_view value : values) {
      const std::string line =
          std::string(name_for(kAuNames, key).value_or(key)) + '=' + std::string(value);
      const auto is_unfit = [](uint8_t byte) { return byte < ' ' && byte != '\t'; };
      if (is_assignment(line) && std::ranges::none_of(as_bytes(line), is_unfit)) {
        append(annotation, line + '\n');
      }
    }
  }
  // At least one NUL, and audio that starts on a multiple of 8 bytes.
  if (!annotation.empty()) annotation.resize(annotation.size() / 8 * 8 + 8);
  return annotation;
}

}  // namespace mochi::containers
