#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

File layout_tag(uint32_t number, uint32_t channels) {
  return big(number, 2) + big(channels, 2) + File(8, 0);
}
File layout_bitmap(uint32_t bits) { return big(1 << 16, 4) + big(bits, 4) + big(0, 4); }

File layout_labels(const std::vector<uint32_t>& labels) {
  File body = File(8, 0) + big(labels.size(), 4);
  for (const uint32_t label : labels) body += big(label, 4) + File(16, 0);
  return body;
}

struct LayoutCase {
  std::string name;
  File body;
  uint32_t channels;
  std::optional<uint32_t> mask;
  bool is_noted = false;
};

TEST_CASE("a channel layout becomes a mask only if the mask says the same") {
  const std::vector<LayoutCase> cases = {
      {"stereo", layout_tag(101, 2), 2, {}},
      {"L R C Cs", layout_tag(115, 4), 4, 0x107},
      {"C L R Cs", layout_tag(116, 4), 4, 0, true},
      {"5.1", layout_tag(121, 6), 6, {}},
      {"5.1 in film order", layout_tag(123, 6), 6, 0, true},
      {"7.1 with the sides first", layout_tag(128, 8), 8, 0, true},
      {"mid and side", layout_tag(104, 2), 2, 0, true},
      {"ambisonics", layout_tag(107, 4), 4, 0},
      {"discrete stereo", layout_tag(147, 2), 2, {}},
      {"bitmap", layout_bitmap(0x3F), 6, 0x3F},
      {"labels", layout_labels({1, 2, 4}), 3, 0xB},
      {"labels of 7.1", layout_labels({1, 2, 3, 4, 33, 34, 5, 6}), 8, {}},
      {"labels and a spare channel", layout_labels({1, 2, 400}), 3, 0x3},
      {"labels swapped", layout_labels({2, 1}), 2, 0, true},
      {"too few channels", layout_tag(121, 6), 2, {}, true},
      {"cut short", layout_labels({1, 2, 4}).substr(0, 40), 3, {}, true},
  };
  const Medium medium = GENERATE(Medium::kFile, Medium::kPipe);
  for (const LayoutCase& known : cases) {
    INFO(known.name);
    const File audio(2 * known.channels, 'a');
    for (const File& file :
         {form("AIFF",
               big_chunk("CHAN", known.body) + comm(1, 16, "", known.channels) + ssnd(audio)),
          caf_start(16, known.channels) + caf_chunk("chan", known.body) + caf_data(audio)}) {
      const Reading reading = read_file(file, medium);
      CHECK(reading.at_start.format.channel_mask == known.mask);
      CHECK(reading.notes.size() == (known.is_noted ? 1u : 0u));
    }
  }
}

TEST_CASE("a channel layout after the audio counts in a file, and is noted in a pipe") {
  const File file =
      form("AIFF", comm(1, 16, "", 3) + ssnd("aabbcc") + big_chunk("CHAN", layout_bitmap(0xB)));
  CHECK(read_file(file).at_start.format.channel_mask == 0xBu);
  const Reading piped = read_file(file, Medium::kPipe);
  CHECK(!piped.whole.format.channel_mask);
  CHECK(piped.notes.size() == 1);
}

TEST_CASE("AIFF and CAF are written with their speakers") {
  const Container container = GENERATE(Container::kAiff, Container::kCaf);
  for (const LayoutCase& known :
       std::vector<LayoutCase>{{"5.1", layout_tag(121, 6), 6, {}},
                               {"7.1", layout_bitmap(0x63F), 8, {}},
                               {"L R C Cs", layout_tag(115, 4), 4, 0x107},
                               {"only LFE", layout_bitmap(0x8), 1, 0x8},
                               {"none", layout_tag(147, 4), 4, 0},
                               {"some", layout_labels({1, 2, 400}), 3, 0x3}}) {
    INFO(known.name);
    const AudioFormat format = {8000, static_cast<uint16_t>(known.channels), 16, {}, known.mask};
    const Description description = {format, 1, {}, {}, {}};
    const File file = write_file(description, description, tones(format, 1), {container});
    CHECK(file.find(known.body) != File::npos);
    CHECK(read_file(file).whole.format.channel_mask == known.mask);
  }
}

}  // namespace
}  // namespace mochi::test
