#include "flac/id3_tags.h"

#include <algorithm>
#include <set>

#include "base/limits.h"
#include "containers/tags/id3.h"
#include "containers/tags/tag_collector.h"
#include "metadata/text.h"

namespace mochi::flac {

size_t size_of_id3v2_tags(Input& input) {
  size_t total = 0;
  while (total < kMaxMetadataBytes) {
    const ByteView bytes = input.peek(total + containers::kId3v2HeaderBytes);
    const size_t size = containers::id3v2_size(bytes.subspan(std::min(total, bytes.size())));
    if (size == 0) break;
    total += size;
  }
  if (total == 0) return 0;
  constexpr size_t kMostZeros = size_t{64} << 10;
  const ByteView bytes = input.peek(total + kMostZeros);
  while (total < bytes.size() && bytes[total] == 0) ++total;
  return total;
}

Bytes peek_id3v1(Input& input) {
  if (input.size().value_or(0) < containers::kId3v1Bytes) return {};
  const uint64_t position = input.position();
  input.seek(*input.size() - containers::kId3v1Bytes);
  Bytes end = input.read(containers::kId3v1Bytes);
  input.seek(position);
  // The last frame may happen to spell "TAG" there, but it would not also have a tag's padding.
  return containers::ends_with_id3v1(end) && (end[124] == 0 || end[124] == ' ' || end[125] == 0)
             ? end
             : Bytes();
}

bool import_id3(ByteView id3v2, ByteView id3v1, Metadata& metadata) {
  if (id3v2.empty() && id3v1.empty()) return true;
  containers::TagCollector collector;
  containers::read_id3v2(id3v2, collector);
  collector.next_source();
  containers::read_id3v1(id3v1, collector);
  Metadata found = collector.take();

  const auto key_of = [](std::string_view tag) { return upper_case(tag.substr(0, tag.find('='))); };
  std::set<std::string> keys;
  std::set<std::string> tags;
  const auto in_one_case = [&](const std::string& tag) {
    return key_of(tag) + tag.substr(key_of(tag).size());
  };
  for (const std::string& tag : metadata.tags) {
    keys.insert(key_of(tag));
    tags.insert(in_one_case(tag));
  }
  bool is_complete = !collector.has_passed_over();
  for (std::string& tag : found.tags) {
    if (keys.contains(key_of(tag))) {
      is_complete = is_complete && tags.contains(in_one_case(tag));
    } else {
      metadata.tags.push_back(std::move(tag));
    }
  }
  if (std::ranges::count(metadata.blocks, BlockType::kPicture, &Block::type) > 0) {
    return is_complete && found.blocks.empty();
  }
  metadata.blocks.insert(metadata.blocks.end(), found.blocks.begin(), found.blocks.end());
  return is_complete;
}

}  // namespace mochi::flac
