#include <ogg/ogg.h>

#include <numeric>
#include <set>

#include "flac/ogg.h"
#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

constexpr size_t kFlagsAt = 5;
constexpr size_t kSerialAt = 14;
constexpr size_t kSegmentsAt = 27;

Bytes write_ogg(ByteView pcm, const AudioFormat& format = kCd) {
  flac::Settings settings = flac::settings_for(0, format);
  settings.is_ogg = true;
  return write_flac(pcm, format, settings);
}

size_t page_header_size(ByteView page) { return kSegmentsAt + page[kSegmentsAt - 1]; }

std::vector<Bytes> pages_of(ByteView file) {
  std::vector<Bytes> pages;
  while (!file.empty()) {
    const size_t head = page_header_size(file);
    const size_t size = std::accumulate(file.data() + kSegmentsAt, file.data() + head, head);
    pages.emplace_back(file.data(), file.data() + size);
    file = file.subspan(size);
  }
  return pages;
}

/// Gives each page the checksum that it should have.
Bytes file_of_pages(std::vector<Bytes> pages) {
  Bytes file;
  for (Bytes& bytes : pages) {
    const auto head = static_cast<long>(page_header_size(bytes));
    ogg_page page = {bytes.data(), head, bytes.data() + head, std::ssize(bytes) - head};
    ogg_page_checksum_set(&page);
    append(file, bytes);
  }
  return file;
}

Bytes lone_page(uint8_t flags, std::string_view packet) {
  Bytes page(kSegmentsAt);
  std::copy_n("OggS", 4, page.begin());
  page[kFlagsAt] = flags;
  page.back() = 1;
  page.push_back(static_cast<uint8_t>(packet.size()));
  append(page, packet);
  return page;
}

Bytes end_to_end(Bytes first, ByteView second) {
  append(first, second);
  return first;
}

struct OggFiles : Surroundings {
  flac::Reader& open(Bytes file) {
    bytes = std::move(file);
    reader = flac::open_reader(input.emplace(source.emplace(bytes)), context);
    return *reader;
  }

