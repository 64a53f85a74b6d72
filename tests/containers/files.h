// Builds files chunk by chunk, and takes them through the readers and writers.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "containers/containers.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {

/// Files are strings here, so that they can be written as sums.
using File = std::string;
using namespace std::string_literals;

inline constexpr AudioFormat kCd = {44100, 2, 16};

File little(uint64_t value, size_t size);
File big(uint64_t value, size_t size);

/// With `size`, the header claims that and the body gets no padding.
File chunk(const File& id, const File& body, std::optional<uint32_t> size = {});
File big_chunk(const File& id, const File& body, std::optional<uint32_t> size = {});
File riff(const File& chunks, std::optional<uint32_t> size = {});
File form(const File& kind, const File& chunks);

File fmt_body(uint32_t bits = 16, uint32_t channels = 2, uint32_t tag = 1, uint32_t align = 0);
File fmt(uint32_t bits = 16, uint32_t channels = 2, uint32_t tag = 1, uint32_t align = 0);
File extensible(uint32_t bits, uint32_t valid, uint32_t channels = 2, uint32_t mask = 3);
/// At 44100 Hz.
File comm(uint32_t frames, uint32_t bits = 16, const File& type = "", uint32_t channels = 2);
File ssnd(const File& audio, uint32_t offset = 0);

/// With `size`, the header claims that.
File caf_chunk(const File& id, const File& body, std::optional<uint64_t> size = {});
/// The signature and the description. `word` is the size of a sample, if not the least for `bits`.
File caf_start(uint32_t bits = 16, uint32_t channels = 2, const File& id = "lpcm",
               uint32_t flags = 0, double rate = 44100, uint32_t word = 0);
/// With `size`, the header claims that for the edit count and the audio together.
File caf_data(const File& audio, std::optional<uint64_t> size = {});
/// In stereo.
File au_header(uint32_t size, uint32_t encoding = 3, uint32_t rate = 44100, const File& note = "");

File id3v2_frame(const File& id, const File& body);
File id3v2(const File& frames, char version = 3, char flags = 0);
File id3v1(const File& title);

/// Tones as Pcm has them, or for other types any bytes.
File tones(const AudioFormat& format, size_t frames = 1001);
/// The same samples as a file stores them, worked out apart from the code under test.
File stored(const File& pcm, const AudioFormat& format, const SampleLayout& layout);

enum class Medium : uint8_t { kFile, kPipe };

struct Reading {
  Description at_start;
  Description whole;
  File audio;
  std::vector<std::string> notes;
};

/// Throws kUsage if the file is of no known kind.
Reading read_file(const File& file, Medium medium = Medium::kFile, const ReadOptions& options = {});

containers::Target target_named(std::string_view extension);

File write_file(const Description& at_start, const Description& whole, const File& audio,
                const containers::Target& target, Medium medium = Medium::kFile);
File restore(const Reading& reading);

/// Compares outside the assertion, which would otherwise print both files.
inline bool same(const File& a, const File& b) { return a == b; }

}  // namespace mochi::test
