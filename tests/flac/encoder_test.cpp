#include <rapidcheck.h>

#include "flac/encode/frame_encoder.h"
#include "flac/streams.h"
#include "flac/syntax/seek_points.h"
#include "mochi/decoder.h"
#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

TEST_CASE("any audio comes back, through the fast decoder and the plain one") {
  CHECK(rc::check([] {
    const auto pick = [](int lowest, int highest) {
      return *rc::gen::resize(100, rc::gen::inRange(lowest, highest + 1));
    };
    const AudioFormat format = {*rc::gen::element(8000u, 44100u, 96000u, 12345u, 655350u, 1048575u),
                                static_cast<uint16_t>(*rc::gen::element(1, 2, 2, pick(3, 8))),
                                static_cast<uint8_t>(*rc::gen::element(16, 24, 32, pick(4, 32)))};
    flac::Settings settings = flac::settings_for(pick(0, 8), format);
    settings.variable_blocks = pick(0, 7) == 0;
    settings.block_size =
        settings.variable_blocks ? 1024 : *rc::gen::element(4096, 192, 1152, 4608, pick(16, 700));
    const int block = static_cast<int>(settings.block_size);
    const size_t frames =
        *rc::gen::element(0, 1, pick(2, 40), block - 1, block, block + 1, pick(1, 9000));
    const Bytes pcm = make_pcm(*rc::gen::elementOf(kSignals), format, frames, pick(0, 1000));

    const Bytes file = write_flac(pcm, format, settings);
    RC_ASSERT(read_flac(file) == pcm);
    RC_ASSERT(Dissection(file).pcm == pcm);
  }));
}

TEST_CASE("full-scale 32-bit audio keeps its predictor") {
  const AudioFormat format = {44100, 1, 32};
  Bytes pcm;
  for (size_t i = 0; i < 10'001; ++i) {
    append(pcm, i % 6 < 3 ? 0x7FFF'FFFFu : 0x8000'0001u, 4, ByteOrder::kLittle);
  }
  const Bytes file = write_flac(pcm, format, flac::settings_for(5, format));
  CHECK(file.size() < pcm.size() / 4);
  CHECK(read_flac(file) == pcm);
}

