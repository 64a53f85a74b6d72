// The stream encoder. Frames may differ from libFLAC's, so the scenarios see all but what follows
// from their sizes, and check that against the stream that was written.
#include <algorithm>
#include <cstdio>
#include <map>

#include "base/extent.h"
#include "containers/syntax/chunks.h"
#include "flac/syntax/frame.h"
#include "harness.h"
#include "mochi/decoder.h"
#include "objects.h"
#include "support/catch.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

using Encoder = FLAC__StreamEncoder;

void see_encoder_options(Trial& trial, const Encoder* encoder) {
  CALL(stream_encoder_get_verify, encoder);
  CALL(stream_encoder_get_streamable_subset, encoder);
  CALL(stream_encoder_get_do_md5, encoder);
  CALL(stream_encoder_get_limit_min_bitrate, encoder);
  CALL(stream_encoder_get_do_mid_side_stereo, encoder);
  CALL(stream_encoder_get_loose_mid_side_stereo, encoder);
  CALL(stream_encoder_get_do_qlp_coeff_prec_search, encoder);
  CALL(stream_encoder_get_do_exhaustive_model_search, encoder);
  CALL(stream_encoder_get_channels, encoder);
  CALL(stream_encoder_get_bits_per_sample, encoder);
  CALL(stream_encoder_get_sample_rate, encoder);
  CALL(stream_encoder_get_blocksize, encoder);
  CALL(stream_encoder_get_max_lpc_order, encoder);
  CALL(stream_encoder_get_qlp_coeff_precision, encoder);
  CALL(stream_encoder_get_min_residual_partition_order, encoder);
  CALL(stream_encoder_get_max_residual_partition_order, encoder);
  CALL(stream_encoder_get_do_escape_coding, encoder);
  CALL(stream_encoder_get_rice_parameter_search_dist, encoder);
  CALL(stream_encoder_get_total_samples_estimate, encoder);
  CALL(stream_encoder_get_state, encoder);
  CALL(stream_encoder_get_resolved_state_string, encoder);
  if (trial.version >= 14) CALL(stream_encoder_get_num_threads, encoder);
}

/// Mostly to values that are valid.
void set_some_options(Trial& trial, Encoder* encoder) {
  const auto flag = [&] { return trial.one_of<FLAC__bool>({0, 1}); };
  const auto number = [&](std::initializer_list<uint32_t> usual,
                          std::initializer_list<uint32_t> odd) {
    return trial.one_in(8) ? trial.one_of(odd) : trial.one_of(usual);
  };
  const std::function<void()> setters[] = {
      [&] { CALL(stream_encoder_set_verify, encoder, flag()); },
      [&] { CALL(stream_encoder_set_streamable_subset, encoder, flag()); },
      [&] { CALL(stream_encoder_set_do_md5, encoder, flag()); },
      [&] { CALL(stream_encoder_set_limit_min_bitrate, encoder, flag()); },
      [&] { CALL(stream_encoder_set_do_mid_side_stereo, encoder, flag()); },
      [&] { CALL(stream_encoder_set_loose_mid_side_stereo, encoder, flag()); },
      [&] { CALL(stream_encoder_set_do_qlp_coeff_prec_search, encoder, flag()); },
      [&] { CALL(stream_encoder_set_do_exhaustive_model_search, encoder, flag()); },
      [&] { CALL(stream_encoder_set_do_escape_coding, encoder, flag()); },
      [&] {
        CALL(stream_encoder_set_channels, encoder, number({1, 2, 3, 8}, {0, 9}));
      },
      [&] {
        CALL(stream_encoder_set_bits_per_sample, encoder,
             number({8, 12, 16, 24, 32}, {3, 4, 17, 28, 33}));
      },
      [&] {
        CALL(stream_encoder_set_sample_rate, encoder,
             number({8000, 48000, 96000}, {0, 65537, 1048575, 1048576}));
      },
      [&] {
        CALL(stream_encoder_set_blocksize, encoder,
             number({0, 16, 192, 577, 1152}, {15, 4609, 65535, 65536}));
      },
      [&] {
        CALL(stream_encoder_set_max_lpc_order, encoder, number({0, 1, 6, 12}, {13, 32, 33}));
      },
      [&] {
        CALL(stream_encoder_set_qlp_coeff_precision, encoder, number({0, 5, 15}, {4, 16}));
      },
      [&] {
        CALL(stream_encoder_set_min_residual_partition_order, encoder, number({0, 2, 8}, {9, 20}));
      },
      [&] {
        CALL(stream_encoder_set_max_residual_partition_order, encoder, number({0, 3, 8}, {9, 20}));
      },
      [&] { CALL(stream_encoder_set_rice_parameter_search_dist, encoder, 2); },
      [&] { CALL(stream_encoder_set_compression_level, encoder, trial.below(10)); },
      [&] { CALL(stream_encoder_set_apodization, encoder, "hann;welch"); },
      [&] {
        CALL(stream_encoder_set_ogg_serial_number, encoder, trial.one_of<long>({-1, 77}));
      },
      [&] {
        CALL(stream_encoder_set_total_samples_estimate, encoder,
             trial.one_of<uint64_t>({1, 5000, uint64_t{1} << 40}));
      },
      [&] { CALL(stream_encoder_disable_instruction_set, encoder, 0); },
      [&] { CALL(stream_encoder_disable_constant_subframes, encoder, flag()); },
      [&] { CALL(stream_encoder_disable_fixed_subframes, encoder, flag()); },
      [&] { CALL(stream_encoder_disable_verbatim_subframes, encoder, 0); },
  };
  for (uint32_t count = trial.below(8); count > 0; --count) {
    setters[trial.below(std::size(setters))]();
  }
}

