// Other programs read what mochi writes, and mochi reads what they write.
#include "mochi/decoder.h"
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(Sandbox, "flac and ffmpeg decode our files, and we decode theirs") {
  if (!is_installed("flac") || !is_installed("ffmpeg")) return;
  const auto [format, signal, options] = GENERATE(table<AudioFormat, Signal, std::string>({
      {{44100, 2, 16}, Signal::kTones, "-5"},
      {{44100, 2, 16}, Signal::kClicks, "-8 --variable-blocks"},
      {{12345, 1, 16}, Signal::kNoise, "-0"},
      {{96000, 2, 24}, Signal::kCoarse, "-8"},
      {{48000, 6, 24}, Signal::kExtremes, "-5"},
      {{384000, 2, 32}, Signal::kTones, "-5"},
  }));
  const Bytes pcm = make_pcm(signal, format, 20'001);
  put("a.wav", make_wav(pcm, format));
  ok("mochi encode --verify a.wav " + options);
  ok("flac -swd --force-raw-format --endian=little --sign=signed a.flac -o by-flac.raw");
  CHECK(get("by-flac.raw") == pcm);
  ok("flac -s8 a.wav -o theirs.flac && flac -s --ogg a.wav -o theirs.oga");
  CHECK(decode(get("theirs.flac")).pcm == pcm);
  CHECK(decode(get("theirs.oga")).pcm == pcm);
  if (format.bits == 32) return;  // Older ffmpeg has no 32-bit FLAC.

  ok("ffmpeg -v error -i a.flac -f s" + std::to_string(format.bits) + "le by-ffmpeg.raw");
  CHECK(get("by-ffmpeg.raw") == pcm);
  ok("ffmpeg -v error -i a.wav -compression_level 12 -f flac - | cat >piped.flac");
  CHECK(decode(get("piped.flac")).pcm == pcm);
}

TEST_CASE_METHOD(
    WithWav, "flac restores our kept chunks and seeks by our table, and we restore its chunks") {
  if (!is_installed("flac")) return;
  Bytes tagged = wav;
  append(tagged, std::string_view("iXML\4\0\0\0<a/>", 12));
  codes::store(&tagged[4], tagged.size() - 8, 4, ByteOrder::kLittle);
  put("a.wav", tagged);
  ok("mochi encode a.wav && flac -sd --keep-foreign-metadata a.flac -o b.wav && cmp a.wav b.wav");
  ok("flac -s --keep-foreign-metadata a.wav -o c.flac && mochi decode c.flac && cmp a.wav c.wav");
  ok("flac -sd --skip=90000 a.flac -o end.wav && mochi decode --plain c.flac -o plain.wav");
  CHECK(decode(get("end.wav")).pcm == Bytes(pcm.begin() + 4 * 90000, pcm.end()));
  CHECK(get("plain.wav") == wav);
}

}  // namespace
}  // namespace mochi::test
