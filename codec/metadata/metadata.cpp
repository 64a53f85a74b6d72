#include "metadata/metadata.h"

#include <algorithm>

namespace mochi {
namespace {

constexpr std::string_view kVendor = "mochi " MOCHI_VERSION;

char fold_case(char letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
}

void append_counted(Bytes& body, std::string_view text) {
  append(body, text.size(), 4, ByteOrder::kLittle);
  append(body, text);
}

}  // namespace

bool is_valid_key(std::string_view key) {
  return !key.empty() && std::all_of(key.begin(), key.end(), [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '=';
  });
}

bool has_key(std::string_view tag, std::string_view key) {
  return tag.size() > key.size() && tag[key.size()] == '=' &&
         std::equal(key.begin(), key.end(), tag.begin(),
                    [](char a, char b) { return fold_case(a) == fold_case(b); });
}

std::optional<std::string_view> find_tag(const Metadata& metadata, std::string_view key) {
  for (const std::string_view tag : metadata.tags) {
    if (has_key(tag, key)) return tag.substr(key.size() + 1);
  }
  return std::nullopt;
}

void remove_tags(Metadata& metadata, std::string_view key) {
  std::erase_if(metadata.tags, [&](const std::string& tag) { return has_key(tag, key); });
}

void set_tags(Metadata& metadata, const std::vector<std::string>& tags) {
  for (const std::string_view tag : tags) remove_tags(metadata, tag.substr(0, tag.find('=')));
  metadata.tags.insert(metadata.tags.end(), tags.begin(), tags.end());
}

Bytes write_vorbis_comment(const std::vector<std::string>& tags, std::string_view vendor) {
  Bytes body;
  append_counted(body, vendor.empty() ? kVendor : vendor);
  append(body, tags.size(), 4, ByteOrder::kLittle);
  for (const std::string& tag : tags) append_counted(body, tag);
  return body;
}

VorbisComment read_vorbis_comment(ByteView body) {
  FieldReader fields(body, ByteOrder::kLittle, "a Vorbis comment");
  VorbisComment comment;
  comment.vendor = fields.text(fields.number(4));
  for (uint64_t left = fields.number(4); left > 0; --left) {
    comment.tags.emplace_back(fields.text(fields.number(4)));
  }
  return comment;
}

}  // namespace mochi
