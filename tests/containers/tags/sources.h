// Builds tag chunks, and imports them without a file around them.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "containers/tags/tags.h"

namespace mochi::test {

using namespace std::string_literals;
using Tags = std::vector<std::string>;
using Chunks = std::vector<std::pair<std::string, std::string>>;

inline const std::string kGif = "GIF89a\x12\0\x10\0\x81\0\0"s;

inline std::string number(uint64_t value, size_t size, ByteOrder order = ByteOrder::kBig) {
  Bytes bytes;
  append(bytes, value, size, order);
  return std::string(as_text(bytes));
}

/// With a plain size, as version 2.3 has it.
inline std::string frame(const std::string& id, const std::string& body, char flags = 0) {
  return id + number(body.size(), 4) + '\0' + flags + body;
}

inline std::string id3(const std::string& frames, char version = 3) {
  std::string tag = "ID3"s + version + "\0\0"s;
  for (const int shift : {21, 14, 7, 0}) tag += static_cast<char>(frames.size() >> shift & 0x7F);
  return tag + frames;
}

inline containers::ImportedTags imported(const Chunks& chunks, const std::string& charset = {},
                                         ByteOrder order = ByteOrder::kLittle) {
  std::vector<containers::ChunkView> views;
  for (const auto& [id, body] : chunks) views.push_back({id, as_bytes(body)});
  containers::TagCollector tags(charset);
  containers::read_tag_chunks(views, order, tags);
  return tags.finish();
}

}  // namespace mochi::test
