// docs/format.md: Records.
#pragma once

#include "reference/fields.h"

namespace mochi::reference {

enum class Kind : uint8_t {
  kStart = 0x00,
  kChunk = 0x01,
  kEnd = 0x02,
  kIndex = 0x80,
  kTags = 0x81,
  kBlocks = 0x82,
  kEnvelopeHead = 0x83,
  kEnvelopeTail = 0x84,
};

struct Record {
  Kind kind;
  uint64_t number;
  OctetView body;
  size_t begin;  ///< The offset of its sync word.
  size_t end;
};

uint64_t xxh3(OctetView bytes);

/// All that follow the signature, with their checksums verified.
std::vector<Record> read_records(OctetView file);

}  // namespace mochi::reference
