// Whole encodes and decodes in memory, on one thread and with MD5, beside libFLAC's.
#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <benchmark/benchmark.h>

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

void libflac_decode(benchmark::State& state) {
  const Bytes file = encode_recording(FileFormat::kFlac, state.range(0));
  const auto read = [](const FLAC__StreamDecoder*, FLAC__byte* into, size_t* size, void* source) {
    *size = static_cast<MemorySource*>(source)->read({into, *size});
    return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                     : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  };
  const auto write = [](const FLAC__StreamDecoder*, const FLAC__Frame*, const FLAC__int32* const*,
                        void*) { return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE; };
  const auto damage = [](const FLAC__StreamDecoder*, FLAC__StreamDecoderErrorStatus, void*) {};
  for ([[maybe_unused]] auto pass : state) {
    MemorySource source(file);
    FLAC__StreamDecoder* decoder = FLAC__stream_decoder_new();
    FLAC__stream_decoder_set_md5_checking(decoder, 1);
    if (FLAC__stream_decoder_init_stream(decoder, read, nullptr, nullptr, nullptr, nullptr, write,
                                         nullptr, damage, &source) != 0 ||
        !FLAC__stream_decoder_process_until_end_of_stream(decoder) ||
        !FLAC__stream_decoder_finish(decoder)) {
      state.SkipWithError("libFLAC failed");
    }
    FLAC__stream_decoder_delete(decoder);
  }
  report_stream(state, file.size());
}

BENCHMARK_CAPTURE(mochi_encode, flac, FileFormat::kFlac)->Arg(0)->Arg(5)->Arg(8);
BENCHMARK(libflac_encode)->Arg(0)->Arg(5)->Arg(8);
BENCHMARK_CAPTURE(mochi_decode, flac, FileFormat::kFlac)->Arg(5);
BENCHMARK(libflac_decode)->Arg(5);
BENCHMARK_CAPTURE(mochi_encode, mochi, FileFormat::kMochi)->Arg(0)->Arg(5)->Arg(8);
BENCHMARK_CAPTURE(mochi_decode, mochi, FileFormat::kMochi)->Arg(0)->Arg(5)->Arg(8);

}  // namespace
}  // namespace mochi::benchmarks
