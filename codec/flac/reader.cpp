#include "flac/reader.h"

#include <string>

#include "base/limits.h"
#include "containers/envelope/envelope_blocks.h"
#include "flac/frame_stream.h"
#include "flac/id3_tags.h"
#include "flac/ogg.h"
#include "flac/recover/header_salvage.h"
#include "flac/syntax/channel_mask_tag.h"

namespace mochi::flac {
namespace {

constexpr uint64_t kJoinDistance = uint64_t{1} << 20;

/// Wraps the frames in what STREAMINFO promises of them all: a length and a digest.
class StreamReader final : public Reader {
 public:
  StreamReader(Input& input, StreamContext& context) : input_(&input), context_(context) {}

  bool open() {
    const Bytes id3v2 = input_->read(size_of_id3v2_tags(*input_));
    if (is_ogg_flac(input_->peek(kOggSniffBytes))) {
      ogg_ = unwrap_ogg(*input_, context_);
      input_ = &unwrapped_.emplace(*ogg_);
    }
    if (!read_header()) return false;
    describe();
    const Bytes id3v1 = peek_id3v1(*input_);
    imported_tail_bytes_ = id3v1.size();
    description_.has_leftovers |= !import_id3(id3v2, id3v1, description_.metadata);
    frames_.emplace(*input_, header_.info, context_);
    if (header_.info.has_md5()) md5_.emplace(context_.md5);
    return true;
  }

  Container container() const override { return ogg_ ? Container::kOggFlac : Container::kFlac; }
  std::string container_name() const override { return ogg_ ? "Ogg FLAC" : "FLAC"; }
  const Description& description() const override { return description_; }
  const StreamHeader& header() const override { return header_; }

  Pcm read(size_t /*wanted_frames*/) override {
    const size_t frame_bytes = description_.format.frame_bytes();
    while (!ended_) {
      const uint64_t first = frames_->position();
      Pcm pcm = frames_->read();
      ended_ = pcm.empty();
      check_length();
      if (md5_) md5_->add(pcm);
      pcm.take(std::min<uint64_t>(wanted_from_ - std::min(wanted_from_, first), pcm.size()) *
               frame_bytes);
      if (!pcm.empty()) return pcm;
    }
    description_.has_leftovers |= frames_->leftover_bytes() > imported_tail_bytes_;
    check_digest();
    return {};
  }

  void seek(uint64_t frame) override {
    wanted_from_ = frame;
    if (frame == 0 && frames_->position() == 0) return;
    md5_.reset();
    frames_->seek_near(frame);
    ended_ = false;
  }

 private:
  bool read_header() {
    const ByteView start = input_->peek(kMaxHeaderBytes);
    if (context_.on_damage && !read_frame_header(start, {})) {
      return salvage_header(*input_, header_, context_);
    }
    if (!starts_with(start, kSignature)) return join();
    read_stream_header(*input_, header_);
    return true;
  }

  /// Moves to the first whole frame and takes the format from it.
  bool join() {
    const uint64_t start = input_->position();
    const std::optional<Frame> frame = FrameSearch().next(*input_, {}, start + kJoinDistance);
    if (!frame || frame->header.rate == 0) return false;
    header_.info.format = frame->header.format();
    header_.info.max_block_size = frame->header.block_size;
    description_.has_leftovers = input_->position() > start;
    // A stream joined within a frame cannot be told from a file whose start was overwritten.
    if (description_.has_leftovers && !context_.joins_streams) {
      report(Error(ErrorKind::kDamaged, "the FLAC header is missing or damaged", {start, 0}));
    }
    context_.note("there is no FLAC header, so the audio is taken from the first whole frame on");
    return true;
  }

  void describe() {
    description_.format = header_.info.format;
    description_.format.channel_mask =
        channel_mask_in(header_.metadata, header_.info.format.channels);
    description_.metadata = header_.metadata;
    if (header_.info.samples != 0) description_.frames = header_.info.samples;
    containers::envelope_from_blocks(description_, context_);
    // Where damage is passed over, the stated length is no promise.
    if (context_.on_damage) {
      description_.claimed_frames = std::exchange(description_.frames, std::nullopt);
    }
  }

  void check_length() {
    const uint64_t stated = header_.info.samples;
    const uint64_t found = frames_->position();
    if (ended_) description_.frames = found;
    if (stated == 0 || found == stated || (!ended_ && (found < stated || context_.on_damage))) {
      return;
    }
    md5_.reset();
    report(Error(ErrorKind::kDamaged,
                 std::string(found < stated ? "the audio ends before" : "the audio goes on past") +
                     " the " + std::to_string(stated) + " samples that STREAMINFO states",
                 {input_->position(), std::min(found, stated)}));
  }

  void check_digest() {
    if (!md5_) return;
    const bool matches = md5_->finish() == header_.info.md5 || !kVerifyChecksums;
    md5_.reset();
    if (!matches) {
      report(Error(ErrorKind::kDamaged, "the audio does not match the MD5 in STREAMINFO"));
    }
  }

  void report(const Error& error) const {
    if (!context_.on_damage) throw Error(error);
    context_.on_damage({error});
  }

  Input* input_;
  StreamContext& context_;
  std::unique_ptr<Source> ogg_;
  std::optional<Input> unwrapped_;
  StreamHeader header_;
  Description description_;
  std::optional<FrameStream> frames_;
  std::optional<Md5> md5_;
  size_t imported_tail_bytes_ = 0;
  uint64_t wanted_from_ = 0;
  bool ended_ = false;
};

}  // namespace

bool is_flac(Input& input) {
  const size_t tags = size_of_id3v2_tags(input);
  const ByteView bytes = input.peek(tags + kOggSniffBytes);
  const ByteView start = bytes.subspan(std::min(tags, bytes.size()));
  return starts_with(start, kSignature) || is_ogg_flac(start);
}

std::unique_ptr<Reader> open_reader(Input& input, StreamContext& context) {
  auto reader = std::make_unique<StreamReader>(input, context);
  return reader->open() ? std::move(reader) : nullptr;
}

}  // namespace mochi::flac
