#include "flac/reader.h"

#include <string>

#include "containers/envelope_blocks.h"
#include "flac/channel_mask_tag.h"
#include "flac/frame_stream.h"
#include "flac/id3_tags.h"
#include "flac/ogg.h"
#include "stream/limits.h"

namespace mochi::flac {
namespace {

constexpr uint64_t kJoinDistance = uint64_t{1} << 20;

/// Wraps the frames in what STREAMINFO promises of them all: a length and a digest.
class StreamReader final : public Reader {
 public:
  StreamReader(Input& input, Context& context) : input_(&input), context_(context) {}

  bool open() {
    const Bytes id3v2 = input_->read(size_of_id3v2_tags(*input_));
    description_.has_leftovers = !id3v2.empty();
    if (is_ogg_flac(input_->peek(kOggSniffBytes))) {
      ogg_ = unwrap_ogg(*input_, context_);
      input_ = &unwrapped_.emplace(*ogg_);
    }
    if (starts_with(input_->peek(kSignature.size()), kSignature)) {
      read_header();
    } else if (join(input_->position() + kJoinDistance)) {
      context_.note("there is no FLAC header, so the audio is taken from the first whole frame on");
      description_.has_leftovers = true;
    } else {
      return false;
    }
    describe();
    import_id3(id3v2, peek_id3v1(*input_), description_.metadata);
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
    description_.has_leftovers |= frames_->has_leftovers();
    check_digest();
    return {};
  }

  void seek(uint64_t frame) override {
    if (frame == 0 && frames_->position() == 0) return;
    md5_.reset();
    frames_->approach(frame);
    wanted_from_ = frame;
    ended_ = false;
  }

 private:
  void read_header() {
    try {
      read_stream_header(*input_, header_);
      if (context_.on_damage) check_format_against_frames();
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kDamaged || !context_.on_damage) throw;
      if (!join(UINT64_MAX)) throw;
      context_.on_damage({error});
    }
  }

  /// STREAMINFO has no checksum, so where a frame disagrees with it, the frame is right.
  void check_format_against_frames() {
    const auto first = read_frame_header(input_->peek(kMaxHeaderBytes), header_.info.format);
    if (first && !first->has_format(header_.info.format)) {
      throw Error(ErrorKind::kDamaged, "the first frame contradicts STREAMINFO",
                  {.byte = input_->position()});
    }
  }

  /// Moves to the first whole frame and takes the format from it.
  bool join(uint64_t limit) {
    StreamInfo& info = header_.info;
    const std::optional<Frame> frame = FrameSearch().next(*input_, info.format, limit);
    if (!frame || frame->header.rate == 0) return false;
    info.format = frame->header.format();
    if (info.max_block_size == 0) info.max_block_size = frame->header.block_size;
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
    if (context_.on_damage)
      description_.claimed_frames = std::exchange(description_.frames, std::nullopt);
  }

  void check_length() {
    const uint64_t stated = header_.info.samples;
    const uint64_t found = frames_->position();
    if (ended_) description_.frames = found;
    if (stated == 0 || found == stated || (!ended_ && (found < stated || context_.on_damage)))
      return;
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
    if (!matches)
      report(Error(ErrorKind::kDamaged, "the audio does not match the MD5 in STREAMINFO"));
  }

  void report(const Error& error) const {
    if (!context_.on_damage) throw Error(error);
    context_.on_damage({error});
  }

  Input* input_;
  Context& context_;
  std::unique_ptr<Source> ogg_;
  std::optional<Input> unwrapped_;
  StreamHeader header_;
  Description description_;
  std::optional<FrameStream> frames_;
  std::optional<Md5> md5_;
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

std::unique_ptr<Reader> open_reader(Input& input, Context& context) {
  auto reader = std::make_unique<StreamReader>(input, context);
  return reader->open() ? std::move(reader) : nullptr;
}

}  // namespace mochi::flac