TEST_CASE("the bytes do not depend on the threads") {
  const Bytes pcm = make_pcm(Signal::kTones, kCd, 400'000);
  const Bytes alone = write_flac(pcm);
  for (const unsigned threads : {2u, 7u}) {
    CHECK(write_flac(pcm, kCd, flac::settings_for(5, kCd), threads) == alone);
    CHECK(read_flac(alone, threads) == pcm);
  }
}

TEST_CASE("a block gives the same frame as bytes, as planes and interleaved") {
  const AudioFormat format = {44100, GENERATE(as<uint16_t>(), 1, 2, 3),
                              GENERATE(as<uint8_t>(), 8, 16, 24)};
  constexpr uint32_t kSize = 1001;
  const std::vector<int32_t> samples = make_samples(Signal::kTones, format, kSize);
  std::vector<int32_t> planes(samples.size());
  for (size_t i = 0; i < samples.size(); ++i) {
    planes[i % format.channels * kSize + i / format.channels] = samples[i];
  }
  flac::BlockSamples planar = {.size = kSize};
  flac::BlockSamples interleaved = {.step = format.channels, .size = kSize};
  for (size_t channel = 0; channel < format.channels; ++channel) {
    planar.channels[channel] = &planes[channel * kSize];
    interleaved.channels[channel] = &samples[channel];
  }
  flac::FrameEncoder encoder(format, flac::settings_for(5, format).effort);
  const auto frame_of = [&](const auto& block) {
    codes::BitWriter out;
    encoder.plan(block);
    encoder.write(out, false, 7);
    return out.take();
  };
  const Bytes expected = frame_of(Buffer<uint8_t>(to_pcm(samples, format)));
  CHECK(frame_of(planar) == expected);
  CHECK(frame_of(interleaved) == expected);
}

TEST_CASE("the effort's limits hold") {
  flac::Settings settings = flac::settings_for(8, kCd);
  settings.effort.max_order = 3;
  settings.effort.max_precision = 5;
  settings.effort.min_partition_order = settings.effort.max_partition_order = GENERATE(1, 5);
  settings.effort.stereo = flac::StereoSearch::kNone;
  const Dissection stream(write_flac(make_pcm(Signal::kTones, kCd, 4096), kCd, settings));
  CHECK(stream.frames.at(0).header.stereo == flac::Stereo::kLeftRight);
  for (const flac::Subframe& subframe : stream.frames[0].subframes) {
    const bool is_linear = subframe.head.type == flac::SubframeType::kLinear;
    CHECK(subframe.head.predictor.order <= (is_linear ? 3 : flac::kMaxFixedOrder));
    CHECK(subframe.head.precision <= 5);
    CHECK(subframe.residual.layout.partition_order == settings.effort.max_partition_order);
  }
}

TEST_CASE("a lone click comes back from the finest partitions of the largest block") {
  const AudioFormat format = {44100, 1, 16};
  flac::Settings settings = flac::settings_for(8, format);
  settings.block_size = 32768;
  settings.effort.max_order = 0;
  settings.effort.max_partition_order = 15;
  settings.effort.min_partition_order = GENERATE(0, 15);
  std::vector<int32_t> samples(settings.block_size);
  samples[20'000] = INT16_MIN;
  const Bytes pcm = to_pcm(samples, format);
  CHECK(read_flac(write_flac(pcm, format, settings)) == pcm);
}

TEST_CASE("each level beats the one below on the sample, and variable blocks beat them all") {
  const Audio sample = decode(Sandbox::read(MOCHI_TESTDATA "/sample.wav"));
  size_t last = sample.pcm.size();
  for (int level = 0; level <= flac::kMaxLevel; ++level) {
    const size_t size = write_flac(sample.pcm, sample.format, level).size();
    CHECK(size < std::exchange(last, size));
  }
  flac::Settings settings = flac::settings_for(5, sample.format);
  settings.variable_blocks = true;
  CHECK(write_flac(sample.pcm, sample.format, settings).size() <
        write_flac(sample.pcm, sample.format).size());
}

TEST_CASE("output keeps to the streamable subset and the advice on interoperability") {
  const Bytes pcm = make_pcm(GENERATE(from_range(kSignals)), kCd, 3 * 4096);
  const Dissection stream(write_flac(pcm, kCd, GENERATE(0, 5, 8)));
  for (const flac::Frame& frame : stream.frames) {
    CHECK(frame.header.block_size == 4096);
    CHECK(!frame.header.variable_blocks);
    for (const flac::Subframe& subframe : frame.subframes) {
      const flac::Residual& residual = subframe.residual;
      CHECK(subframe.head.predictor.order <= 12);
      CHECK(residual.layout.partition_order <= 8);
      CHECK(residual.layout.parameter_bits == 4);
      CHECK(std::ranges::count(residual.parameters, 15) == 0);
    }
  }
}

TEST_CASE("each kind of signal gets the kind of subframe that suits it") {
  const auto first = [](Signal signal) {
    const AudioFormat mono = {44100, 1, 16};
    return Dissection(write_flac(make_pcm(signal, mono, 4096), mono)).frames[0].subframes[0].head;
  };
  CHECK(first(Signal::kSilence).type == flac::SubframeType::kConstant);
  CHECK(first(Signal::kNoise).type == flac::SubframeType::kVerbatim);
  CHECK(first(Signal::kTones).type == flac::SubframeType::kLinear);
  CHECK(first(Signal::kCoarse).wasted_bits == 5);

  std::vector<int32_t> twins = make_samples(Signal::kTones, kCd, 4096);
  for (size_t i = 0; i < twins.size(); i += 2) twins[i + 1] = twins[i];
  const flac::Frame frame = Dissection(write_flac(to_pcm(twins, kCd))).frames[0];
  CHECK(frame.header.stereo != flac::Stereo::kLeftRight);
}

TEST_CASE("STREAMINFO and the seek table tell the truth") {
  const AudioFormat format = {8000, 1, 16};
  const Dissection stream(write_flac(make_pcm(Signal::kTones, format, 200'000), format));
  const auto [smallest, largest] = std::ranges::minmax(stream.frames, {}, &flac::Frame::size);
  CHECK(stream.header.info.samples == 200'000);
  CHECK(stream.header.info.min_frame_size == smallest.size);
  CHECK(stream.header.info.max_frame_size == largest.size);

  FieldReader points(stream.header.seek_table->body, ByteOrder::kBig, "the seek table");
  for (const size_t frame : {0, 80'000 / 4096, 160'000 / 4096}) {
    CHECK(points.number(8) == frame * 4096);
    CHECK(points.number(8) == stream.offsets[frame] - stream.offsets[0]);
    CHECK(points.number(2) == 4096);
  }
  CHECK(points.rest().empty());
}

TEST_CASE("Ogg FLAC comes back, and its damage is found") {
  flac::Settings settings = flac::settings_for(5, kCd);
  settings.is_ogg = true;
  const Bytes pcm = make_pcm(Signal::kTones, kCd, GENERATE(0, 30'000));
  Bytes file = write_flac(pcm, kCd, settings);
  CHECK(starts_with(file, "OggS"));
  CHECK(read_flac(file) == pcm);
  file[file.size() - 9] ^= 1;
  CHECK(failure_of([&] { read_flac(file); }) == ErrorKind::kDamaged);

  std::vector<Damage> damage;
  if (!pcm.empty()) read_flac(file, 1, &damage);
  CHECK((pcm.empty() || damage.at(0).error.what() == std::string("an Ogg page is damaged")));
}

}  // namespace
}  // namespace mochi::test