/// A caller's metadata blocks, among which may be a template for a seek table.
class EncoderBlocks {
 public:
  EncoderBlocks(Trial& its_trial, Encoder* encoder) : trial(its_trial) {
    for (uint32_t count = trial.below(3); count > 0; --count) {
      FLAC__StreamMetadata* const block = random_object(trial);
      blocks_.push_back(block);
      // Only a template's points are all filled in, and so can be checked.
      if (block->type == FLAC__METADATA_TYPE_SEEKTABLE) {
        CALL(metadata_object_seektable_resize_points, block, 0);
      }
    }
    if (trial.one_in(2)) {
      table_ = CALL(metadata_object_new, FLAC__METADATA_TYPE_SEEKTABLE);
      for (uint64_t sample = trial.below(2); sample < 6000;
           sample += trial.one_of({8, 1000, 2000})) {
        CALL(metadata_object_seektable_template_append_point, table_, sample);
      }
      CALL(metadata_object_seektable_template_append_placeholders, table_, trial.below(2));
      blocks_.insert(blocks_.begin() + trial.below(blocks_.size() + 1), table_);
    }
    CALL(stream_encoder_set_metadata, encoder, blocks_.data(), blocks_.size());
  }
  EncoderBlocks(const EncoderBlocks&) = delete;
  ~EncoderBlocks() { std::ranges::for_each(blocks_, delete_object_); }

  void see() const {
    for (const FLAC__StreamMetadata* block : blocks_) trial.see("is last", block->is_last);
    for (const auto& point : points()) trial.see("point", point.sample_number, point.frame_samples);
  }

  std::span<const FLAC__StreamMetadata_SeekPoint> points() const {
    if (table_ == nullptr) return {};
    return {table_->data.seek_table.points, table_->data.seek_table.num_points};
  }

 private:
  Trial& trial;
  void (*delete_object_)(FLAC__StreamMetadata*) = FUNCTION(metadata_object_delete);
  std::vector<FLAC__StreamMetadata*> blocks_;
  FLAC__StreamMetadata* table_ = nullptr;
};

/// Callbacks that write to memory, and of which one call may fail.
struct EncoderOutput {
  static EncoderOutput& of(void* data) { return *static_cast<EncoderOutput*>(data); }

  /// In Ogg, the number of calls for the audio follows from the sizes of the frames.
  bool is_watched() const { return !is_ogg || !is_in_audio; }
  /// Sees a call, and returns the status that it is to fail with, or 0.
  template <class... Values>
  int called(const char* name, const Values&... values) {
    if (!is_watched()) return 0;
    trial.see(name, values...);
    return --calls_to_failure == 0 ? 1 + static_cast<int>(trial.below(2)) : 0;
  }

  static FLAC__StreamEncoderWriteStatus write(const Encoder* /*encoder*/, const FLAC__byte* bytes,
                                              size_t size, uint32_t samples, uint32_t frame,
                                              void* data) {
    EncoderOutput& self = of(data);
    if (self.called("write", samples, frame) != 0) {
      return FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
    }
    const ByteView piece(bytes, size);
    const bool is_comment = as_text(piece).find(self.vendor) != std::string_view::npos;
    if (self.is_in_header && !is_comment && !starts_with(piece, "OggS")) {
      self.trial.see("header", piece);
    }
    if (samples > 0 && !self.is_ogg) self.frames[self.samples_written] = {self.position, size};
    self.samples_written += samples;
    self.file.resize(std::max(self.file.size(), self.position + size));
    std::ranges::copy(piece, self.file.data() + std::exchange(self.position, self.position + size));
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
  }

