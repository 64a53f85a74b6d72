#include "flac/encode/encode_batch.h"

#include <algorithm>

#include "base/float_environment.h"
#include "flac/encode/block_splitter.h"
#include "flac/encode/frame_encoder.h"

namespace mochi::flac {
namespace {

std::vector<uint32_t> block_sizes(const EncodeBatch& batch) {
  if (batch.settings->variable_blocks) {
    return BlockSplitter(*batch.format, *batch.settings).split(batch.pcm.bytes());
  }
  const size_t samples = batch.pcm.size() / batch.format->frame_bytes();
  const uint32_t size = batch.settings->block_size;
  std::vector<uint32_t> sizes(samples / size, size);
  if (samples % size != 0) sizes.push_back(static_cast<uint32_t>(samples % size));
  return sizes;
}

void verify(const EncodeBatch& batch) {
  DecodeBatch again(batch.bytes, batch.frames);
  again.run();
  if (!std::ranges::equal(again.pcm(), batch.pcm.bytes())) {
    throw Error(ErrorKind::kDamaged,
                "verification failed: the frames do not decode to the input; check the memory, and "
                "report this if it repeats",
                {.frame = batch.first_sample});
  }
}

}  // namespace

void EncodeBatch::run() {
  const DefaultFloatEnvironment environment;  // All of the encoder's floating point is below here.
  FrameEncoder encoder(*format, settings->effort);
  codes::BitWriter frame;
  ByteView rest = pcm.bytes();
  bytes.reserve(rest.size());  // Only noise needs more, and pages that stay untouched cost nothing.
  uint64_t sample = first_sample;
  for (const uint32_t size : block_sizes(*this)) {
    encoder.plan(rest.first(size * format->frame_bytes()));
    const bool variable = settings->variable_blocks;
    const FrameHeader header =
        encoder.write(frame, variable, variable ? sample : sample / settings->block_size);
    frames.push_back(
        {header, static_cast<uint32_t>(bytes.size()), static_cast<uint32_t>(frame.bytes().size())});
    bytes.append(frame.bytes());
    frame.clear();
    rest = rest.subspan(size * format->frame_bytes());
    sample += size;
  }
  if (settings->verify) verify(*this);
}

}  // namespace mochi::flac
