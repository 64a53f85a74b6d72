#include "reference/start.h"

namespace mochi::reference {
namespace {

bool has_valid_bits(const Start& start) {
  if (start.type == Type::kInteger) return start.bits >= 1 && start.bits <= 32;
  if (start.type == Type::kFloat) return start.bits == 32 || start.bits == 64;
  return start.bits == 8;
}

}  // namespace

Start read_start(Fields& in) {
  require_known(in.u(8) == 1, "the version");
  const uint64_t type = in.u(8);
  require_known(type <= 3, "the sample type");
  Start start;
  start.type = static_cast<Type>(type);
  start.bits = in.u(8);
  start.channels = in.u(16);
  start.rate = in.u(32);
  start.chunk_frames = in.u(24);
  const uint64_t flags = in.u(8);
  const uint32_t mask = in.u(32);
  const uint64_t length = in.u(64);
  if ((flags & 1) != 0) start.mask = mask;
  if ((flags & 2) != 0) start.length = length;
  require(has_valid_bits(start), "the bits in a sample");
  require(start.channels >= 1 && start.channels <= 1024, "the channels");
  require(start.rate >= 1, "the rate");
  require(start.chunk_frames >= 1 && start.chunk_frames * start.channels <= 1 << 22,
          "chunk_frames");
  require(flags <= 3, "the start record's flags");
  return start;
}

}  // namespace mochi::reference
