// Writing a stream's blocks and frames in just the calls that libFLAC makes. Callers count on
// those: GStreamer takes each write for one block or one frame.
#pragma once

#include <optional>

#include "extras/ogg/paginator.h"
#include "flac/syntax/stream_header.h"
#include "libflac/encoder/client.h"
#include "libflac/encoder/options.h"

namespace mochi::libflac {

class StreamWriter {
 public:
  /// Writes the header. `ogg_header_packets` is the number that an Ogg stream states.
  StreamWriter(const EncoderClient& client, const EncoderOptions& options,
               size_t ogg_header_packets);

  void write_frame(ByteView frame, uint32_t samples, bool is_last);
  /// Completes STREAMINFO and the seek table, where the client can go back to them.
  void rewrite_header(const Md5Digest& md5);
  /// Gives the client the final STREAMINFO.
  void report_stream_info() const;

 private:
  uint64_t write_block(const FLAC__StreamMetadata& object, bool is_last);
  void write_pages(ByteView pages, uint32_t frame);
  void count_written(size_t bytes, uint32_t samples);
  void fill_seek_points(uint32_t samples, std::optional<uint64_t> position);
  bool settle_seek_table();
  void rewrite_native(ByteView stream_info);
  void rewrite_ogg(ByteView stream_info);
  bool rewrite_end_of_page(uint64_t offset, ByteView end, size_t bytes_before);

  EncoderClient client_;
  std::optional<flac::Paginator> paginator_;
  flac::StreamInfo info_;
  uint32_t next_frame_ = 0;
  uint64_t samples_in_pages_ = 0;

  // As the client tells them, or 0 if it cannot.
  uint64_t stream_info_offset_ = 0;
  uint64_t seek_table_offset_ = 0;
  uint64_t audio_offset_ = 0;

  FLAC__StreamMetadata* seek_table_ = nullptr;  // The caller's, which is filled in where it lies.
  uint32_t next_seek_point_ = 0;
};

}  // namespace mochi::libflac
