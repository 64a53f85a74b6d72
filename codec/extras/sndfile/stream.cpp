#include "extras/sndfile/stream.h"

#include <cstdio>
#include <mutex>
#include <string>
#include <utility>

namespace mochi::containers {
namespace {

/// libsndfile keeps the outcome of opening in globals.
std::mutex sndfile_opening;

Error sndfile_open_error(int mode) {
  std::string cause = sf_strerror(nullptr);
  if (cause.ends_with('.')) cause.pop_back();
  if (mode == SFM_WRITE) {
    return {ErrorKind::kUnsupported,
            "this container cannot hold the audio (" + cause + "); write WAV"};
  }
  if (sf_error(nullptr) == SF_ERR_UNSUPPORTED_ENCODING ||
      cause.find("nimplemented") != std::string::npos ||
      cause.find("ompress") != std::string::npos) {
    return {ErrorKind::kUnsupported,
            "the audio is already compressed; keep the file as it is, or decode it to PCM first"};
  }
  return {ErrorKind::kDamaged,
          "the header is damaged (" + cause + "); copy the file again, or read it as raw PCM",
          {.byte = 0}};
}

}  // namespace

template <class Transfer>
sf_count_t SndfileStream::guarded(Transfer transfer) noexcept {
  if (failure_ || is_abandoned_) return 0;
  try {
    const auto count = static_cast<sf_count_t>(transfer());
    position_ += count;
    return count;
  } catch (...) {
    failure_ = std::current_exception();
    return 0;
  }
}

SF_VIRTUAL_IO SndfileStream::callbacks() {
  SF_VIRTUAL_IO io{};
  io.get_filelen = [](void* self) -> sf_count_t {
    return static_cast<SndfileStream*>(self)->file_.size();
  };
  io.tell = [](void* self) { return static_cast<SndfileStream*>(self)->position_; };
  io.seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
    auto& stream = *static_cast<SndfileStream*>(self);
    if (whence == SEEK_SET && offset >= 0) return stream.position_ = offset;
    const sf_count_t base = whence == SEEK_CUR ? stream.position_ : stream.file_.size();
    sf_count_t target = 0;
    if (whence == SEEK_SET || __builtin_add_overflow(base, offset, &target) || target < 0) {
      return -1;
    }
    return stream.position_ = target;
  };
  io.read = [](void* into, sf_count_t count, void* self) {
    auto& stream = *static_cast<SndfileStream*>(self);
    const std::span bytes(static_cast<uint8_t*>(into), std::max<sf_count_t>(count, 0));
    return stream.guarded([&] { return stream.file_.read_at(stream.position_, bytes); });
  };
  io.write = [](const void* from, sf_count_t count, void* self) {
    auto& stream = *static_cast<SndfileStream*>(self);
    return stream.guarded([&] {
      stream.file_.write_at(stream.position_, ByteView(static_cast<const uint8_t*>(from), count));
      return count;
    });
  };
  return io;
}

SndfileStream::SndfileStream(VirtualFile& file, int mode, SF_INFO& info) : file_(file) {
  SF_VIRTUAL_IO io = callbacks();
  const std::lock_guard lock(sndfile_opening);
  handle_ = sf_open_virtual(&io, mode, &info, this);
  if (handle_) return;
  check();
  throw sndfile_open_error(mode);
}

SndfileStream::~SndfileStream() {
  is_abandoned_ = true;
  if (handle_) sf_close(handle_);
}

void SndfileStream::check() const {
  if (failure_) std::rethrow_exception(failure_);
}

void SndfileStream::close() {
  const int status = sf_close(std::exchange(handle_, nullptr));
  check();
  if (status != SF_ERR_NO_ERROR) throw Error(ErrorKind::kIo, sf_error_number(status));
}

}  // namespace mochi::containers
