#include "reference/file.h"

#include "reference/chunk.h"
#include "reference/records.h"

namespace mochi::reference {
namespace {

Octets copy_of(OctetView bytes) { return {bytes.begin(), bytes.end()}; }

std::vector<std::string> read_tags(Fields in) {
  std::vector<std::string> tags;
  while (in.bits_left() > 0) {
    const OctetView tag = in.bytes(in.u(32));
    tags.emplace_back(tag.begin(), tag.end());
  }
  return tags;
}

std::vector<FlacBlock> read_blocks(Fields in) {
  std::vector<FlacBlock> blocks;
  while (in.bits_left() > 0) {
    const int type = in.u(8);
    require(type <= 126, "a block's type");
    blocks.push_back({type, copy_of(in.bytes(in.u(32)))});
  }
  return blocks;
}

void read_optional(const Record& record, File& file) {
  require(record.kind != Kind::kStart && record.kind != Kind::kEnd, "a record out of place");
  require_known(record.kind >= Kind::kIndex, "a kind of record");
  const Fields in(record.body);
  if (record.kind == Kind::kTags) file.tags = read_tags(in);
  if (record.kind == Kind::kBlocks) file.blocks = read_blocks(in);
  if (record.kind == Kind::kEnvelopeHead) file.envelope = read_envelope_head(in, file.start);
  if (record.kind == Kind::kEnvelopeTail && file.envelope) {
    file.envelope->tail = copy_of(record.body);
  }
}

void check_index(Fields in, const std::vector<Record>& chunks) {
  for (size_t n = 1; in.bits_left() > 0; ++n) {
    require(n < chunks.size() && in.utf8() == chunks[n].begin - chunks[n - 1].begin, "the index");
  }
}

uint64_t frames_so_far(const File& file) {
  return file.audio.size() / (file.start.channels * file.start.sample_bytes());
}

void check_end(const Record& end, const std::vector<Record>& chunks, File& file) {
  Fields in(end.body);
  const uint64_t frames = frames_so_far(file);
  require(file.start.length.value_or(frames) == frames, "the length");
  file.start.length = frames;
  require(read_start(in) == file.start, "the end record differs from the start");
  require(in.u(64) == xxh3(file.audio), "the hash of the audio");
  require(in.u(32) == (chunks.empty() ? 0 : end.begin - chunks.back().end), "the end's distance");
  require(in.bits_left() == 0 && end.number == chunks.size(), "the end record");
}

}  // namespace

File decode_file(OctetView bytes) {
  const std::vector<Record> records = read_records(bytes);
  require(!records.empty() && records[0].kind == Kind::kStart && records[0].number == 0,
          "no start record");
  File file;
  Fields start(records[0].body);
  file.start = read_start(start);
  require(start.bits_left() == 0, "the start record's size");
  require(records.back().kind == Kind::kEnd, "no end record");

  std::vector<Record> chunks;
  OctetView index;
  for (const Record& record : std::span(records).subspan(1, records.size() - 2)) {
    require(record.number == chunks.size(), "a record's number");
    if (record.kind == Kind::kChunk) {
      require(frames_so_far(file) == chunks.size() * file.start.chunk_frames, "a short chunk");
      const Octets audio = decode_chunk(file.start, record.body);
      file.audio.insert(file.audio.end(), audio.begin(), audio.end());
      chunks.push_back(record);
    } else {
      read_optional(record, file);
      if (record.kind == Kind::kIndex) index = record.body;
    }
  }
  check_index(Fields(index), chunks);
  check_end(records.back(), chunks, file);
  return file;
}

}  // namespace mochi::reference
