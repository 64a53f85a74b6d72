#pragma once

#include <memory>

#include "audio/push_reader.h"

namespace mochi {

/// A stream of either format that is fed its bytes, as an AudioReader. Until `finish`, reading
/// nothing means only that more must be fed.
class PushAdapter final : public AudioReader {
 public:
  explicit PushAdapter(StreamContext& context) : context_(context) {}

  void feed(ByteView bytes);
  void finish();

  Container container() const override { return container_; }
  std::string container_name() const override;
  /// With a rate of 0 until the header is in.
  const Description& description() const override;
  Pcm read(size_t wanted_frames) override;
  void seek(uint64_t frame) override;

 private:
  void start();

  StreamContext& context_;
  Container container_ = Container::kFlac;
  Bytes first_bytes_;  // Until there are enough to tell the format.
  std::unique_ptr<PushReader> reader_;
  bool is_finished_ = false;
  const Description unknown_;
};

}  // namespace mochi