  static FLAC__StreamEncoderSeekStatus seek(const Encoder* /*encoder*/, FLAC__uint64 offset,
                                            void* data) {
    of(data).is_in_audio = false;
    const int failure =
        of(data).called("seek", offset < 46 ? offset : 0);  // Later ones follow the vendor string.
    if (failure == 0) of(data).position = offset;
    return static_cast<FLAC__StreamEncoderSeekStatus>(failure);
  }

  static FLAC__StreamEncoderTellStatus tell(const Encoder* /*encoder*/, FLAC__uint64* offset,
                                            void* data) {
    *offset = of(data).position;
    return of(data).called("tell") != 0 ? FLAC__STREAM_ENCODER_TELL_STATUS_ERROR
                                        : FLAC__STREAM_ENCODER_TELL_STATUS_OK;
  }

  static FLAC__StreamEncoderReadStatus read(const Encoder* /*encoder*/, FLAC__byte* into,
                                            size_t* size, void* data) {
    EncoderOutput& self = of(data);
    if (const int failure = self.called("read", *size)) {
      return static_cast<FLAC__StreamEncoderReadStatus>(1 + failure);
    }
    const ByteView piece = containers::slice(self.file, self.position, *size);
    std::ranges::copy(piece, into);
    self.position += * size = piece.size();
    return FLAC__STREAM_ENCODER_READ_STATUS_CONTINUE;
  }

  static void metadata(const Encoder* /*encoder*/, const FLAC__StreamMetadata* block, void* data) {
    FLAC__StreamMetadata sizeless = *block;
    FLAC__StreamMetadata_StreamInfo& info = sizeless.data.stream_info;
    of(data).frame_sizes = {info.min_framesize, info.max_framesize};
    if (info.total_samples > 0) info.min_framesize = info.max_framesize = 0;
    of(data).trial.see("metadata", &sizeless);
  }

  Trial& trial;
  bool is_ogg;
  int calls_to_failure = -1;
  std::string vendor = *static_cast<const char**>(trial.library.symbol("FLAC__VENDOR_STRING"));
  bool is_in_header = true;
  bool is_in_audio = false;
  Bytes file{};
  size_t position = 0;
  uint64_t samples_written = 0;
  std::map<uint64_t, Extent> frames{};  ///< Of a native stream, by their first samples.
  std::pair<uint64_t, uint64_t> frame_sizes{};
};

AudioFormat format_of_encoder(Trial& trial, const Encoder* encoder) {
  return {CALL(stream_encoder_get_sample_rate, encoder),
          static_cast<uint16_t>(CALL(stream_encoder_get_channels, encoder)),
          static_cast<uint8_t>(CALL(stream_encoder_get_bits_per_sample, encoder))};
}

/// Gives the encoder audio in pieces, and returns it as PCM if all was taken.
std::optional<Bytes> feed_encoder(Trial& trial, Encoder* encoder, size_t length) {
  const AudioFormat format = format_of_encoder(trial, encoder);
  std::vector<int32_t> samples =
      make_samples(kSignals[trial.below(kSignals.size())], format, length);
  const Bytes pcm = to_pcm(samples, format);
  if (length > 0 && length < 10'000 && format.bits < 32 && trial.one_in(10)) {
    samples[trial.below(samples.size())] =
        trial.one_of({1 << (format.bits - 1), -1 - (1 << (format.bits - 1))});
  }
  bool has_all = true;
  for (size_t done = 0; done < length;) {
    const size_t count = std::min<size_t>(length - done, trial.one_of({0, 1, 16, 576, 1152, 5000}));
    const int32_t* const from = &samples[done * format.channels];
    std::vector<std::vector<int32_t>> planes(format.channels);
    std::vector<const int32_t*> starts;
    for (size_t channel = 0; channel < format.channels; ++channel) {
      planes[channel].reserve(std::max<size_t>(count, 1));
      for (size_t i = 0; i < count; ++i) {
        planes[channel].push_back(from[i * format.channels + channel]);
      }
      starts.push_back(planes[channel].data());
    }
    has_all &=
        0 != (trial.one_in(2) ? CALL(stream_encoder_process, encoder, starts.data(), count)
                              : CALL(stream_encoder_process_interleaved, encoder, from, count));
    done += count;
  }
  return has_all ? std::optional(pcm) : std::nullopt;
}

