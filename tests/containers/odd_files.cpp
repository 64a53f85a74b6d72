#include "containers/odd_files.h"

#include "containers/envelope/envelope_blocks.h"
#include "support/catch.h"

namespace mochi::test {

void check_blocks_restore(const Description& description) {
  Description kept = description;
  kept.envelope.reset();
  Surroundings around;
  containers::envelope_from_blocks(containers::envelope_to_blocks(description), kept,
                                   around.context);
  CHECK((kept.envelope == description.envelope));
  CHECK(kept.metadata.blocks.empty());
}

void check_odd_files(const std::vector<OddFile>& files) {
  for (const OddFile& odd : files) {
    for (const Medium medium : {Medium::kFile, Medium::kPipe}) {
      INFO(odd.name << (medium == Medium::kPipe ? ", in a pipe" : ""));
      const Reading reading = read_file(odd.file, medium);
      CHECK((reading.whole.format == odd.format));
      CHECK(reading.whole.frames.value_or(-1) == odd.audio.size() / odd.format.frame_bytes());
      CHECK(same(reading.audio, odd.audio));
      CHECK(same(restore(reading), odd.file));
      CHECK(reading.notes.size() == (odd.is_guessed ? 1u : 0u));
      check_blocks_restore(reading.whole);
      if (medium == Medium::kFile) {
        CHECK((reading.at_start.envelope == reading.whole.envelope));
        CHECK(reading.at_start.frames == reading.whole.frames);
      }
    }
  }
}

}  // namespace mochi::test
