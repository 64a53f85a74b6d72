// From the start of a stream to its first frame.
#include <algorithm>
#include <string_view>
#include <utility>

#include "containers/tags/id3.h"
#include "libflac/common/object.h"
#include "libflac/decoder/decoding.h"

namespace mochi::libflac {
namespace {

/// libFLAC 1.4 makes the best of tags that overrun their block or do not fill it, as long as the
/// vendor string and their count are in it.
bool is_forgivable_comment(ByteView body) {
  constexpr size_t kLengthBytes = 4;
  return !is_version_14() && body.size() >= 2 * kLengthBytes &&
         codes::load_unsigned(body.data(), kLengthBytes, ByteOrder::kLittle) <=
             body.size() - 2 * kLengthBytes;
}

}  // namespace

/// Passes over anything up to the signature, or up to a frame in a stream that has no header.
bool Decoding::find_metadata() {
  // Asks for no byte after the first that differs, as a client may have none to give.
  const auto matching_bytes = [this](std::string_view text) {
    size_t count = 0;
    while (count < text.size() && starts_with(input_.peek(count + 1), text.substr(0, count + 1))) {
      ++count;
    }
    return count;
  };
  for (bool is_in_junk = false; !input_.at_end();) {
    if (matching_bytes("ID3") == 3) {
      if (!skip_id3v2()) return false;
      continue;
    }
    const size_t matched = std::max(matching_bytes(flac::kSignature), matching_bytes("ID3"));
    if (matched == flac::kSignature.size()) {
      input_.skip(matched);
      state = FLAC__STREAM_DECODER_READ_METADATA;
      return true;
    }
    if (matching_bytes("\xFF\xF8") == 2 || matching_bytes("\xFF\xF9") == 2) {
      is_at_sync_code_ = true;
      state = FLAC__STREAM_DECODER_READ_FRAME;
      return true;
    }
    if (input_.peek(matched + 1).size() <= matched) break;
    input_.skip(std::max<size_t>(matched, 1));
    if (matched == 0 && !std::exchange(is_in_junk, true)) {
      report(FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC);
    }
  }
  return run_dry();
}

/// As in libFLAC, a tag has no footer, and the call fails unless the signature may follow it.
bool Decoding::skip_id3v2() {
  constexpr size_t kSizeAt = 6;
  const ByteView header = input_.peek(containers::kId3v2HeaderBytes);
  if (header.size() < containers::kId3v2HeaderBytes) return run_dry();
  uint64_t size = 0;
  for (const uint8_t byte : header.subspan(kSizeAt)) size = size << 7 | (byte & 0x7F);
  if (!skip_bytes(header.size() + size)) return false;
  if (input_.at_end()) return run_dry();
  if (input_.peek(1)[0] == flac::kSignature[0]) return true;
  input_.skip(1);
  return false;
}

bool Decoding::read_block() {
  const auto block = flac::read_block_header(input_.peek(flac::kBlockHeaderBytes));
  if (!block) return run_dry();
  input_.skip(flac::kBlockHeaderBytes);
  const bool is_read = block->type == BlockType::kStreamInfo  ? read_stream_info(*block)
                       : block->type == BlockType::kSeekTable ? read_seek_table(*block)
                                                              : read_other_block(*block);
  if (is_read && block->is_last) {
    stream_.first_frame_offset = decode_position();
    state = FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
  }
  return is_read;
}

bool Decoding::read_stream_info(const flac::PlacedBlock& block) {
  const Bytes body = input_.read(flac::kStreamInfoBytes);
  if (body.size() < flac::kStreamInfoBytes) return run_dry();
  if (block.body.size < body.size() || !skip_bytes(block.body.size - body.size())) return false;
  stream_.info = flac::read_stream_info(body);
  if (!stream_.info->has_md5()) md5_.reset();
  const Object object = to_object(block.type, body, block.is_last);
  object->length = static_cast<uint32_t>(block.body.size);
  if (settings_.filter.wants(object->type, {})) give(*object);
  return true;
}

bool Decoding::read_seek_table(const flac::PlacedBlock& block) {
  stream_.seek_points.clear();
  if (is_version_14() && block.body.size % flac::kSeekPointBytes != 0) return false;
  const Bytes body = input_.read(block.body.size);
  if (body.size() < block.body.size) return run_dry();
  stream_.seek_points = flac::read_seek_points(body);
  if (settings_.filter.wants(FLAC__METADATA_TYPE_SEEKTABLE, {})) {
    give(*to_object(block.type, body, block.is_last));
  }
  return true;
}

bool Decoding::read_other_block(const flac::PlacedBlock& block) {
  const uint64_t size = block.body.size;
  ByteView id;
  if (block.type == BlockType::kApplication) {
    id = input_.peek(MetadataFilter::kIdBytes);
    if (id.size() < MetadataFilter::kIdBytes) return run_dry();
    if (size < id.size()) {
      input_.skip(id.size());
      state = FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR;  // So libFLAC has it.
      return false;
    }
  }
  if (!settings_.filter.wants(static_cast<size_t>(block.type), id)) return skip_bytes(size);

  const ByteView body = input_.peek(size);
  Object object;
  bool is_whole = false;
  try {
    object = to_object(block.type, body, block.is_last, &is_whole);
  } catch (const Error&) {  // Its contents run past its end, so there is no object.
  }
  const uint64_t used = object ? measure(*object) : 0;
  const bool is_forgiven = block.type == BlockType::kVorbisComment && is_forgivable_comment(body);
  if (object && body.size() == size && (is_forgiven || used == size)) {
    input_.skip(size);
    give(*object);
    return true;
  }
  const bool is_cut = body.size() < size && (is_forgiven || !is_whole || used == body.size());
  if (is_cut) {
    run_dry();
  } else {
    input_.skip(used);
  }
  report(FLAC__STREAM_DECODER_ERROR_STATUS_BAD_METADATA);
  if (!is_cut) state = FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
  return false;
}

bool Decoding::skip_bytes(uint64_t count) { return input_.skip(count) == count || run_dry(); }

void Decoding::give(const FLAC__StreamMetadata& object) {
  if (callbacks_.metadata != nullptr && !is_seeking_) {
    callbacks_.metadata(handle_, &object, callbacks_.data);
  }
}

}  // namespace mochi::libflac
