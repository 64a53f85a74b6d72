#include <algorithm>

#include "containers/read/spool.h"
#include "containers/sndfile_bridge.h"
#include "containers/syntax/chunks.h"
#include "extras/sndfile/samples.h"
#include "extras/sndfile/stream.h"

namespace mochi::containers {
namespace {

/// The narrowest encoding of this container that holds the samples exactly.
SF_INFO choose_sndfile_encoding(const AudioFormat& format, int type) {
  SF_INFO info{};
  info.samplerate = static_cast<int>(format.rate);
  info.channels = format.channels;
  for (const SndfileEncoding& encoding : kSndfileEncodings) {
    const bool holds = encoding.type == format.type &&
                       (encoding.bits == format.bits ||
                        (format.type == SampleType::kInteger && encoding.bits > format.bits));
    info.format = type | encoding.subtype;
    if (holds && info.samplerate > 0 && sf_format_check(&info)) return info;
  }
  throw Error(ErrorKind::kUnsupported,
              "this container cannot hold such samples or this many channels; write WAV or CAF");
}

/// A Sink that can rewrite. It remembers its start, so that the header can be read back.
class SinkFile final : public VirtualFile {
 public:
  explicit SinkFile(Sink& sink) : sink_(sink) {}

  uint64_t size() const override { return size_; }

  size_t read_at(uint64_t offset, std::span<uint8_t> into) override {
    into = into.first(std::min<uint64_t>(into.size(), size_ - std::min(offset, size_)));
    const ByteView known = slice(start_, offset, into.size());
    std::fill(std::copy(known.begin(), known.end(), into.begin()), into.end(), 0);
    return into.size();
  }

  void write_at(uint64_t offset, ByteView bytes) override {
    if (offset > size_) write_at(size_, Bytes(offset - size_));
    const ByteView over = slice(bytes, 0, size_ - offset);
    if (!over.empty()) sink_.rewrite(offset, over);
    if (over.size() < bytes.size()) sink_.write(bytes.subspan(over.size()));
    size_ += bytes.size() - over.size();
    if (offset < start_.size()) {
      std::copy_n(bytes.data(), std::min<uint64_t>(bytes.size(), start_.size() - offset),
                  &start_[offset]);
    }
  }

 private:
  Sink& sink_;
  uint64_t size_ = 0;
  Bytes start_ = Bytes(size_t{64} << 10);
};

class SndfileWriter final : public AudioWriter {
 public:
  SndfileWriter(Sink& sink, const AudioFormat& format, int type)
      : sink_(sink),
        format_(format),
        info_(choose_sndfile_encoding(format, type)),
        spool_(sink.can_rewrite() ? nullptr : std::make_unique<Spool>()),
        file_(spool_ ? *spool_ : sink),
        stream_(file_, SFM_WRITE, info_) {
    // That chunk has the time of writing in it.
    sf_command(stream_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
    stream_.check();
  }

  size_t preferred_frames() const override { return frames_per_piece(format_); }

  void write(Pcm pcm) override {
    const auto count = static_cast<sf_count_t>(pcm.size() / format_.sample_bytes());
    const Pcm stored = to_stored(std::move(pcm), format_, sndfile_layout(format_));
    const sf_count_t written = sndfile_write(stream_.get(), format_, stored.bytes().data(), count);
    stream_.check();
    if (written != count) throw Error(ErrorKind::kIo, sf_strerror(stream_.get()));
    frames_ += count / format_.channels;
  }

  void finish(const Description& /*whole*/) override {
    stream_.close();
    check_header();
    if (!spool_) return;
    Input spooled(*spool_);
    copy_rest(spooled, sink_);
  }

 private:
  /// libsndfile rounds a rate or a length that a container cannot express, without a word.
  void check_header() {
    SF_INFO written{};
    const SndfileStream reopened(file_, SFM_READ, written);
    if (written.frames != frames_ || written.samplerate != static_cast<int>(format_.rate) ||
        written.channels != format_.channels) {
      throw Error(ErrorKind::kUnsupported,
                  "this container cannot hold the rate or the length exactly; write WAV or CAF");
    }
  }

  Sink& sink_;
  AudioFormat format_;
  SF_INFO info_;
  std::unique_ptr<Spool> spool_;  // Stands in for a pipe, as headers are completed last.
  SinkFile file_;
  SndfileStream stream_;
  sf_count_t frames_ = 0;
};

}  // namespace

std::unique_ptr<AudioWriter> make_sndfile_writer(Sink& sink, const AudioFormat& format, int type) {
  return std::make_unique<SndfileWriter>(sink, format, type);
}

}  // namespace mochi::containers
