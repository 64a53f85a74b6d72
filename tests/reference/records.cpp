#include "reference/records.h"

#include <xxhash.h>

namespace mochi::reference {
namespace {

Record read_record(OctetView file, size_t begin) {
  Fields in(file.subspan(begin));
  const auto check = [&](int bits) {
    const uint64_t hash = xxh3(file.subspan(begin, in.bits_read() / 8));
    require(in.u(bits) == hash % two_to(bits), "a record's checksum");
  };
  require(in.u(16) == 0xF96D, "a sync word");
  const auto kind = static_cast<Kind>(in.u(8));
  const uint64_t number = in.utf8();
  const uint64_t size = in.utf8();
  check(16);
  require(size <= 1 << 29, "a record's size");
  const OctetView body = in.bytes(size);
  check(32);
  return {kind, number, body, begin, begin + in.bits_read() / 8};
}

}  // namespace

uint64_t xxh3(OctetView bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

std::vector<Record> read_records(OctetView file) {
  require(Fields(file).u(32) == 0x6D6F4368, "the signature");
  std::vector<Record> records;
  for (size_t at = 4; at < file.size(); at = records.back().end) {
    records.push_back(read_record(file, at));
  }
  return records;
}

}  // namespace mochi::reference
