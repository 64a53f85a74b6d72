#include <string>
#include <vector>

#include "metadata/metadata.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using Comments = std::vector<std::string>;

const Comments kThree = {"TITLE=Tide", "ARTIST=Gulls and terns", "ALBUM=Shore"};
constexpr size_t kCountAt = 4 + 6;  // After the vendor.

Bytes with_number(size_t offset, uint32_t number) {
  Bytes body = write_vorbis_comment(kThree, "vendor");
  codes::store(&body[offset], number, 4, ByteOrder::kLittle);
  return body;
}

TEST_CASE("a sound comment has no problem, whatever pads it") {
  const Comments odd = {"", "no key", std::string("A=\0b", 4), ""};
  for (const Comments& tags : {kThree, odd, Comments()}) {
    for (const Bytes& padding : {Bytes(), Bytes{1}, Bytes(9)}) {
      Bytes body = write_vorbis_comment(tags, "vendor");
      append(body, padding);
      const VorbisComment comment = read_vorbis_comment(body);
      CHECK(comment.tags == tags);
      CHECK(comment.vendor == "vendor");
      CHECK(comment.problem.empty());
    }
  }
}

TEST_CASE("a wrong count of comments loses none") {
  const uint32_t count = GENERATE(0, 1, 2, 4, 1000, UINT32_MAX);
  Bytes body = with_number(kCountAt, count);
  body.resize(body.size() + GENERATE(0, 3));
  const VorbisComment comment = read_vorbis_comment(body);
  CHECK(comment.tags == kThree);
  CHECK(!comment.problem.empty());
  CHECK(!comment.has_leftovers);
}

TEST_CASE("no more tags are written than can be read") {
  Comments tags(kMaxTags, "A=");
  CHECK(read_vorbis_comment(write_vorbis_comment(tags)).problem.empty());
  tags.emplace_back("B=");
  CHECK_THROWS_AS(write_vorbis_comment(tags), Error);
}

TEST_CASE("a value is short for another only if it was cut between words or to fit a field") {
  const std::string title = "TITLE=" + std::string(30, 'a');
  const Comments tags = {"TRACKNUMBER=12/20", "DATE=2001-02-03", title + "bc"};
  CHECK(says_all_of(tags, {"TRACKNUMBER=12", "DATE=2001", title}));
  CHECK(!says_all_of(tags, {"TRACKNUMBER=1"}));
  CHECK(!says_all_of(tags, {"TITLE=aaa"}));
}

TEST_CASE("a wrong length costs only its own tag") {
  size_t offset = kCountAt + 4;
  for (size_t wrong = 0; wrong < kThree.size(); offset += 4 + kThree[wrong++].size()) {
    Comments sound = kThree;
    std::erase(sound, kThree[wrong]);
    const auto size = static_cast<uint32_t>(kThree[wrong].size());
    for (const uint32_t length : {0u, size - 4, size - 1, size + 1, size + 9, 5000u, UINT32_MAX}) {
      CAPTURE(wrong, length);
      const VorbisComment comment = read_vorbis_comment(with_number(offset, length));
      // The last tag cut short cannot be told from a sound one with junk after it.
      Comments expected = sound;
      if (wrong == 2 && length > 0 && length < size) {
        expected.push_back(kThree[2].substr(0, length));
      }
      CHECK(comment.tags == expected);
      CHECK(!comment.problem.empty());
      CHECK(comment.has_leftovers);
    }
  }
}

TEST_CASE("a wrong length of the vendor costs no tag") {
  for (uint32_t length = 0; length < 80; ++length) {
    CAPTURE(length);
    const VorbisComment comment = read_vorbis_comment(with_number(0, length));
    CHECK(comment.tags == kThree);
    CHECK(comment.problem.empty() == (length == 6));
  }
}

TEST_CASE("tags beyond the limit are leftovers") {
  const Bytes body = write_vorbis_comment(kThree);
  CHECK(read_vorbis_comment(body, 3).problem.empty());
  const VorbisComment comment = read_vorbis_comment(body, 2);
  CHECK(comment.tags == Comments{kThree[0], kThree[1]});
  CHECK(comment.has_leftovers);
  CHECK(!comment.problem.empty());
}

}  // namespace
}  // namespace mochi::test
