#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "flac/decode/frame_seeker.h"
#include "flac/syntax/block_list.h"
#include "libflac/decoder/audio_md5.h"
#include "libflac/decoder/client.h"
#include "libflac/decoder/frame_supply.h"
#include "libflac/decoder/ogg_packets.h"
#include "libflac/decoder/settings.h"

namespace mochi::libflac {

/// A decoder from its initialisation until it is finished: libFLAC's machine of states. Each public
/// function is the FLAC__stream_decoder_ function of much the same name, and returns what that
/// does.
class Decoding {
 public:
  /// How far `process` goes.
  enum class Goal : uint8_t { kSingle, kSkippedFrame, kEndOfMetadata, kEndOfLink, kEndOfStream };

  Decoding(const FLAC__StreamDecoder* handle, const DecoderSettings& settings,
           const DecoderCallbacks& callbacks, bool is_ogg);

  // In decoding.cpp:
  bool process(Goal goal);
  void flush();
  bool reset();
  bool md5_holds();
  bool finish_link();
  bool skip_link();
  std::optional<uint64_t> decode_position() const;
  // In seeking.cpp:
  bool seek(uint64_t sample);
  uint64_t find_total_samples();
  int32_t link_lengths(FLAC__uint64** lengths) const;

  uint64_t total_samples() const { return stream_.info ? stream_.info->samples : 0; }
  const DecoderCallbacks& callbacks() const { return callbacks_; }

  FLAC__StreamDecoderState state = FLAC__STREAM_DECODER_SEARCH_FOR_METADATA;
  /// Of the last sound frame, even if that was skipped.
  FLAC__FrameHeader latest_header{};

 private:
  /// What is known of the stream, or in a chain of the link.
  struct Stream {
    std::optional<flac::StreamInfo> info;
    std::vector<flac::SeekPoint> seek_points;
    uint32_t fixed_block_size = 0;  // What a frame's number counts, once a frame has shown it.
    std::optional<uint64_t> first_frame_offset;
  };
  enum class Outcome : uint8_t { kFailure, kNoFrame, kFrame };

  // In decoding.cpp:
  void start_stream();
  bool run_dry();
  void report(FLAC__StreamDecoderErrorStatus status);
  AudioFormat format() const { return stream_.info ? stream_.info->format : AudioFormat(); }
  // In metadata.cpp:
  bool find_metadata();
  bool skip_id3v2();
  bool read_block();
  bool read_stream_info(const flac::PlacedBlock& block);
  bool read_seek_table(const flac::PlacedBlock& block);
  bool read_other_block(const flac::PlacedBlock& block);
  bool skip_bytes(uint64_t count);
  void give(const FLAC__StreamMetadata& object);
  // In frames.cpp:
  void find_sync();
  Outcome read_frame(bool is_skipped);
  Outcome pass_fault(const flac::Frame& frame);
  uint64_t first_sample_of(const flac::FrameHeader& header) const;
  bool fill_gap(const FrameView& next_frame);
  bool write(FLAC__Frame& frame, flac::Planes planes);
  // In seeking.cpp:
  bool can_seek() const;
  std::unique_ptr<Input> open_file();
  AudioFormat latest_format() const;
  bool enter_link_of(uint64_t& sample);
  std::unique_ptr<flac::FrameLocator> make_locator(Input& file);
  bool jump_towards(uint64_t sample);
  void pass_frames_before(uint64_t sample);

  const FLAC__StreamDecoder* const handle_;
  const DecoderSettings& settings_;
  const DecoderCallbacks callbacks_;
  ClientSource client_;
  std::optional<OggPackets> ogg_;
  Input input_;  // Of the native stream.
  FrameSupply frames_;
  // libsndfile reads these, and the frame, after its callback has returned.
  std::array<const FLAC__int32*, FLAC__MAX_CHANNELS> channels_{};

  Stream stream_;
  std::optional<AudioMd5> md5_;  // While it is being checked.
  std::optional<FLAC__FrameHeader> last_written_;
  bool has_reported_ = false;     // Since the last frame.
  bool is_at_sync_code_ = false;  // libFLAC would have taken it from the input already.

  bool is_seeking_ = false;  // The client then hears only of the frame that is sought.
  std::optional<uint64_t> sought_sample_;
  std::vector<OggLink> links_;  // Once a chain has been indexed.
};

}  // namespace mochi::libflac
