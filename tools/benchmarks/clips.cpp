// What a training loop does: opens FLAC in memory and reads a clip or a crop of it as floats, on
// one thread. Each case runs mochi and libsndfile in turns, on a file that libsndfile wrote.
#include <benchmark/benchmark.h>
#include <sndfile.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <functional>

#include "benchmarks/recording.h"
#include "mochi/encoder.h"
#include "mochi/memory.h"

namespace mochi::benchmarks {
namespace {

/// A file in memory, as libsndfile wants one.
struct VirtualFile {
  static VirtualFile& of(void* user) { return *static_cast<VirtualFile*>(user); }

  SNDFILE* open(int mode, SF_INFO& info) {
    static SF_VIRTUAL_IO calls = {
        .get_filelen = [](void* user) -> sf_count_t { return std::ssize(of(user).bytes); },
        .seek =
            [](sf_count_t offset, int whence, void* user) {
              VirtualFile& file = of(user);
              const sf_count_t from = whence == SEEK_CUR ? file.position : std::ssize(file.bytes);
              return file.position = offset + (whence == SEEK_SET ? 0 : from);
            },
        .read =
            [](void* into, sf_count_t size, void* user) {
              VirtualFile& file = of(user);
              size = std::clamp<sf_count_t>(std::ssize(file.bytes) - file.position, 0, size);
              std::memcpy(into, file.bytes.data() + file.position, size);
              file.position += size;
              return size;
            },
        .write =
            [](const void* from, sf_count_t size, void* user) {
              VirtualFile& file = of(user);
              file.bytes.resize(std::max<size_t>(file.bytes.size(), file.position + size));
              std::memcpy(file.bytes.data() + file.position, from, size);
              file.position += size;
              return size;
            },
        .tell = [](void* user) { return of(user).position; }};
    position = 0;
    return sf_open_virtual(&calls, mode, &info, this);
  }

  std::vector<uint8_t> bytes;
  sf_count_t position = 0;
};

/// The recording's first channels, repeated to the length and labelled with the rate.
VirtualFile flac_of(int rate, int channels, size_t frames) {
  const Audio& audio = recording();
  const size_t sample_bytes = audio.format.sample_bytes();
  std::vector<int16_t> samples(frames * channels);
  for (size_t i = 0; i < samples.size(); ++i) {
    const size_t frame_start = i / channels * audio.format.frame_bytes() % audio.pcm.size();
    const size_t channel = i % channels % audio.format.channels;
    std::memcpy(&samples[i], &audio.pcm[frame_start + (channel + 1) * sample_bytes - 2], 2);
  }
  VirtualFile file;
  SF_INFO info = {0, rate, channels, SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 0, 0};
  SNDFILE* const handle = file.open(SFM_WRITE, info);
  sf_writef_short(handle, samples.data(), static_cast<sf_count_t>(frames));
  sf_close(handle);
  return file;
}

enum class Calls : uint8_t {
  kWithContext,  ///< One that is kept, and leaves the MD5 out, as libsndfile does.
  kPlain,        ///< `decode`, with the MD5 and the default threads.
};

void race(benchmark::State& state, VirtualFile file, size_t length, size_t crop, Calls calls) {
  const Context context = Context(1).check_whole_stream(false);
  std::vector<float> ours(2 * crop);
  std::vector<float> theirs(2 * crop);
  size_t start = 0;
  const auto read_with_mochi = [&] {
    if (calls == Calls::kPlain) return benchmark::DoNotOptimize(decode(file.bytes));
    MemorySource source(file.bytes);
    Decoder decoder(context, source);
    decoder.seek(start);
    decoder.read_samples({ours.data(), crop});
  };
  const auto read_with_libsndfile = [&] {
    SF_INFO info = {};
    SNDFILE* const handle = file.open(SFM_READ, info);
    if (start > 0) sf_seek(handle, static_cast<sf_count_t>(start), SEEK_SET);
    sf_readf_float(handle, theirs.data(), static_cast<sf_count_t>(crop));
    sf_close(handle);
  };
  const auto seconds_of = [](const std::function<void()>& work) {
    const auto begin = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
  };

  double our_seconds = 0;
  double their_seconds = 0;
  for ([[maybe_unused]] auto pass : state) {
    start = (start + 7'654'321) % (length - crop + 1);
    our_seconds += seconds_of(read_with_mochi);
    their_seconds += seconds_of(read_with_libsndfile);
  }
  if (calls == Calls::kWithContext && ours != theirs) state.SkipWithError("the samples differ");
  state.counters["mochi"] = {our_seconds, benchmark::Counter::kAvgIterations};
  state.counters["libsndfile"] = {their_seconds, benchmark::Counter::kAvgIterations};
  state.counters["speedup"] = their_seconds / our_seconds;
}

/// The argument is in seconds.
void clip(benchmark::State& state, Calls calls) {
  const size_t length = 16'000 * state.range(0);
  race(state, flac_of(16'000, 1, length), length, length, calls);
}

/// The argument is in frames.
void crop(benchmark::State& state) {
  constexpr size_t kLength = size_t{240} * 44'100;
  static const VirtualFile file = flac_of(44'100, 2, kLength);
  race(state, file, kLength, state.range(0), Calls::kWithContext);
}

BENCHMARK_CAPTURE(clip, context, Calls::kWithContext)->Arg(1)->Arg(3)->Arg(12);
BENCHMARK_CAPTURE(clip, plain, Calls::kPlain)->Arg(1)->Arg(3)->Arg(12);
BENCHMARK(crop)->Arg(44'100)->Arg(1024);

}  // namespace
}  // namespace mochi::benchmarks
