#include "containers/tags/export.h"

#include <algorithm>

#include "containers/tags/sources.h"
#include "metadata/cue_sheet.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using containers::ExportedTags;

Metadata read_back(const ExportedTags& exported, ByteOrder order) {
  Chunks chunks;
  for (const auto& [id, body] : exported.chunks) chunks.emplace_back(id, as_text(body));
  Metadata metadata = imported(chunks, "", order).metadata;
  std::ranges::sort(metadata.tags);
  return metadata;
}

/// In order. Several would change if they went into ID3's usual frames.
const Tags kAwkward = {"ARTIST=Gulls",
                       "ARTIST=Terns",
                       "COMMENT=one",
                       "COMMENT=two",
                       "DATE=2001-02-03T04:05",
                       "DESCRIPTION=" + std::string(300, 'd'),
                       "GENRE=17",
                       "MUSICBRAINZ_ALBUMID=a",
                       "MUSICBRAINZ_TRACKID=t",
                       "PERFORMER:CELLO=Bo, Jr.",
                       "PRODUCER=Ann",
                       "REPLAYGAIN_TRACK_GAIN=-1.00 dB",
                       "TIME_REFERENCE=717000000",
                       "TITLE=Été 声 𝄞",
                       "TRACKNUMBER=03",
                       "URL=http://声"};

Block cover() {
  Picture picture = *picture_from_image(as_bytes(kGif + std::string(300, '\xFF')));
  picture.description = "Côte";
  return write_picture(picture);
}

TEST_CASE("a broken picture is named, and keeps nothing else from being written") {
  const Metadata metadata = {{"TITLE=Tide"}, {{BlockType::kPicture, Bytes(3)}, cover()}};
  const ExportedTags aiff = containers::export_aiff_tags(metadata);
  CHECK(aiff.note == "this container cannot carry a picture");
  CHECK(read_back(aiff, ByteOrder::kBig) == Metadata{metadata.tags, {cover()}});
}

TEST_CASE("WAV and AIFF give back the same tags and cover") {
  Metadata metadata = {kAwkward, {cover()}};
  metadata.tags.emplace_back("WORDS=two\nlines");
  const ExportedTags wav = containers::export_wav_tags(metadata);
  const ExportedTags aiff = containers::export_aiff_tags(metadata);
  CHECK(read_back(wav, ByteOrder::kLittle).tags == metadata.tags);
  CHECK(read_back(wav, ByteOrder::kLittle) == metadata);
  CHECK(read_back(aiff, ByteOrder::kBig) == metadata);
  CHECK(wav.note + aiff.note == "");
  REQUIRE(wav.chunks.size() == 3);
  CHECK(as_text(wav.chunks[0].body).substr(338, 8) == number(717'000'000, 8, ByteOrder::kLittle));
  CHECK(as_text(wav.chunks[1].body).starts_with("INFOIART\15\0\0\0Gulls; Terns\0\0"s));
  CHECK(as_text(wav.chunks[2].body).find("TIT2") != std::string::npos);
}

TEST_CASE("CAF has each key once, dates in one form, and a count that decides") {
  const ExportedTags caf =
      containers::export_caf_tags({{"ARTIST=Ann", "ARTIST=Bo", "DATE=1999-09"}, {}});
  CHECK(as_text(caf.chunks.at(0).body) ==
        "\0\0\0\2artist\0Ann, Bo\0recorded date\0"s + "1999-09\0"s);
  CHECK(caf.note == "this container cannot carry the separate values of ARTIST");
  const ExportedTags odd_date = containers::export_caf_tags({{"DATE=May 1999"}, {}});
  CHECK(as_text(odd_date.chunks.at(0).body) == "\0\0\0\1DATE\0May 1999\0"s);
  CHECK(odd_date.note.empty());
  const Chunks with_room = {{"info", "\0\0\0\1title\0Tide\0artist\0Deleted\0\0\0"s}};
  CHECK(imported(with_room, "", ByteOrder::kBig).metadata.tags == Tags{"TITLE=Tide"});
}

TEST_CASE("CAF and AU give back the same tags, and name what they cannot hold") {
  Metadata metadata = {kAwkward, {cover(), write_cue_sheet({})}};
  const auto check = [&](const ExportedTags& exported) {
    CHECK(read_back(exported, ByteOrder::kBig).tags == metadata.tags);
    CHECK(exported.note == "this container cannot carry the cue sheet, a picture");
  };
  check(containers::export_au_tags(metadata));
  set_tags(metadata, {"ARTIST=Gulls, Terns", "COMMENT=one"});
  std::ranges::sort(metadata.tags);
  check(containers::export_caf_tags(metadata));
  CHECK(containers::export_au_tags({{"title=x", "lyrics=two\nlines"}, {}}).note ==
        "this container cannot carry the tag LYRICS");
  CHECK(containers::export_no_tags({kAwkward, {}}).note ==
        "this container cannot carry 14 kinds of tag");
}

TEST_CASE("a channel mask and empty tags need no chunk and no note") {
  const Metadata metadata = {{"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x4", "TITLE="}, {}};
  for (const auto write : {containers::export_wav_tags, containers::export_aiff_tags,
                           containers::export_caf_tags, containers::export_au_tags}) {
    CHECK(write(metadata).chunks.empty());
    CHECK(write(metadata).note.empty());
  }
}

}  // namespace
}  // namespace mochi::test
