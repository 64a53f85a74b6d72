// Whole encodes and decodes in memory, on one thread and with MD5, beside libFLAC's.
// With LD_PRELOAD=build/libflac/libFLAC.so.12, the `libflac_` ones measure the stand-in.
#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <utility>

#include "base/memory.h"
#include "benchmarks/recording.h"
#include "mochi/encoder.h"

namespace mochi::benchmarks {
namespace {

void report_stream(benchmark::State& state, size_t compressed_bytes) {
  const size_t bytes = recording().pcm.size();
  state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(bytes));
  state.counters["ratio"] = static_cast<double>(bytes) / static_cast<double>(compressed_bytes);
}

Bytes encode_recording(FileFormat format, int64_t level) {
  return encode(recording().pcm, recording().format, {format, static_cast<int>(level), 1});
}

void mochi_encode(benchmark::State& state, FileFormat format) {
  size_t size = 0;
  for ([[maybe_unused]] auto pass : state) size = encode_recording(format, state.range(0)).size();
  report_stream(state, size);
}

void mochi_decode(benchmark::State& state, FileFormat format) {
  const Bytes file = encode_recording(format, state.range(0));
  Bytes piece(size_t{64} << 10);
  for ([[maybe_unused]] auto pass : state) {
    MemorySource source(file);
    Decoder decoder(source, {1});
    while (decoder.read(piece) > 0) {
    }
  }
  report_stream(state, file.size());
}

void libflac_encode(benchmark::State& state) {
  const AudioFormat& format = recording().format;
  std::vector<int32_t> samples;
  for (size_t at = 0; at < recording().pcm.size(); at += format.sample_bytes()) {
    samples.push_back(static_cast<int32_t>(
        codes::load_signed(&recording().pcm[at], format.sample_bytes(), ByteOrder::kLittle)));
  }
  const auto write = [](const FLAC__StreamEncoder*, const FLAC__byte* bytes, size_t size, uint32_t,
                        uint32_t, void* sink) {
    static_cast<MemorySink*>(sink)->write({bytes, size});
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
  };
  size_t size = 0;
  for ([[maybe_unused]] auto pass : state) {
    MemorySink sink;
    FLAC__StreamEncoder* encoder = FLAC__stream_encoder_new();
    FLAC__stream_encoder_set_channels(encoder, format.channels);
    FLAC__stream_encoder_set_bits_per_sample(encoder, format.bits);
    FLAC__stream_encoder_set_sample_rate(encoder, format.rate);
    FLAC__stream_encoder_set_compression_level(encoder, static_cast<uint32_t>(state.range(0)));
    const auto frames = static_cast<uint32_t>(samples.size() / format.channels);
    if (FLAC__stream_encoder_init_stream(encoder, write, nullptr, nullptr, nullptr, &sink) != 0 ||
        !FLAC__stream_encoder_process_interleaved(encoder, samples.data(), frames) ||
        !FLAC__stream_encoder_finish(encoder)) {
      state.SkipWithError("libFLAC failed");
    }
    FLAC__stream_encoder_delete(encoder);
    size = sink.bytes.size();
  }
  report_stream(state, size);
}

/// libFLAC's decoder on a file in memory. It throws the samples away, and counts them.
class LibflacReader {
 public:
  LibflacReader(ByteView file, bool can_seek) : file_(file) {
    const auto read = [](const FLAC__StreamDecoder*, FLAC__byte* into, size_t* size, void* data) {
      LibflacReader& self = of(data);
      *size = std::min(*size, self.file_.size() - self.offset_);
      std::copy_n(self.file_.data() + std::exchange(self.offset_, self.offset_ + *size), *size,
                  into);
      return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                       : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    };
    const FLAC__StreamDecoderSeekCallback seek = [](auto*, FLAC__uint64 offset, void* data) {
      of(data).offset_ = std::min<size_t>(offset, of(data).file_.size());
      return FLAC__STREAM_DECODER_SEEK_STATUS_OK;
    };
    const auto tell = [](auto*, FLAC__uint64* offset, void* data) {
      *offset = of(data).offset_;
      return FLAC__STREAM_DECODER_TELL_STATUS_OK;
    };
    const auto length = [](auto*, FLAC__uint64* size, void* data) {
      *size = of(data).file_.size();
      return FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
    };
    const auto eof = [](auto*, void* data) -> FLAC__bool {
      return of(data).offset_ == of(data).file_.size();
    };
    const auto write = [](auto*, const FLAC__Frame* frame, const FLAC__int32* const*, void* data) {
      of(data).samples += frame->header.blocksize;
      return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    };
    const auto damage = [](const FLAC__StreamDecoder*, FLAC__StreamDecoderErrorStatus, void*) {};
    FLAC__stream_decoder_set_md5_checking(decoder, 1);
    FLAC__stream_decoder_init_stream(decoder, read, can_seek ? seek : nullptr, tell, length, eof,
                                     write, nullptr, damage, this);
  }
  LibflacReader(const LibflacReader&) = delete;
  ~LibflacReader() { FLAC__stream_decoder_delete(decoder); }