  const Bytes first = make_pcm(Signal::kTones, kCd, 10'000, 1);
  const Bytes second = make_pcm(Signal::kTones, kCd, 10'000, 2);
  Bytes bytes;
  std::optional<MemorySource> source;
  std::optional<Input> input;
  std::unique_ptr<flac::Reader> reader;
};

TEST_CASE_METHOD(OggFiles, "Ogg: each header has a page, and other audio another serial number") {
  const std::vector<Bytes> pages = pages_of(write_ogg(first));
  for (size_t page = 0; page < 3; ++page) CHECK(pages[page][kSegmentsAt - 1] == 1);
  CHECK(pages[3][page_header_size(pages[3])] == 0xFF);

  const auto serial_for = [](ByteView pcm) {
    return codes::load_unsigned(&write_ogg(pcm)[kSerialAt], 4, ByteOrder::kLittle);
  };
  Bytes nearly = first;
  nearly.back() ^= 1;
  CHECK(serial_for(first) != serial_for(nearly));
  CHECK(pages_of(write_ogg(first)) == pages);
}

TEST_CASE_METHOD(OggFiles, "Ogg: a missing last flag is a warning, a missing last page damage") {
  std::vector<Bytes> pages = pages_of(write_ogg(first));
  pages.back()[kFlagsAt] &= ~4;
  CHECK(read_all(open(file_of_pages(pages))) == first);
  CHECK(notes.size() == 1);
  pages.pop_back();
  CHECK(failure_of([&] { read_all(open(file_of_pages(pages))); }) == ErrorKind::kDamaged);
}

TEST_CASE_METHOD(OggFiles, "Ogg: a Skeleton stream is passed over, and any other refused") {
  std::vector<Bytes> pages = pages_of(write_ogg(first));
  pages.insert(pages.begin() + 2, lone_page(4, ""));
  pages.insert(pages.begin(), lone_page(2, std::string(flac::kOggSkeleton) + std::string(56, 0)));
  CHECK(read_all(open(file_of_pages(pages))) == first);
  CHECK(notes.size() == 1);
  pages[0] = lone_page(2, "\1vorbis");
  std::swap(pages[0], pages[1]);
  CHECK(failure_of([&] { read_all(open(file_of_pages(pages))); }) == ErrorKind::kUnsupported);
}

TEST_CASE_METHOD(OggFiles, "Ogg: a chain is one stream, whose whole length is known at the start") {
  const Bytes next = GENERATE(true, false) ? first : second;
  const Bytes chain = end_to_end(write_ogg(first), write_ogg(next));
  CHECK(open(chain).description().frames == 20'000);
  CHECK(!reader->description().may_be_longer);
  CHECK(read_all(*reader) == end_to_end(first, next));
  CHECK(notes.size() == 1);
  CHECK(reader->description().has_leftovers);

  open(chain).seek(15'000);
  CHECK(read_all(*reader) == Bytes(next.begin() + 4 * 5000, next.end()));
  reader->seek(9'000);
  CHECK(read_all(*reader) == end_to_end(Bytes(first.begin() + 4 * 9000, first.end()), next));

  CHECK(failure_of([&] { read_flac(chain); }) == ErrorKind::kUnsupported);
  PipeSource pipe(chain);
  Input piped(pipe);
  CHECK(read_all(*flac::open_reader(piped, context, true)) == end_to_end(first, next));
}

TEST_CASE_METHOD(OggFiles, "Ogg: a short file's length is certain, even if it is stated too low") {
  std::vector<Bytes> pages = pages_of(write_ogg(first));
  pages[0][pages[0].size() - 18] -= GENERATE(0, 1, 30);  // In units of 256 samples.
  CHECK(open(file_of_pages(pages)).description().frames == 10'000);
  CHECK(!reader->description().may_be_longer);
  CHECK(read_all(*reader) == first);
}

TEST_CASE_METHOD(OggFiles, "Ogg: damage in the first page of audio does not hide the header") {
  std::vector<Bytes> pages = pages_of(write_ogg(first));
  pages.resize(4);
  Bytes file = file_of_pages(pages);
  file.pop_back();
  CHECK(open(file).description().frames == 10'000);
  CHECK(failure_of([&] { read_all(*reader); }) == ErrorKind::kDamaged);
}

TEST_CASE_METHOD(OggFiles, "Ogg: a long stream that is chained with itself is seen as a chain") {
  const Bytes link = write_ogg(make_pcm(Signal::kNoise, kCd, 80'000));
  Bytes chain;
  for (uint64_t links = 1; links < 12; ++links) {
    append(chain, link);
    CHECK(open(chain).description().frames == links * 80'000);
  }
}

TEST_CASE_METHOD(OggFiles, "Ogg: a listener can join within a frame, and seek") {
  const AudioFormat wide = {48000, 8, 24};  // Its frames are larger than a page.
  const Bytes pcm = make_pcm(Signal::kNoise, wide, 12 * 4096);
  std::vector<Bytes> pages = pages_of(write_ogg(pcm, wide));
  std::fill(pages[0].end() - 20, pages[0].end(), 0);  // A broadcast has no length and no MD5.
  REQUIRE((pages[4][kFlagsAt] & 1) != 0);
  pages.erase(pages.begin() + 3);
  const auto audio_from = [&](size_t sample) {
    return Bytes(pcm.data() + sample * wide.frame_bytes(), pcm.data() + pcm.size());
  };
  CHECK(read_all(open(file_of_pages(pages))) == audio_from(4096));
  for (const size_t sample : {30'000, 5}) {
    reader->seek(sample);
    CHECK(read_all(*reader) == audio_from(4096 + sample));
  }
}

TEST_CASE_METHOD(OggFiles, "Ogg: live recordings that start alike have their own serial numbers") {
  context.is_live = true;
  flac::Settings settings = flac::settings_for(0, kCd);
  settings.is_ogg = true;
  std::set<Bytes> serials;
  for (int take = 0; take < 3; ++take) {
    Description description;
    description.format = kCd;
    PipeSink sink;
    const auto writer = flac::make_writer(sink, description, settings, context);
    writer->write(Pcm::copy_of(first));
    writer->finish(description);
    serials.emplace(&sink.bytes[kSerialAt], &sink.bytes[kSerialAt + 4]);
  }
  CHECK(serials.size() == 3);
}

TEST_CASE_METHOD(OggFiles, "Ogg: every link is verified, and none is lost in silence") {
  const auto failure_with = [&](const Bytes& link) {
    return failure_of([&] { read_all(open(end_to_end(write_ogg(first), link))); });
  };
  CHECK(failure_with(write_ogg(second, {48000, 2, 16})) == ErrorKind::kUnsupported);

  std::vector<Bytes> pages = pages_of(write_ogg(second));
  pages[0][pages[0].size() - GENERATE(1, 17)] ^= 1;  // The MD5, and the length.
  CHECK(failure_with(file_of_pages(pages)) == ErrorKind::kDamaged);
  pages.erase(pages.begin());
  CHECK(failure_with(file_of_pages(pages)) == ErrorKind::kDamaged);

  std::vector<Damage> damage;
  CHECK(read_flac(end_to_end(write_ogg(first), file_of_pages(pages)), 1, &damage) ==
        end_to_end(first, second));
  CHECK(!damage.empty());
}

}  // namespace
}  // namespace mochi::test
