// The file around the chunks: pipes, metadata, seeking, damage and later versions.
#include "api/formats/formats.h"
#include "dense/files.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

using dense::RecordKind;

constexpr AudioFormat kCd = {.rate = 44100, .channels = 2, .bits = 16};
constexpr size_t kChunk = 100;
constexpr size_t kChunkBytes = kChunk * kCd.frame_bytes();

const Bytes& short_audio() {
  static const Bytes audio = make_pcm(Signal::kTones, kCd, 6 * kChunk + 31);
  return audio;
}

/// Its records are the start, seven chunks, the index and the end.
Bytes short_file() { return pack_in_chunks(short_audio(), kCd, kChunk); }

std::vector<dense::Record> records_of(const Bytes& file) {
  MemorySource source(file);
  Input input(source);
  input.skip(dense::kSignature.size());
  std::vector<dense::Record> records;
  while (auto record = dense::read_record(input)) records.push_back(std::move(*record));
  return records;
}

/// The short file with its records changed, and valid checksums.
Bytes edited(const std::function<void(std::vector<dense::Record>&)>& edit) {
  std::vector<dense::Record> records = records_of(short_file());
  edit(records);
  Bytes file;
  append(file, dense::kSignature);
  for (const auto& [header, position, body] : records) {
    append(file, frame_record(header.kind, header.number, body));
  }
  return file;
}

Bytes with_record(uint8_t kind) {
  return edited([&](auto& records) {
    records.insert(records.begin() + 3, {{RecordKind{kind}, 2, 0, 0}, 0, Buffer(as_bytes("new"))});
  });
}

Bytes retagged(const Bytes& file, const Metadata& metadata) {
  PipeSource source(file);
  Input input(source);
  PipeSink sink;
  dense::copy_with_metadata(input, sink, metadata);
  return sink.bytes;
}

std::optional<ErrorKind> failure_reading(const Bytes& file, Via via = Via::kFile) {
  return failure_of([&] { OpenFile(file, via).audio(); });
}

