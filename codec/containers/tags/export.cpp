#include "containers/tags/export.h"

#include <algorithm>
#include <set>
#include <utility>

#include "containers/tags/broadcast.h"
#include "containers/tags/id3.h"
#include "containers/tags/tags.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

constexpr size_t kMostKeysNamed = 8;

/// The keys of the tags that are not among `carried`. Spaces at the end do not count.
std::set<std::string> keys_not_carried(const Metadata& metadata, const Metadata& carried) {
  const std::set<std::string_view> found(carried.tags.begin(), carried.tags.end());
  std::set<std::string> keys;
  for (std::string_view tag : metadata.tags) {
    if (has_key(tag, kChannelMaskKey)) continue;
    const bool has_value = tag.find('=') != std::string_view::npos;
    const std::string key = upper_case(take_until(tag, "="));
    const std::string value(tag.substr(0, tag.find_last_not_of(' ') + 1));
    if (value.empty() ? !has_value : !found.contains(key + '=' + value)) keys.insert(key);
  }
  return keys;
}

/// Compares only the images, which end their blocks: the dimensions may have been filled in on
/// import.
bool is_picture_carried(const Block& block, const Metadata& carried) {
  const std::optional<Picture> picture = sound_picture_in(block);
  return picture && std::ranges::any_of(carried.blocks, [&](const Block& other) {
           return as_text(other.body).ends_with(as_text(picture->data));
         });
}

std::string note_on_losses(const Metadata& metadata, const Metadata& carried) {
  std::string list;
  const auto name = [&](const std::string& what) { list += (list.empty() ? "" : ", ") + what; };
  const std::set<std::string> keys = keys_not_carried(metadata, carried);
  if (keys.size() > kMostKeysNamed) {
    name(std::to_string(keys.size()) + " kinds of tag");
  } else {
    const ValuesByKey wanted = values_by_key(metadata.tags);
    for (const std::string& key : keys) {
      const bool is_joined =
          wanted.contains(key) && wanted.at(key).size() > 1 && find_tag(carried, key);
      name((is_joined ? "the separate values of " : "the tag ") + printable(key.substr(0, 40)));
    }
  }
  size_t pictures = 0;
  size_t others = 0;
  for (const Block& block : metadata.blocks) {
    if (block.type == BlockType::kPicture) {
      pictures += is_picture_carried(block, carried) ? 0 : 1;
    } else if (block.type == BlockType::kCueSheet) {
      name("the cue sheet");
    } else {
      ++others;
    }
  }
  if (pictures > 0) name(pictures == 1 ? "a picture" : std::to_string(pictures) + " pictures");
  if (others > 0) name("other programs' blocks");
  return list.empty() ? "" : "this container cannot carry " + list;
}

/// Reads the chunks back, so that the note cannot claim too much.
ExportedTags checked(std::vector<TagChunk> chunks, ByteOrder order, const Metadata& metadata) {
  std::erase_if(chunks, [](const TagChunk& chunk) { return chunk.body.empty(); });
  std::vector<ChunkView> views;
  views.reserve(chunks.size());
  for (const TagChunk& chunk : chunks) views.push_back({chunk.id, chunk.body});
  TagCollector carried;
  read_tag_chunks(views, order, carried);
  return {std::move(chunks), note_on_losses(metadata, carried.finish().metadata)};
}

}  // namespace

ExportedTags export_wav_tags(const Metadata& metadata) {
  std::vector<TagChunk> chunks = {{"bext", write_bext(metadata)},
                                  {"LIST", write_info_list(values_by_key(metadata.tags))}};
  chunks.push_back({"id3 ", write_id3v2(metadata)});
  return checked(std::move(chunks), ByteOrder::kLittle, metadata);
}

ExportedTags export_aiff_tags(const Metadata& metadata) {
  std::vector<TagChunk> chunks = write_aiff_text(values_by_key(metadata.tags));
  chunks.push_back({"ID3 ", write_id3v2(metadata)});
  return checked(std::move(chunks), ByteOrder::kBig, metadata);
}

ExportedTags export_caf_tags(const Metadata& metadata) {
  return checked({{"info", write_caf_info(values_by_key(metadata.tags))}}, ByteOrder::kBig,
                 metadata);
}

ExportedTags export_au_tags(const Metadata& metadata) {
  return checked({{kAuAnnotationId, write_au_annotation(values_by_key(metadata.tags))}},
                 ByteOrder::kBig, metadata);
}

ExportedTags export_no_tags(const Metadata& metadata) { return {{}, note_on_losses(metadata, {})}; }

}  // namespace mochi::containers