/// What the caller may have limited, as the started encoder reports it.
struct EncoderLimits {
  EncoderLimits(Trial& trial, const Encoder* encoder)
      : order(CALL(stream_encoder_get_max_lpc_order, encoder)),
        partition_order(CALL(stream_encoder_get_max_residual_partition_order, encoder)),
        has_stereo(CALL(stream_encoder_get_do_mid_side_stereo, encoder) != 0) {}

  void check(ByteView bytes, const AudioFormat& format) const {
    const flac::FrameHeader header = flac::read_frame_header(bytes, format).value();
    const flac::Frame frame = flac::FrameParser(header).parse(bytes);
    REQUIRE(frame.size == bytes.size());
    CHECK((has_stereo || header.stereo == flac::Stereo::kLeftRight));
    for (const flac::Subframe& subframe : frame.subframes) {
      const flac::SubframeHead& head = subframe.head;
      CHECK((head.type != flac::SubframeType::kLinear || head.predictor.order <= order));
      CHECK((!head.has_residual() || subframe.residual.layout.partition_order <= partition_order));
    }
  }

  int order;
  int partition_order;
  bool has_stereo;
};

/// The sizes and offsets that the encoder reports must be those of the frames that it wrote.
void check_frame_places(const EncoderOutput& output, const EncoderBlocks& blocks, bool can_tell) {
  if (output.frames.empty()) return;
  std::pair<uint64_t, uint64_t> sizes = {UINT64_MAX, 0};
  for (const auto& [sample, place] : output.frames) {
    sizes = {std::min(sizes.first, place.size), std::max(sizes.second, place.size)};
  }
  CHECK(output.frame_sizes == sizes);
  for (const auto& point : blocks.points()) {
    if (point.frame_samples == 0 || !can_tell) continue;
    CHECK(point.stream_offset ==
          output.frames.at(point.sample_number).offset - output.frames.at(0).offset);
  }
}

/// Returns whether the encoder can be used again. Where libFLAC refuses some blocks, it still keeps
/// a pointer to the seek table among them.
bool encode_one_stream(Trial& trial, Encoder* encoder) {
  set_some_options(trial, encoder);
  const EncoderBlocks blocks(trial, encoder);
  EncoderOutput output = {trial, trial.one_in(3)};
  const bool may_fail = trial.one_in(3);
  if (may_fail) output.calls_to_failure = 1 + static_cast<int>(trial.below(30));
  const auto seek = trial.one_in(4) ? nullptr : EncoderOutput::seek;
  const auto tell = trial.one_in(seek != nullptr ? 20 : 2) ? nullptr : EncoderOutput::tell;
  const FLAC__StreamEncoderInitStatus status =
      output.is_ogg ? CALL(stream_encoder_init_ogg_stream, encoder, EncoderOutput::read,
                           EncoderOutput::write, seek, tell, EncoderOutput::metadata, &output)
                    : CALL(stream_encoder_init_stream, encoder, EncoderOutput::write, seek, tell,
                           EncoderOutput::metadata, &output);
  output.is_in_header = false;
  output.is_in_audio = true;
  see_encoder_options(trial, encoder);
  if (status != FLAC__STREAM_ENCODER_INIT_STATUS_OK) {
    CALL(stream_encoder_finish, encoder);
    return status != FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_METADATA;
  }
  set_some_options(trial, encoder);
  CALL(stream_encoder_init_stream, encoder, EncoderOutput::write, nullptr, nullptr, nullptr,
       &output);
  CALL(stream_encoder_get_verify_decoder_state, encoder);
  const AudioFormat format = format_of_encoder(trial, encoder);
  const EncoderLimits limits(trial, encoder);
  const bool has_true_length =
      CALL(stream_encoder_get_total_samples_estimate, encoder) == 0 || seek != nullptr;
  const std::optional<Bytes> pcm =
      feed_encoder(trial, encoder, trial.one_of({0, 1, 16, 1152, 2304, 3001, 5000}));
  CALL(stream_encoder_finish, encoder);
  CALL(stream_encoder_get_state, encoder);
  blocks.see();
  if (!pcm || pcm->empty() || may_fail) return true;

  trial.see("samples", output.samples_written);
  check_frame_places(output, blocks, tell != nullptr);
  for (const auto& [sample, place] : output.frames) {
    limits.check(containers::slice(output.file, place.offset, place.size), format);
  }
  if (has_true_length && format.rate > 0) CHECK((decode(output.file).pcm == *pcm));
  return true;
}

