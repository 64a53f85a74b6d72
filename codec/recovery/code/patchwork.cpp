#include "recovery/code/patchwork.h"

#include <algorithm>
#include <utility>

namespace mochi::recovery {

Patchwork::Patchwork(Bytes bytes) {
  const Extent all = {0, bytes.size()};
  add({0, nullptr, std::make_shared<const Bytes>(std::move(bytes)), all});
}

Patchwork::Patchwork(Input& file, Extent extent) { add({0, &file, nullptr, extent}); }

Patchwork::Patchwork(Input& file, std::span<const Extent> extents) {
  for (const Extent extent : extents) add({0, &file, nullptr, extent});
}

Patchwork Patchwork::zeros(uint64_t size) {
  Patchwork zeros;
  zeros.add({0, nullptr, nullptr, {0, size}});
  return zeros;
}

void Patchwork::add(Patch patch) {
  if (patch.extent.size == 0) return;
  patch.end = size() + patch.extent.size;
  patches_.push_back(std::move(patch));
}

template <class Visit>
void Patchwork::for_each_patch(Extent extent, Visit visit) const {
  auto next = std::ranges::upper_bound(patches_, extent.offset, {}, &Patch::end);
  for (uint64_t at = extent.offset; at < extent.end() && next != patches_.end(); ++next) {
    Patch part = *next;
    part.extent = {part.extent.end() - (part.end - at), std::min(part.end, extent.end()) - at};
    at += part.extent.size;
    visit(std::move(part));
  }
}

void Patchwork::append(const Patchwork& more) {
  for (const Patch& patch : more.patches_) add(patch);
}

Patchwork Patchwork::slice(Extent extent) const {
  Patchwork slice;
  for_each_patch(extent, [&](Patch patch) { slice.add(std::move(patch)); });
  return slice;
}

void Patchwork::continue_with(const Patchwork& original, uint64_t offset, Bytes bytes) {
  append(original.slice(Extent::between(size(), offset)));
  append(Patchwork(std::move(bytes)));
}

void Patchwork::read(uint64_t offset, std::span<uint8_t> into) const {
  for_each_patch({offset, into.size()}, [&](const Patch& patch) {
    const std::span<uint8_t> part = into.first(patch.extent.size);
    size_t filled = 0;
    if (patch.file != nullptr) {
      patch.file->seek(patch.extent.offset);
      filled = patch.file->read(part);
    } else if (patch.bytes) {
      std::copy_n(patch.bytes->data() + patch.extent.offset, filled = part.size(), part.data());
    }
    std::ranges::fill(part.subspan(filled), uint8_t{0});
    into = into.subspan(part.size());
  });
  std::ranges::fill(into, uint8_t{0});
}

Bytes Patchwork::read(Extent extent) const {
  Bytes bytes(extent.size);
  read(extent.offset, bytes);
  return bytes;
}

void Patchwork::write_to(Sink& sink) const {
  constexpr uint64_t kBytesPerWrite = uint64_t{256} << 10;
  Buffer<uint8_t> buffer;
  for (uint64_t at = 0; at < size(); at += buffer.size()) {
    buffer.resize(std::min(size() - at, kBytesPerWrite));
    read(at, buffer);
    sink.write(buffer);
  }
}

size_t PatchworkFile::read(std::span<uint8_t> into) {
  into = into.first(std::min<uint64_t>(into.size(), bytes_.size() - position_));
  bytes_.read(position_, into);
  position_ += into.size();
  return into.size();
}

uint64_t size_of_file(const Input& file) {
  if (const std::optional<uint64_t> size = file.size()) return *size;
  throw Error(ErrorKind::kUsage, "protecting and healing need a file, not a pipe");
}

ByteView peek_at(Input& file, uint64_t offset, uint64_t count) {
  file.seek(offset);
  return file.peek(count);
}

}  // namespace mochi::recovery
