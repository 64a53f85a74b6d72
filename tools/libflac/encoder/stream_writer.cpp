#include "libflac/encoder/stream_writer.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "flac/syntax/seek_points.h"
#include "libflac/common/object.h"
#include "libflac/encoder/fault.h"

namespace mochi::libflac {
namespace {

constexpr uint32_t kLargestFrameSize = (1 << 24) - 1;
constexpr int kLengthBits = 36;

/// The fields of STREAMINFO's body that are known only at the end, in libFLAC's order of rewriting:
/// the MD5, the length and the sizes of frames.
constexpr Extent kLateFields[] = {{18, 16}, {13, 5}, {4, 6}};

/// An Ogg page's header up to its list of segments. The last of these bytes counts the segments.
constexpr size_t kPageStartBytes = 27;
constexpr size_t kGranuleOffset = 6;
/// What precedes STREAMINFO's body in the first packet of an Ogg stream.
constexpr size_t kBytesBeforeOggStreamInfo = 17;

size_t sum_of_segments(ByteView header) {
  return std::accumulate(header.begin() + kPageStartBytes, header.end(), size_t{0});
}

/// A comment gets the library's vendor string, whatever its own is.
Block block_to_write(FLAC__StreamMetadata object) {
  std::string vendor = FLAC__VENDOR_STRING;
  if (object.type == FLAC__METADATA_TYPE_VORBIS_COMMENT) {
    object.data.vorbis_comment.vendor_string = {static_cast<uint32_t>(vendor.size()),
                                                reinterpret_cast<FLAC__byte*>(vendor.data())};
  }
  return to_block(object);
}

Bytes with_block_header(const flac::ListedBlock& block, bool is_last) {
  return flac::write_blocks({&block, 1}, {.starts_stream = false, .ends_list = is_last});
}

}  // namespace

StreamWriter::StreamWriter(const EncoderClient& client, const EncoderOptions& options,
                           size_t ogg_header_packets)
    : client_(client),
      info_{.min_block_size = options.blocksize,
            .max_block_size = options.blocksize,
            .format = options.format(),
            .samples = options.total_samples_estimate} {
  client_.tell();
  if (client_.is_ogg) {
    paginator_.emplace(options.ogg_serial_number);
  } else {
    client_.write(as_bytes(flac::kSignature));
  }
  count_written(flac::kSignature.size(), 0);

  const flac::ListedBlock stream_info = flac::to_block(info_);
  stream_info_offset_ = client_.tell();
  if (paginator_) {
    write_pages(
        paginator_->add(flac::first_ogg_packet(stream_info, ogg_header_packets, false), false), 0);
  } else {
    client_.write(with_block_header(stream_info, false));
  }
  count_written(flac::kBlockHeaderBytes + flac::kStreamInfoBytes, 0);

  const std::vector<FLAC__StreamMetadata*>& blocks = options.metadata;
  if (std::ranges::count(blocks, FLAC__METADATA_TYPE_VORBIS_COMMENT, &FLAC__StreamMetadata::type) ==
      0) {
    write_block(*blank_object(FLAC__METADATA_TYPE_VORBIS_COMMENT), blocks.empty());
  }
  for (size_t i = 0; i < blocks.size(); ++i) {
    blocks[i]->is_last = i + 1 == blocks.size();
    const uint64_t offset = write_block(*blocks[i], blocks[i]->is_last != 0);
    if (blocks[i]->type != FLAC__METADATA_TYPE_SEEKTABLE) continue;
    seek_table_ = blocks[i];
    seek_table_offset_ = offset;
  }
  audio_offset_ = client_.tell();

  client_.written.total_frames_estimate =
      static_cast<uint32_t>((info_.samples + options.blocksize - 1) / options.blocksize);
  info_.samples = 0;
  info_.min_frame_size = kLargestFrameSize;
}

/// Returns where it starts.
uint64_t StreamWriter::write_block(const FLAC__StreamMetadata& object, bool is_last) {
  const Bytes bytes = with_block_header(block_to_write(object), is_last);
  const uint64_t offset = client_.tell();
  if (paginator_) {
    write_pages(paginator_->add({bytes}, false), 0);
  } else {
    client_.write(bytes);
  }
  count_written(bytes.size(), 0);
  return offset;
}

void StreamWriter::write_frame(ByteView frame, uint32_t samples, bool is_last) {
  // 1.4 asks where every frame starts, and 1.5 only for those that get a seek point.
  fill_seek_points(samples, is_version_14() ? std::nullopt : std::optional(client_.tell()));
  if (paginator_) {
    write_pages(
        paginator_->add({{frame.begin(), frame.end()}, info_.samples + samples, false}, is_last),
        next_frame_);
  } else {
    client_.write(frame, samples, next_frame_);
  }
  count_written(frame.size(), samples);
  ++next_frame_;
  info_.samples += samples;
  info_.min_frame_size = std::min(info_.min_frame_size, static_cast<uint32_t>(frame.size()));
  info_.max_frame_size = std::max(info_.max_frame_size, static_cast<uint32_t>(frame.size()));
}

/// Each page takes two writes. With the first body, 1.5 tells how many samples the pages complete.
void StreamWriter::write_pages(ByteView pages, uint32_t frame) {
  std::vector<ByteView> parts;
  const uint64_t samples_before = samples_in_pages_;
  while (!pages.empty()) {
    const ByteView header = pages.first(kPageStartBytes + pages[kPageStartBytes - 1]);
    const ByteView body = pages.subspan(header.size(), sum_of_segments(header));
    const uint64_t granule = codes::load_unsigned(&header[kGranuleOffset], 8, ByteOrder::kLittle);
    if (granule != UINT64_MAX) samples_in_pages_ = granule;
    parts.insert(parts.end(), {header, body});
    pages = pages.subspan(header.size() + body.size());
  }
  const auto samples = static_cast<uint32_t>(samples_in_pages_ - samples_before);
  for (size_t i = 0; i < parts.size(); ++i) {
    client_.write(parts[i], i == 1 && is_version_14() ? samples : 0, frame);
  }
}

/// Ogg's own bytes do not count, and the header counts as a part of the first frame.
void StreamWriter::count_written(size_t bytes, uint32_t samples) {
  client_.written.bytes += bytes;
  client_.written.samples += samples;
  client_.written.frames = next_frame_ + 1;
}

void StreamWriter::fill_seek_points(uint32_t samples, std::optional<uint64_t> position) {
  if (seek_table_ == nullptr || audio_offset_ == 0) return;
  const FLAC__StreamMetadata_SeekTable& table = seek_table_->data.seek_table;
  for (; next_seek_point_ < table.num_points; ++next_seek_point_) {
    FLAC__StreamMetadata_SeekPoint& point = table.points[next_seek_point_];
    if (point.sample_number >= info_.samples + samples) return;
    if (point.sample_number < info_.samples) continue;
    if (!position) position = client_.tell();
    point = {info_.samples, *position - audio_offset_, samples};
  }
}

void StreamWriter::rewrite_header(const Md5Digest& md5) {
  info_.md5 = md5;
  if (client_.on_seek == nullptr) return;
  flac::StreamInfo stated = info_;
  if (stated.samples >> kLengthBits != 0) stated.samples = 0;
  const Block block = flac::to_block(stated);
  return paginator_ ? rewrite_ogg(block.body) : rewrite_native(block.body);
}

/// Returns whether there is a table to write again.
bool StreamWriter::settle_seek_table() {
  if (seek_table_ == nullptr || seek_table_offset_ == 0) return false;
  FLAC__StreamMetadata_SeekTable& table = seek_table_->data.seek_table;
  for (FLAC__StreamMetadata_SeekPoint& point : std::span(table.points, table.num_points)) {
    if (is_version_14() && point.sample_number > info_.samples) {
      point.sample_number = FLAC__STREAM_METADATA_SEEKPOINT_PLACEHOLDER;
    }
  }
  FLAC__format_seektable_sort(&table);
  return table.num_points > 0;
}

void StreamWriter::rewrite_native(ByteView stream_info) {
  for (const Extent field : kLateFields) {
    if (!client_.seek(stream_info_offset_ + flac::kBlockHeaderBytes + field.offset)) return;
    client_.write(stream_info.subspan(field.offset, field.size));
  }
  if (!settle_seek_table() || !client_.seek(seek_table_offset_ + flac::kBlockHeaderBytes)) return;
  const Block table = to_block(*seek_table_);
  for (size_t at = 0; at < table.body.size(); at += flac::kSeekPointBytes) {
    client_.write(ByteView(table.body).subspan(at, flac::kSeekPointBytes));
  }
}

void StreamWriter::rewrite_ogg(ByteView stream_info) {
  if (client_.on_seek(client_.encoder, 0, client_.data) ==
      FLAC__STREAM_ENCODER_SEEK_STATUS_UNSUPPORTED) {
    return;
  }
  if (rewrite_end_of_page(stream_info_offset_, stream_info, kBytesBeforeOggStreamInfo) &&
      !is_version_14() && settle_seek_table()) {
    rewrite_end_of_page(seek_table_offset_, to_block(*seek_table_).body, flac::kBlockHeaderBytes);
  }
}

/// Reads a page back, and replaces its body from `bytes_before` on. Returns false if the client
/// cannot seek or read.
bool StreamWriter::rewrite_end_of_page(uint64_t offset, ByteView end, size_t bytes_before) {
  constexpr EncoderFault kOtherPage = {FLAC__STREAM_ENCODER_OGG_ERROR};
  Bytes header(kPageStartBytes);
  if (!client_.seek(offset) || !client_.read(header)) return false;
  if (!starts_with(header, "OggS")) throw kOtherPage;
  header.resize(kPageStartBytes + header.back());
  if (!client_.read(std::span(header).subspan(kPageStartBytes))) return false;
  Bytes body(sum_of_segments(header));
  if (body.size() != bytes_before + end.size()) throw kOtherPage;
  if (!client_.read(body)) return false;
  std::ranges::copy(end, &body[bytes_before]);
  flac::renew_page_checksum(header, body);
  if (!client_.seek(offset)) return false;
  client_.write(header);
  client_.write(body);
  return true;
}

void StreamWriter::report_stream_info() const {
  if (client_.on_metadata == nullptr) return;
  const Object object = blank_object(FLAC__METADATA_TYPE_STREAMINFO, flac::kStreamInfoBytes);
  object->data.stream_info = to_c(info_);
  client_.on_metadata(client_.encoder, object.get(), client_.data);
}

}  // namespace mochi::libflac
