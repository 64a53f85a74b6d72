#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/extent.h"
#include "base/input.h"

namespace mochi::recovery {

/// Bytes that are put together from extents of a file, bytes in memory and zeros. That is how a
/// file of any size is rearranged and corrected, and then read, before anything is written.
class Patchwork {
 public:
  Patchwork() = default;
  explicit Patchwork(Bytes bytes);
  /// `file` can seek, and outlives all that is made from this. Past its end there are zeros.
  Patchwork(Input& file, Extent extent);
  Patchwork(Input& file, std::span<const Extent> extents);
  static Patchwork zeros(uint64_t size);

  uint64_t size() const { return patches_.empty() ? 0 : patches_.back().end; }
  void append(const Patchwork& more);
  /// As much of `extent` as there is.
  Patchwork slice(Extent extent) const;
  Patchwork from(uint64_t offset) const { return slice(Extent::between(offset, size())); }
  /// Appends what `original` has from this one's size up to `offset`, and then `bytes`.
  void continue_with(const Patchwork& original, uint64_t offset, Bytes bytes);

  /// Both reads give zeros past the end.
  void read(uint64_t offset, std::span<uint8_t> into) const;
  Bytes read(Extent extent) const;
  void write_to(Sink& sink) const;

 private:
  struct Patch {
    uint64_t end;  // In the patchwork.
    Input* file;
    std::shared_ptr<const Bytes> bytes;
    Extent extent;  // In `file` or in `bytes`. With neither, the patch is all zeros.
  };

  void add(Patch patch);
  /// Calls `visit` with the patches that lie in `extent`, cut to fit it.
  template <class Visit>
  void for_each_patch(Extent extent, Visit visit) const;

  std::vector<Patch> patches_;
};

/// A patchwork as a file to read.
class PatchworkFile final : private Source {
 public:
  explicit PatchworkFile(Patchwork bytes) : bytes_(std::move(bytes)) {}
  PatchworkFile(const PatchworkFile&) = delete;

  Input& input() { return input_; }

 private:
  size_t read(std::span<uint8_t> into) override;
  std::optional<uint64_t> size() const override { return bytes_.size(); }
  void seek(uint64_t offset) override { position_ = std::min(offset, bytes_.size()); }

  const Patchwork bytes_;
  uint64_t position_ = 0;
  Input input_{*this};
};

/// Throws kUsage for a pipe: recovery data is made and used in several passes.
uint64_t size_of_file(const Input& file);
/// Leaves `file` at `offset`.
ByteView peek_at(Input& file, uint64_t offset, uint64_t count);

}  // namespace mochi::recovery