  FLAC__StreamDecoder* const decoder = FLAC__stream_decoder_new();
  uint64_t samples = 0;

 private:
  static LibflacReader& of(void* data) { return *static_cast<LibflacReader*>(data); }

  ByteView file_;
  size_t offset_ = 0;
};

/// The stand-in decodes a stream that cannot seek a frame at a time.
void libflac_decode(benchmark::State& state, bool can_seek) {
  const Bytes file = encode_recording(FileFormat::kFlac, state.range(0));
  for ([[maybe_unused]] auto pass : state) {
    const LibflacReader reader(file, can_seek);
    if (!FLAC__stream_decoder_process_until_end_of_stream(reader.decoder) ||
        !FLAC__stream_decoder_finish(reader.decoder)) {
      state.SkipWithError("libFLAC failed");
    }
  }
  report_stream(state, file.size());
}

/// Opens the file, seeks to a random place, and reads as many samples as the argument says.
void libflac_crop(benchmark::State& state) {
  const Bytes file = encode_recording(FileFormat::kFlac, 5);
  const uint64_t total = recording().pcm.size() / recording().format.frame_bytes();
  const uint64_t wanted = std::min<uint64_t>(state.range(0), total);
  std::mt19937_64 random(1);
  for ([[maybe_unused]] auto pass : state) {
    LibflacReader reader(file, /*can_seek=*/true);
    bool is_sound =
        FLAC__stream_decoder_seek_absolute(reader.decoder, random() % (total - wanted + 1));
    while (is_sound && reader.samples < wanted) {
      is_sound = FLAC__stream_decoder_process_single(reader.decoder);
    }
    if (!is_sound) state.SkipWithError("libFLAC failed");
  }
}

BENCHMARK_CAPTURE(mochi_encode, flac, FileFormat::kFlac)->Arg(0)->Arg(5)->Arg(8);
BENCHMARK(libflac_encode)->Arg(0)->Arg(5)->Arg(8);
BENCHMARK_CAPTURE(mochi_decode, flac, FileFormat::kFlac)->Arg(5);
BENCHMARK_CAPTURE(libflac_decode, file, true)->Arg(5);
BENCHMARK_CAPTURE(libflac_decode, pipe, false)->Arg(5);
BENCHMARK(libflac_crop)->Arg(1)->Arg(16'000)->Arg(70'000)->Arg(220'500);
BENCHMARK_CAPTURE(mochi_encode, mochi, FileFormat::kMochi)->Arg(0)->Arg(5)->Arg(8);
BENCHMARK_CAPTURE(mochi_decode, mochi, FileFormat::kMochi)->Arg(0)->Arg(5)->Arg(8);

}  // namespace
}  // namespace mochi::benchmarks
