#include "flac/id3_tags.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "containers/tags/id3.h"
#include "containers/tags/tag_collector.h"
#include "metadata/text.h"

namespace mochi::flac {
namespace {

/// Both return whether `metadata` then has all that was found.
bool merge_tags(std::vector<std::string> found, Metadata& metadata) {
  std::vector<std::string> own;  // With keys in capitals, as those of `found` are.
  std::set<std::string, std::less<>> keys;
  for (std::string_view tag : metadata.tags) {
    const std::string& key = *keys.insert(upper_case(take_until(tag, "="))).first;
    own.push_back(key + '=' + std::string(tag));
  }
  std::vector<std::string> overruled;
  for (std::string& tag : found) {
    const bool is_new = !keys.contains(tag.substr(0, tag.find('=')));
    (is_new && metadata.tags.size() < kMaxTags ? metadata.tags : overruled)
        .push_back(std::move(tag));
  }
  return says_all_of(own, overruled);
}

bool merge_pictures(std::vector<Block> found, Metadata& metadata) {
  std::vector<Block>& blocks = metadata.blocks;
  if (std::ranges::count(blocks, BlockType::kPicture, &Block::type) == 0) {
    std::ranges::move(found, std::back_inserter(blocks));
    return true;
  }
  return std::ranges::all_of(
      found, [&](const Block& picture) { return std::ranges::count(blocks, picture) > 0; });
}

}  // namespace

Bytes peek_id3v1(Input& input) {
  const Bytes end = input.peek_end(containers::kId3v1Bytes);
  // The last frame may happen to spell "TAG" there, but it would not also have a tag's padding.
  return containers::ends_with_id3v1(end) && (end[124] == 0 || end[124] == ' ' || end[125] == 0)
             ? end
             : Bytes();
}

void import_id3(ByteView id3v2, ByteView id3v1, Description& description, StreamContext& context) {
  if (id3v2.empty() && id3v1.empty()) return;
  containers::TagCollector collector(context.charset);
  containers::read_id3v2(id3v2, collector);
  containers::read_id3v1(id3v1, collector);
  containers::ImportedTags found = collector.finish();
  for (const Note& note : found.notes) context.note(note.code, note.text);
  description.has_leftovers |= found.has_leftovers;
  description.has_leftovers |= !merge_tags(std::move(found.metadata.tags), description.metadata);
  description.has_leftovers |=
      !merge_pictures(std::move(found.metadata.blocks), description.metadata);
}

}  // namespace mochi::flac