TEST_CASE("the bytes do not depend on the threads") {
  const Bytes audio = make_pcm(Signal::kTones, kCd, 400'000);
  const Bytes file = pack(audio, described_as(kCd), described_as(kCd), 3, 1);
  CHECK(difference(pack(audio, described_as(kCd), described_as(kCd), 3, 4), file) == "");
  CHECK(difference(OpenFile(file, Via::kPipe, OnDamage::kThrow, 4).audio(), audio) == "");
}

TEST_CASE("what a pipe shows only at its end is kept") {
  Description start = described_as(kCd);
  start.metadata = {{"A=early"}, {{BlockType::kPicture, random_bytes(300)}}};
  start.envelope = {Container::kAiff, {2, 0, ByteOrder::kBig}, random_bytes(54), {}};
  Description whole = start;
  whole.metadata.tags.emplace_back("B=late");
  whole.envelope->tail = random_bytes(20);
  const Bytes file = pack(short_audio(), start, whole);

  for (const Via via : {Via::kFile, Via::kPipe}) {
    const OpenFile opened(file, via);
    const Description& found = opened.reader->description();
    CHECK(found.metadata == (via == Via::kFile ? whole : start).metadata);
    CHECK(found.frames.has_value() == (via == Via::kFile));
    CHECK(difference(opened.audio(), short_audio()) == "");
    CHECK(found.frames == 631u);
    CHECK(found.metadata == whole.metadata);
    CHECK(found.envelope == whole.envelope);
  }

  const Metadata other = {{"C=edited"}, {}};
  const OpenFile copy(retagged(file, other), Via::kPipe);
  CHECK(difference(copy.audio(), short_audio()) == "");
  CHECK(copy.reader->description().metadata == other);
  CHECK(copy.reader->description().envelope == whole.envelope);
}

TEST_CASE("a length that was announced is known in a pipe, and is binding") {
  Description description = described_as(kCd);
  description.frames = 631;
  const OpenFile opened(pack(short_audio(), description, description), Via::kPipe);
  CHECK(opened.reader->description().frames == 631u);
  CHECK(failure_of([&] { pack({}, description, description); }) == ErrorKind::kUsage);
}

TEST_CASE("seeking is exact with an index, with a wrong one, and with none") {
  for (const Bytes& file : {short_file(), retagged(short_file(), {{"A=b"}, {}}), with_record(0xF0),
                            edited([](auto& records) { records.erase(records.end() - 2); })}) {
    const OpenFile opened(file, Via::kFile, OnDamage::kThrow, 2);
    for (const uint64_t frame : {350, 399, 0, 630, 100, 631, 5000, 99}) {
      opened.reader->seek(frame);
      opened.reader->read(1);
      opened.reader->seek(frame);
      const auto skipped = static_cast<std::ptrdiff_t>(std::min<uint64_t>(frame, 631) * 4);
      CHECK(difference(opened.audio(),
                       Bytes(short_audio().begin() + skipped, short_audio().end())) == "");
      CHECK(opened.reader->description().frames == 631u);
    }
  }
  const OpenFile pipe(short_file(), Via::kPipe);
  pipe.reader->seek(450);
  CHECK(difference(pipe.audio(), Bytes(short_audio().begin() + 1800, short_audio().end())) == "");
  CHECK(failure_of([&] { pipe.reader->seek(0); }) == ErrorKind::kUsage);
}

TEST_CASE("damage to any byte is found, and costs at most its chunk") {
  const Bytes file = short_file();
  const std::vector<dense::Record> records = records_of(file);
  for (size_t index = 0; index < records.size(); ++index) {
    const auto& [header, position, body] = records[index];
    const bool is_chunk = header.kind == RecordKind::kChunk;
    Bytes expected = short_audio();
    const size_t first = header.number * kChunkBytes;
    if (is_chunk) std::fill_n(&expected[first], std::min(kChunkBytes, expected.size() - first), 0);

    for (size_t at = position; at < position + header.record_size(); ++at) {
      CAPTURE(index, at);
      Bytes damaged = file;
      damaged[at] ^= 1 << at % 8;
      const Via via = index > 0 && at % 2 == 0 ? Via::kPipe : Via::kFile;
      const std::optional<Error> error = error_of([&] { OpenFile(damaged, via).audio(); });
      REQUIRE(
          (error && error->kind() == ErrorKind::kDamaged && error->position().byte == position));
      REQUIRE(failure_of([&] { retagged(damaged, {}); }) == ErrorKind::kDamaged);

      const OpenFile repaired(damaged, via, OnDamage::kGoOn);
      REQUIRE(difference(repaired.audio(), expected) == "");
      REQUIRE(repaired.damage.size() == 1);
      REQUIRE((repaired.damage[0].silenced_frames > 0) == is_chunk);
      if (is_chunk) REQUIRE(repaired.damage[0].error.position().frame == header.number * kChunk);
    }
  }
}

TEST_CASE("a file that has lost its first bytes is known by its end") {
  Bytes file = short_file();
  const size_t first_chunk = records_of(file)[1].position;
  const size_t wiped = GENERATE_COPY(size_t{1}, first_chunk, first_chunk + 20);
  std::fill_n(file.begin(), wiped, 0);
  Bytes expected = short_audio();
  if (wiped > first_chunk) std::fill_n(expected.begin(), kChunkBytes, 0);
  CHECK(failure_reading(file) == ErrorKind::kDamaged);

  Surroundings around;
  size_t reports = 0;
  around.context.on_damage = [&](const Damage&) { ++reports; };
  MemorySource source(file);
  Input input(source);
  CHECK(difference(read_all(*open_audio(input, around.context)), expected) == "");
  CHECK(reports == (wiped > first_chunk ? 2 : 1));
}

TEST_CASE("damage is reported with the name of its record") {
  Bytes file = retagged(short_file(), {{"TITLE=Lost"}, {}});
  file[records_of(file)[1].position + 12] ^= 1;
  const OpenFile damaged(file, Via::kFile, OnDamage::kGoOn);
  CHECK(difference(damaged.audio(), short_audio()) == "");
  REQUIRE(damaged.damage.size() == 1);
  CHECK(std::string(damaged.damage[0].error.what()).starts_with("the record of tags"));
}

TEST_CASE("an unknown record is a leftover, so that its file is not deleted as if copied") {
  const bool has_unknown = GENERATE(false, true);
  const OpenFile file(has_unknown ? with_record(0xF0) : short_file());
  file.audio();
  CHECK(file.reader->description().has_leftovers == has_unknown);
}

TEST_CASE("a file that is cut short gives its whole chunks") {
  const Bytes file = short_file();
  for (size_t size = 0; size < file.size(); size += 7) {
    REQUIRE(failure_reading({file.begin(), file.begin() + size}) == ErrorKind::kDamaged);
  }
  const OpenFile cut({file.begin(), file.begin() + records_of(file)[4].position + 20}, Via::kFile,
                     OnDamage::kGoOn);
  CHECK(difference(cut.audio(),
                   Bytes(short_audio().begin(), short_audio().begin() + 3 * kChunkBytes)) == "");
  CHECK(cut.reader->description().frames == 3 * kChunk);
  CHECK(cut.damage.size() == 1);
}

TEST_CASE("a file whose end is wiped keeps its length") {
  Bytes file = pack_in_chunks(short_audio(), kCd, kChunk, short_audio().size() / kCd.frame_bytes());
  std::fill(file.data() + records_of(file)[4].position + 20, file.data() + file.size(), 0);
  Bytes expected(short_audio().begin(), short_audio().begin() + 3 * kChunkBytes);
  expected.resize(short_audio().size());
  CHECK(difference(OpenFile(file, Via::kFile, OnDamage::kGoOn).audio(), expected) == "");
}

TEST_CASE("intact records in the wrong place are damage") {
  Bytes longer = short_file();
  longer.push_back(0);
  for (const Bytes& file : {
           longer,
           edited([](auto& records) { records.erase(records.begin() + 2); }),
           edited([](auto& records) { records.erase(records.begin() + 7); }),
           edited([](auto& records) { std::swap(records[2], records[3]); }),
           edited([](auto& records) { std::swap(records[2].body, records[3].body); }),
           edited([](auto& records) { std::swap(records[2].body, records[7].body); }),
           edited([](auto& records) { records[2].header.number = uint64_t{1} << 35; }),
           with_record(0),
       }) {
    for (const Via via : {Via::kFile, Via::kPipe}) {
      CHECK(failure_reading(file, via) == ErrorKind::kDamaged);
      const OpenFile repaired(file, via, OnDamage::kGoOn);
      CHECK(repaired.audio().size() <= short_audio().size());
      CHECK_FALSE(repaired.damage.empty());
    }
  }
}

TEST_CASE("a failure repeats until a seek gets past it") {
  Bytes file = short_file();
  file[records_of(file)[2].position + 30] ^= 1;
  const OpenFile opened(file);
  CHECK(failure_of([&] { opened.audio(); }) == ErrorKind::kDamaged);
  CHECK(failure_of([&] { opened.audio(); }) == ErrorKind::kDamaged);
  opened.reader->seek(2 * kChunk);
  CHECK(opened.audio().size() == short_audio().size() - 2 * kChunkBytes);
}

TEST_CASE("the search gets past a megabyte of nested headers") {
  // Hashing the body that each of them claims would take 50 GB.
  const Buffer<uint8_t> big = frame_record(RecordKind::kChunk, 1, Bytes(500'000));
  const Bytes file = short_file();
  const auto middle = file.begin() + static_cast<std::ptrdiff_t>(records_of(file)[2].position);
  Bytes damaged(file.begin(), middle);
  for (int i = 0; i < 100'000; ++i) append(damaged, ByteView(big).first(10));
  damaged.resize(damaged.size() + big.size());
  damaged.insert(damaged.end(), middle, file.end());
  CHECK(difference(OpenFile(damaged, Via::kPipe, OnDamage::kGoOn).audio(), short_audio()) == "");
}

TEST_CASE("what a later version requires is refused, and what it offers is kept") {
  for (const Bytes& file :
       {with_record(0x40), edited([](auto& records) { records[0].body[0] = 2; }),
        edited([](auto& records) { records[3].body[1] = 3; })}) {
    const auto error = error_of([&] { OpenFile(file, Via::kFile, OnDamage::kGoOn).audio(); });
    REQUIRE(error);
    REQUIRE(error->kind() == ErrorKind::kUnsupported);
    CHECK(std::string(error->what()).find("too old") != std::string::npos);
  }
  CHECK(difference(OpenFile(with_record(0xF0)).audio(), short_audio()) == "");
  CHECK(records_of(retagged(with_record(0xF0), {}))[3].header.kind == RecordKind{0xF0});
}

TEST_CASE("a chunk with any bit wrong is refused or decodes to its length") {
  const AudioFormat format =
      GENERATE(false, true) ? AudioFormat{44100, 1, 32, SampleType::kFloat} : kCd;
  const Pcm pcm = Pcm::copy_of(short_audio());
  const Buffer<uint8_t> body = encode_chunk(pcm, format, dense::find_level(5));
  size_t refused = 0;
  for (size_t bit = 16; bit < 8 * body.size(); bit += 3) {
    Buffer<uint8_t> damaged{ByteView(body)};
    damaged[bit / 8] ^= 1 << bit % 8;
    size_t size = pcm.size();
    refused += failure_of([&] {
                 size = dense::decode_chunk(damaged, {format, 631, 631}).size();
               }).has_value();
    REQUIRE(size == pcm.size());
  }
  CHECK(refused > 0);
}

}  // namespace
}  // namespace mochi::test
