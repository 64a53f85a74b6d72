// Any input is refused with an Error, or comes back byte for byte: directly and from its blocks.
#include "containers/containers.h"

#include <cstdlib>

#include "containers/envelope/envelope_blocks.h"
#include "containers/envelope/extra_chunks.h"
#include "metadata/text.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void check_restores(const Description& whole, const Envelope& envelope, ByteView audio,
                    ByteView file, StreamContext& context) {
  PipeSink sink;
  const auto writer = containers::make_writer(sink, whole, {envelope.container}, context);
  writer->write(Pcm::copy_of(audio));
  writer->finish(whole);
  require(as_text(sink.bytes) == as_text(file));
}

void check_blocks(const Description& whole, ByteView file, StreamContext& context) {
  std::vector<Block> blocks = containers::envelope_to_blocks(whole);
  const Description bare = {whole.format, whole.frames, {}, {}, {}};
  Description read_back = bare;
  containers::envelope_from_blocks(blocks, read_back, context);
  require(read_back.envelope == whole.envelope && read_back.metadata.blocks.empty());

  // Blocks come from files too, so the input's last three bytes damage one.
  const ByteView dice = file.last(3);
  SharedBytes& chosen = blocks[dice[0] % blocks.size()].body;
  Bytes body(chosen.begin(), chosen.end());
  body[dice[1] % body.size()] = dice[2];
  chosen = std::move(body);
  Description damaged = bare;
  context.on_damage = [](const Damage&) {};
  containers::envelope_from_blocks(blocks, damaged, context);
}

void check_source(Source& source, ByteView file, bool is_live = false) {
  Surroundings around;
  around.context.is_live = is_live;
  Input input(source);
  Description whole;
  Bytes audio;
  try {
    const auto reader = containers::open_reader(input, {}, around.context);
    if (!reader) return require(input.position() == 0);
    for (Pcm pcm; !(pcm = reader->read(61)).empty();) append(audio, pcm.bytes());
    whole = reader->description();
  } catch (const Error& error) {
    return require(error.kind() == ErrorKind::kDamaged || error.kind() == ErrorKind::kUnsupported);
  }
  require(whole.frames == audio.size() / whole.format.frame_bytes());
  for (const std::string& tag : whole.metadata.tags) require(is_utf8(tag));
  if (!whole.envelope) return;
  require(around.notes.size() <= 3);
  containers::extra_chunk_ids(*whole.envelope);
  check_restores(whole, *whole.envelope, audio, file, around.context);
  check_blocks(whole, file, around.context);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteView bytes(data, size);
  MemorySource file(bytes);
  check_source(file, bytes);
  PipeSource pipe(bytes);
  check_source(pipe, bytes);
  PipeSource live(bytes);
  check_source(live, bytes, /*is_live=*/true);
  return 0;
}

}  // namespace mochi::test
