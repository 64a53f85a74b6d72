#include "api/push_adapter.h"

#include <utility>

#include "dense/dense.h"
#include "flac/push_reader.h"

namespace mochi {

void PushAdapter::feed(ByteView bytes) {
  constexpr size_t kSignatureBytes = 4;
  if (is_finished_) throw Error(ErrorKind::kUsage, "the stream has been finished");
  if (!reader_) {
    const size_t taken = std::min(bytes.size(), kSignatureBytes - first_bytes_.size());
    append(first_bytes_, bytes.first(taken));
    bytes = bytes.subspan(taken);
    if (first_bytes_.size() < kSignatureBytes) return;
    start();
  }
  reader_->feed(bytes);
}

void PushAdapter::finish() {
  if (std::exchange(is_finished_, true)) return;
  if (!reader_) start();
  reader_->finish();
}

void PushAdapter::start() {
  const bool is_dense = dense::is_dense(first_bytes_);
  container_ = is_dense ? Container::kMochi : Container::kFlac;
  reader_ = is_dense ? dense::make_push_reader(context_) : flac::make_push_reader(context_);
  reader_->feed(first_bytes_);
}

std::string PushAdapter::container_name() const {
  return container_ == Container::kMochi ? "mochi" : "FLAC";
}

const Description& PushAdapter::description() const {
  return reader_ && reader_->description() != nullptr ? *reader_->description() : unknown_;
}

Pcm PushAdapter::read(size_t /*wanted_frames*/) { return reader_ ? reader_->take() : Pcm(); }

void PushAdapter::seek(uint64_t /*frame*/) {
  throw Error(ErrorKind::kUsage, "a stream that is fed cannot seek");
}

}  // namespace mochi