TEST_CASE("an encoder with callbacks behaves as libFLAC's does") {
  compare(300, [](Trial& trial) {
    Encoder* const encoder = CALL(stream_encoder_new);
    for (int streams = trial.one_of({1, 1, 2}); streams > 0; --streams) {
      see_encoder_options(trial, encoder);
      if (!encode_one_stream(trial, encoder)) break;
      CALL(stream_encoder_finish, encoder);
      CALL(stream_encoder_set_metadata, encoder, nullptr, 3);
    }
    see_encoder_options(trial, encoder);
    FLAC__uint64 sample = 1;
    FLAC__int32 got = 1;
    CALL(stream_encoder_get_verify_decoder_error_stats, encoder, &sample, nullptr, nullptr, nullptr,
         nullptr, &got);
    trial.see("mismatch", sample, got);
    CALL(stream_encoder_delete, encoder);
  });
}

struct EncodingProgress {
  static void report(const Encoder* /*encoder*/, FLAC__uint64 bytes, FLAC__uint64 samples,
                     uint32_t frames, uint32_t estimate, void* data) {
    auto& self = *static_cast<EncodingProgress*>(data);
    self.bytes = bytes;
    if (self.is_watched) self.trial.see("progress", samples, frames, estimate);
  }

  Trial& trial;
  bool is_watched = true;
  uint64_t bytes = 0;
};

TEST_CASE("an encoder with a file behaves as libFLAC's does") {
  compare(80, [](Trial& trial) {
    Encoder* const encoder = CALL(stream_encoder_new);
    set_some_options(trial, encoder);
    const EncoderBlocks blocks(trial, encoder);
    const bool is_ogg = trial.one_in(2);
    const std::string path = trial.path(trial.one_in(10) ? "none/a" : "a");
    EncodingProgress progress = {trial};
    FILE* const file = trial.one_in(2) ? std::fopen(path.c_str(), "w+b") : nullptr;
    const int descriptor = file != nullptr ? fileno(file) : -1;
    const auto report = EncodingProgress::report;
    const FLAC__StreamEncoderInitStatus status =
        file != nullptr
            ? (is_ogg ? CALL(stream_encoder_init_ogg_FILE, encoder, file, report, &progress)
                      : CALL(stream_encoder_init_FILE, encoder, file, report, &progress))
        : is_ogg ? CALL(stream_encoder_init_ogg_file, encoder, path.c_str(), report, &progress)
                 : CALL(stream_encoder_init_file, encoder, path.c_str(), report, &progress);
    progress.is_watched = !is_ogg;
    const bool has_rate = CALL(stream_encoder_get_sample_rate, encoder) > 0;
    const std::optional<Bytes> pcm = status == FLAC__STREAM_ENCODER_INIT_STATUS_OK
                                         ? feed_encoder(trial, encoder, 5000)
                                         : std::nullopt;
    const bool finishes = !trial.one_in(8);
    if (finishes) CALL(stream_encoder_finish, encoder);
    CALL(stream_encoder_delete, encoder);
    trial.see("is open", std::filesystem::exists("/proc/self/fd/" + std::to_string(descriptor)));
    blocks.see();
    if (!pcm || !finishes || !has_rate) return;
    const Bytes written = trial.sandbox.get("a");
    CHECK((decode(written).pcm == *pcm));
    if (!is_ogg) CHECK(progress.bytes == written.size());
  });
}

TEST_CASE("threads change nothing that an encoder writes") {
  compare(
      6,
      [](Trial& trial) {
        std::vector<Bytes> files;
        for (const uint32_t threads : {0u, 3u}) {
          Trial same_draws(trial.library, trial.version, trial.seed, trial.sandbox);
          Encoder* const encoder = CALL(stream_encoder_new);
          CALL(stream_encoder_set_num_threads, encoder, threads);
          CALL(stream_encoder_set_num_threads, encoder, 65);
          CALL(stream_encoder_get_num_threads, encoder);
          CALL(stream_encoder_set_verify, encoder, true);
          const EncoderBlocks blocks(same_draws, encoder);
          const std::string path = trial.path("a");
          if (CALL(stream_encoder_init_file, encoder, path.c_str(), nullptr, nullptr) ==
              FLAC__STREAM_ENCODER_INIT_STATUS_OK) {
            CALL(stream_encoder_set_num_threads, encoder, 2);
            const std::optional<Bytes> pcm = feed_encoder(same_draws, encoder, 200'000);
            CALL(stream_encoder_finish, encoder);
            CHECK((decode(files.emplace_back(trial.sandbox.get("a"))).pcm == pcm));
            CHECK((files.front() == files.back()));
          }
          CALL(stream_encoder_delete, encoder);
        }
      },
      14);
}

}  // namespace
}  // namespace mochi::test
