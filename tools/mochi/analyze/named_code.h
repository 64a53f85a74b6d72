// The library's codes behind one interface, by the names that `mochi code` takes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"
#include "system/command_line.h"

namespace mochi::cli {

/// A code for the values from 0 to `largest`.
struct NamedCode {
  uint64_t largest = 0;
  std::function<uint64_t(uint64_t)> length;
  std::function<void(codes::BitWriter&, uint64_t)> write;
  std::function<uint64_t(codes::BitReader&)> read;
};

/// Such as "unary", "rice:2" or "kraft:1,2,2". All of these throw kUsage for a mistake.
NamedCode code_named(const std::string& name);
NamedCode kraft_code(Arguments lengths);
NamedCode huffman_code(std::span<const double> weights);
std::vector<double> parse_weights(Arguments weights);

}  // namespace mochi::cli
