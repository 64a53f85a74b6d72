#include "dense/file/record.h"

#include <xxhash.h>

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "base/xxh3.h"
#include "dense/rows/fields.h"
#include "mochi/codes/utf8.h"

namespace mochi::dense {
namespace {

constexpr std::string_view kSyncWord = "\xF9\x6D";
constexpr size_t kHeaderChecksumBytes = 2;

bool ends_in_checksum(ByteView bytes, size_t size) {
  const size_t covered = bytes.size() - size;
  const uint64_t stored = codes::load_unsigned(&bytes[covered], size, ByteOrder::kBig);
  return (XXH3_64bits(bytes.data(), covered) ^ stored) << (64 - 8 * size) == 0 || !kVerifyChecksums;
}

std::string name_of(RecordKind kind) {
  switch (kind) {
    case RecordKind::kStart: return "the start record";
    case RecordKind::kChunk: return "a chunk";
    case RecordKind::kEnd: return "the end record";
    case RecordKind::kIndex: return "the index";
    case RecordKind::kTags: return "the record of tags";
    case RecordKind::kBlocks: return "the record of pictures and other blocks";
    case RecordKind::kEnvelopeHead: return "the head of the original file";
    case RecordKind::kEnvelopeTail: return "the tail of the original file";
    case RecordKind::kRecovery: return "a piece of recovery data";
  }
  return "a record";
}

}  // namespace

void require_optional(RecordKind kind) {
  if (kind <= RecordKind::kEnd) reject("a record is out of place");
  if (kind < RecordKind::kFirstOptional) {
    reject_as_too_new("a record of kind " + std::to_string(static_cast<int>(kind)));
  }
}

void write_record(RecordKind kind, uint64_t number, const BodyPieces& body, const PieceSink& out) {
  uint64_t size = 0;
  body([&](ByteView piece) { size += piece.size(); });
  if (size > kLargestRecordBody) {
    throw Error(ErrorKind::kUnsupported, "the metadata is too large for a .mochi file");
  }
  codes::BitWriter fields;
  fields.write(static_cast<uint8_t>(kind), 8);
  codes::write_utf8(fields, number);
  codes::write_utf8(fields, size);

  Xxh3 hash;
  const PieceSink put = [&](ByteView piece) {
    hash.add(piece);
    out(piece);
  };
  const auto put_checksum = [&](size_t bytes) {
    std::array<uint8_t, sizeof(uint64_t)> checksum{};
    codes::store(checksum.data(), hash.value(), bytes, ByteOrder::kBig);
    put({checksum.data(), bytes});
  };
  put(as_bytes(kSyncWord));
  put(fields.bytes());
  put_checksum(kHeaderChecksumBytes);
  body(put);
  put_checksum(kRecordChecksumBytes);
}

Buffer<uint8_t> frame_record(RecordKind kind, uint64_t number, ByteView body) {
  Buffer<uint8_t> record;
  record.reserve(kLargestRecordHeader + body.size() + kRecordChecksumBytes);
  write_record(
      kind, number, [body](const PieceSink& put) { put(body); },
      [&](ByteView piece) { record.append(piece); });
  return record;
}

bool waits_for_record(Input& input) {
  if (!input.expects_more()) return false;
  const std::optional<RecordHeader> header = peek_record_header(input);
  return input.waits_for(header ? header->record_size() : kLargestRecordHeader);
}

std::optional<RecordHeader> peek_record_header(Input& input) {
  const ByteView bytes = input.peek(kLargestRecordHeader);
  if (!starts_with(bytes, kSyncWord)) return std::nullopt;
  std::array<uint8_t, kLargestRecordHeader> padded{};  // So that reading cannot run out.
  std::copy(bytes.begin(), bytes.end(), padded.begin());
  codes::BitReader in(padded);
  in.skip(8 * kSyncWord.size());
  const auto kind = static_cast<RecordKind>(in.read(8));
  const std::optional<uint64_t> number = codes::try_read_utf8(in);
  const std::optional<uint64_t> body_size = number ? codes::try_read_utf8(in) : std::nullopt;
  const size_t size = in.bits_read() / 8 + kHeaderChecksumBytes;
  if (!number || !body_size || *body_size > kLargestRecordBody || size > bytes.size() ||
      !ends_in_checksum(bytes.first(size), kHeaderChecksumBytes)) {
    return std::nullopt;
  }
  return RecordHeader{kind, *number, static_cast<size_t>(*body_size), size};
}

std::optional<Record> read_record(Input& input) {
  const std::optional<RecordHeader> header = peek_record_header(input);
  if (!header) return std::nullopt;
  const ByteView bytes = input.peek(header->record_size());
  if (bytes.size() < header->record_size() || !ends_in_checksum(bytes, kRecordChecksumBytes)) {
    return std::nullopt;
  }
  Record record = {*header, input.position(),
                   Buffer<uint8_t>(bytes.subspan(header->size, header->body_size))};
  std::fill_n(record.body.end(), Buffer<uint8_t>::kSlack, 0);
  input.skip(bytes.size());
  return record;
}

bool skip_recovery_records(Input& input) {
  const uint64_t start = input.position();
  while (const std::optional<RecordHeader> header = peek_record_header(input)) {
    const uint64_t end = input.position() + header->record_size();
    if (header->kind != RecordKind::kRecovery || end > input.size().value_or(0)) break;
    input.seek(end);
  }
  return input.position() > start;
}

Error describe_bad_record(Input& input) {
  const std::optional<RecordHeader> header = peek_record_header(input);
  const size_t needed = header ? header->record_size() : kSmallestRecord;
  std::string cause = "a record's header is damaged";
  if (input.peek(needed).size() < needed) {
    cause = "the file ends too early";
  } else if (header) {
    cause = name_of(header->kind) + " does not match its checksum";
  }
  return {ErrorKind::kDamaged, cause, {.byte = input.position()}};
}

std::optional<Record> RecordSearch::next(Input& input, uint64_t limit) {
  constexpr size_t kLookahead = 4096;
  constexpr uint64_t kHashingAllowed = 4;  // For each byte passed.
  while (input.position() < limit && !input.at_end() && !waits_for_record(input)) {
    if (std::optional<Record> record = read_record(input)) return record;
    uint64_t step = 0;
    const std::optional<RecordHeader> header = peek_record_header(input);
    if (header && input.peek(header->record_size()).size() == header->record_size()) {
      // If bytes were lost, the next record starts inside this one, so the search goes on within
      // it. But nested headers would have the same bytes hashed again and again, so once too much
      // was hashed in vain, the record is skipped whole.
      hashed_in_vain_ += header->record_size();
      if (hashed_in_vain_ > kHashingAllowed * (passed_ + header->record_size())) {
        step = header->record_size();
      }
    }
    if (step == 0) {
      const std::string_view ahead = as_text(input.peek(kLookahead));
      step = std::min(ahead.find(kSyncWord[0], 1), ahead.size());
    }
    passed_ += input.skip(step);
  }
  return std::nullopt;
}

}  // namespace mochi::dense
