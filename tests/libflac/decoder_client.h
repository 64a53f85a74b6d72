// A client of the stream decoder that sees all that its callbacks are given, and streams for it.
#pragma once

#include <optional>

#include "harness.h"

namespace mochi::test {

struct TrialStream {
  Bytes bytes;
  bool is_ogg = false;
  uint64_t samples = 0;
  std::vector<size_t> frame_offsets{};  ///< Unless it is Ogg.
};

/// Of any format and coding, with some metadata. It has enough frames to fill the lanes.
TrialStream random_stream(Trial& trial, bool is_ogg, bool may_vary_blocks = false);

class DecoderClient {
 public:
  DecoderClient(Trial& its_trial, const TrialStream& stream);
  DecoderClient(const DecoderClient&) = delete;
  ~DecoderClient();

  void set_random_filter();
  /// With callbacks, a FILE or a name.
  void init_any_way();
  void init_with_callbacks(bool can_seek);
  /// The state and the position.
  void see_state();
  /// Reads the frame that the last call gave, as libsndfile does, after that call has returned.
  void see_last_frame();

  Trial& trial;
  FLAC__StreamDecoder* const decoder;
  /// Reads give no more than this.
  size_t piece = SIZE_MAX;
  /// The client has no bytes from here on, and aborts if it is asked for any.
  size_t limit = SIZE_MAX;
  size_t offset = 0;
  bool is_seekable = true;
  bool sees_frames = true;
  /// Counts down the frames until the write callback aborts.
  std::optional<uint32_t> frames_until_abort;
  /// After damage, the libraries differ in how many further errors they meet on the way to the
  /// next frame, and in where they are meanwhile.
  bool sees_only_first_errors = false;

 private:
  static DecoderClient& of(void* data) { return *static_cast<DecoderClient*>(data); }
  static FLAC__StreamDecoderReadStatus read(const FLAC__StreamDecoder*, FLAC__byte* into,
                                            size_t* size, void* data);
  static FLAC__StreamDecoderWriteStatus write(const FLAC__StreamDecoder*, const FLAC__Frame* frame,
                                              const FLAC__int32* const channels[], void* data);
  static void take_metadata(const FLAC__StreamDecoder*, const FLAC__StreamMetadata* object,
                            void* data);
  static void take_error(const FLAC__StreamDecoder*, FLAC__StreamDecoderErrorStatus status,
                         void* data);
  void see_subframe(const FLAC__Subframe& subframe, uint32_t block_size);

  const TrialStream& stream_;
  bool has_seen_error_ = false;
  const FLAC__Frame* last_frame_ = nullptr;
  const FLAC__int32* const* last_channels_ = nullptr;
};

}  // namespace mochi::test
