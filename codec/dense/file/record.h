// After its signature, a .mochi file is nothing but records.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "base/buffer.h"
#include "base/input.h"

namespace mochi::dense {

inline constexpr std::string_view kSignature = "moCh";

/// A reader skips unknown kinds from kFirstOptional up, and refuses a file with any lower one.
enum class RecordKind : uint8_t {
  kStart = 0,
  kChunk = 1,
  kEnd = 2,
  kFirstOptional = 0x80,
  kIndex = 0x80,
  kTags = 0x81,
  kBlocks = 0x82,
  kEnvelopeHead = 0x83,
  kEnvelopeTail = 0x84,
  kRecovery = 0x85,
};

inline constexpr size_t kLargestRecordBody = size_t{1} << 29;
inline constexpr size_t kLargestRecordHeader = 19;
inline constexpr size_t kRecordChecksumBytes = 4;
inline constexpr size_t kSmallestRecord = 11;

struct RecordHeader {
  RecordKind kind;
  uint64_t number;  ///< How many chunks come before the record.
  size_t body_size;
  size_t size;

  size_t record_size() const { return size + body_size + kRecordChecksumBytes; }
};

struct Record {
  RecordHeader header;
  uint64_t position;
  Buffer<uint8_t> body;
};

/// For a record that the caller has no use for: throws unless it may be passed over.
void require_optional(RecordKind kind);

/// Takes bytes piece by piece.
using PieceSink = std::function<void(ByteView)>;
/// Gives the same pieces each time, so that a large body need not be put together in memory.
using BodyPieces = std::function<void(const PieceSink&)>;

void write_record(RecordKind kind, uint64_t number, const BodyPieces& body, const PieceSink& out);
Buffer<uint8_t> frame_record(RecordKind kind, uint64_t number, ByteView body);

/// Whether the input has to be fed more before the record at its position can be judged.
bool waits_for_record(Input& input);

/// Each of these gives nothing, and leaves `input` where it is, unless the checksums hold.
std::optional<RecordHeader> peek_record_header(Input& input);
std::optional<Record> read_record(Input& input);

/// Steps over the recovery records that come next, reading only their headers: the bodies can be
/// very large, and damage to them is no damage to the audio. Returns whether there were any.
bool skip_recovery_records(Input& input);

/// Why `read_record` gave nothing.
Error describe_bad_record(Input& input);

/// Finds records among damage, in time that is linear in the bytes passed over.
class RecordSearch {
 public:
  /// Reads the first intact record that starts before `limit`. If there is none and the input
  /// expects more, the search can go on when that is in.
  std::optional<Record> next(Input& input, uint64_t limit = UINT64_MAX);

 private:
  uint64_t passed_ = 0;
  uint64_t hashed_in_vain_ = 0;
};

}  // namespace mochi::dense
