#include "flac/reader.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "containers/envelope/envelope_blocks.h"
#include "containers/envelope/foreign_blocks.h"
#include "containers/tags/id3.h"
#include "flac/id3_tags.h"
#include "flac/native_stream.h"
#include "flac/ogg.h"
#include "flac/syntax/channel_mask_tag.h"

namespace mochi::flac {
namespace {

/// One of the streams of an Ogg file.
struct ChainLink {
  Extent pages;
  uint64_t samples = 0;      // As its STREAMINFO states.
  bool is_disputed = false;  // Whether its last page ends later than that.
};

uint64_t stated_samples(OggSource& ogg) {
  constexpr size_t kStreamInfoAt = kSignature.size() + kBlockHeaderBytes;
  const Bytes front = Input(ogg).read(kStreamInfoAt + kStreamInfoBytes);
  if (front.size() < kStreamInfoAt + kStreamInfoBytes || !starts_with(front, kSignature)) return 0;
  return read_stream_info(ByteView(front).subspan(kStreamInfoAt)).samples;
}

/// Lists the links of an Ogg file. That takes a pass over all its pages, unless a few of them show
/// it to be a single stream.
std::vector<ChainLink> survey_chain(Input& file, const StreamContext& context) {
  constexpr uint64_t kWorthSampling = uint64_t{256} << 10;
  const Extent whole = Extent::between(file.position(), file.size().value_or(0));
  StreamContext quiet = {.pool = context.pool, .md5 = context.md5};
  quiet.on_damage = [](const Damage&) {};  // It is reported when it is read.
  const std::unique_ptr<OggSource> ogg = unwrap_ogg(file, quiet);
  std::vector<ChainLink> links = {{whole, stated_samples(*ogg)}};
  const auto end = whole.size > kWorthSampling ? ogg->end_of_sole_link() : std::nullopt;
  const bool is_sole = end && (links.back().samples == 0 || links.back().samples == end);
  while (!is_sole) {
    const bool has_next = ogg->next_link();
    links.back().is_disputed =
        links.back().samples != 0 && ogg->end_of_passed_link() > links.back().samples;
    if (!has_next) break;
    const uint64_t offset = ogg->link_offset();
    links.back().pages = Extent::between(links.back().pages.offset, offset);
    links.push_back({Extent::between(offset, whole.end()), stated_samples(*ogg)});
  }
  file.seek(whole.offset);
  return links;
}

std::optional<uint64_t> length_of(std::span<const ChainLink> links) {
  uint64_t sum = 0;
  for (const ChainLink& link : links) {
    if (link.samples == 0) return std::nullopt;
    sum += link.samples;
  }
  return sum;
}

/// The error of a link that starts at `first_sample`, placed in the whole chain.
Error placed_in_chain(const Error& error, uint64_t first_sample) {
  Position position = error.position();
  if (position.frame) *position.frame += first_sample;
  return {error.kind(), error.what(), position};
}

/// A file: its native streams end to end, with the ID3 tags or the Ogg pages around them.
class FileReader final : public Reader {
 public:
  FileReader(Input& input, StreamContext& context) : input_(input), context_(context) {}

  bool open(bool expects_chain) {
    const Bytes id3v2 = input_.read(containers::leading_id3_bytes(input_));
    header_offset_ = input_.position();
    if (is_ogg_flac(input_.peek(kOggSniffBytes))) {
      if (input_.size()) chain_ = survey_chain(input_, context_);
      ogg_ = unwrap_ogg(input_, context_);
    }
    const Bytes id3v1 = ogg_ ? Bytes() : peek_id3v1(input_);
    imported_tail_bytes_ = id3v1.size();
    if (!open_link(context_)) return false;
    describe(link_->header(), ogg_ && expects_chain);
    if (const std::optional<uint64_t> size = input_.size()) {
      const uint64_t first_frame =
          ogg_ ? header_offset_ + unwrapped_->position() : input_.position();
      description_.coded_bytes = Extent::between(first_frame + id3v1.size(), *size).size;
    }
    if (description_.may_be_longer && is_disputed()) settle_length();
    import_id3(id3v2, id3v1, description_, context_);
    return true;
  }

  Container container() const override { return ogg_ ? Container::kOggFlac : Container::kFlac; }
  std::string container_name() const override { return ogg_ ? "Ogg FLAC" : "FLAC"; }
  const Description& description() const override { return description_; }
  const StreamHeader& header() const override {
    return first_header_ ? *first_header_ : link_->header();
  }

  Metadata stored_metadata() const override {
    if (ogg_ || !input_.size()) return description_.metadata;
    const uint64_t position = input_.position();
    input_.seek(header_offset_);
    StreamHeader stored;
    if (starts_with(input_.peek(kSignature.size()), kSignature)) read_stream_header(input_, stored);
    input_.seek(position);
    return std::move(stored.metadata);
  }

  bool has_chunk_checksums() const override { return has_chunk_checksums_; }
  bool has_appended_md5() const override {
    return link_->patched_info().value_or(StreamInfo()).has_md5();
  }

  Pcm read(size_t wanted_frames) override {
    while (true) {
      const uint64_t first = position();
      Pcm pcm = read_link(wanted_frames);
      if (pcm.empty() && !(link_->has_ended() && next_link())) return {};
      pcm.take(std::min<uint64_t>(wanted_from_ - std::min(wanted_from_, first), pcm.size()) *
               description_.format.frame_bytes());
      if (!pcm.empty()) return pcm;
    }
  }

  void seek(uint64_t frame) override {
    enter_link_of(frame);
    // Only the MD5 can vouch for frames past the stated length, and it needs all that come before.
    const bool keeps_md5 = link_->checks_md5() && frame >= position() &&
                           (is_disputed() || (!input_.size() && link_->may_be_longer()));
    if (!keeps_md5) link_->seek_near(frame - link_start_);
    wanted_from_ = frame;
  }

 private:
  uint64_t position() const { return link_start_ + link_->position(); }

  bool is_disputed() const {
    return link_->is_disputed() || std::ranges::any_of(chain_, &ChainLink::is_disputed);
  }

  /// Reads the whole file once, for the MD5 to tell audio past the stated length from padding. If
  /// it vouches for neither, the damage is reported when it is read.
  void settle_length() {
    bool is_sound = true;
    StreamContext quiet = context_.silenced();
    quiet.on_damage = [&](const Damage&) { is_sound = false; };
    const uint64_t resume_at = input_.position();
    input_.seek(header_offset_);
    if (FileReader trial(input_, quiet); trial.open(/*expects_chain=*/false)) {
      while (is_sound && !trial.read(kMaxBlockSize).empty()) {
      }
      if (is_sound) {
        description_.frames = trial.position();
        description_.may_be_longer = false;
        if (chain_.size() <= 1) link_->settle_length(trial.position());
      }
    }
    input_.seek(resume_at);
  }

  bool open_link(StreamContext& context) {
    link_.reset();
    if (link_number_ < chain_.size()) ogg_->set_link_end(chain_[link_number_].pages.end());
    link_ = std::make_unique<NativeStream>(ogg_ ? unwrapped_.emplace(*ogg_) : input_, ogg_.get(),
                                           context);
    return link_->open();
  }

  /// Takes the header's metadata, so that pictures and kept chunks are held once.
  void describe(StreamHeader& header, bool expects_chain) {
    const StreamInfo& info = header.info;
    description_.format = info.format;
    description_.format.channel_mask = channel_mask_in(header.metadata, info.format.channels);
    description_.has_leftovers = header.has_leftovers;
    description_.has_recovery_data = header.has_recovery_data;
    if (!header.blocks.empty()) description_.padding = std::min(header.padding, kMaxBlockBytes);
    header.blocks = {};
    if (info.samples != 0) description_.frames = info.samples;
    if (const auto& patched = link_->patched_info()) description_.frames = patched->samples;
    if (!chain_.empty() || expects_chain) {
      description_.frames = chain_.empty() ? std::nullopt : length_of(chain_);
    }
    description_.may_be_longer = link_->may_be_longer() && (chain_.empty() || is_disputed());
    if (info.has_md5() && chain_.size() <= 1) {
      description_.stored_checksum.assign(info.md5.begin(), info.md5.end());
    }
    Metadata stored = std::exchange(header.metadata, {});
    description_.metadata.tags = std::move(stored.tags);
    if (std::ranges::count(stored.blocks, BlockType::kApplication, &Block::type) > 0) {
      // A kept block is one flipped bit away from passing for the seek table.
      if (header.seek_table) stored.blocks.push_back(*header.seek_table);
      containers::envelope_from_blocks(stored.blocks, description_, context_);
      // The envelope takes flac's blocks, so any further one that it took is the checksums.
      const size_t taken = stored.blocks.size() - description_.metadata.blocks.size();
      has_chunk_checksums_ = std::cmp_greater(
          taken, std::ranges::count_if(stored.blocks, containers::is_foreign_block));
      std::erase_if(description_.metadata.blocks,
                    [](const Block& block) { return block.type == BlockType::kSeekTable; });
    } else {
      description_.metadata.blocks = std::move(stored.blocks);
    }
    // Where damage is passed over, the stated length is no promise.
    if (context_.on_damage) {
      description_.claimed_frames = std::exchange(description_.frames, std::nullopt);
    }
  }

  Pcm read_link(size_t wanted_frames) {
    if (link_start_ == 0) return link_->read(wanted_frames);
    try {
      return link_->read(wanted_frames);
    } catch (const Error& error) {
      throw placed_in_chain(error, link_start_);
    }
  }

  /// Completes the description if there is none.
  bool next_link() {
    description_.has_leftovers |= link_->has_leftovers(imported_tail_bytes_);
    if (!ogg_ || !ogg_->next_link()) {
      description_.has_leftovers |= ogg_ && ogg_->has_leftovers();
      description_.frames = position();
      return false;
    }
    if (++link_number_ >= chain_.size() && description_.frames) {
      throw Error(
          ErrorKind::kUnsupported,
          "another Ogg stream follows the length that this pipe stated; read it from a file",
          {.frame = position()});
    }
    link_start_ = position();
    open_chained_link();
    return true;
  }

  /// Moves to the link that holds `frame`, as far as the stated lengths tell, or to one before it.
  void enter_link_of(uint64_t frame) {
    size_t number = frame < link_start_ ? 0 : link_number_;
    uint64_t start = frame < link_start_ ? 0 : link_start_;
    while (number + 1 < chain_.size() && chain_[number].samples != 0 &&
           frame - start >= chain_[number].samples) {
      start += chain_[number++].samples;
    }
    if (number == link_number_) return;
    if (chain_.empty()) throw Error(ErrorKind::kUsage, "cannot seek backwards in a pipe");
    ogg_->go_to_link(chain_[number].pages.offset);
    link_number_ = number;
    link_start_ = start;
    open_chained_link();
  }

  void open_chained_link() {
    if (!first_header_) begin_chain();
    const uint64_t start = link_start_;
    const bool is_open = open_link(*chain_context_);
    const AudioFormat& format = link_->header().info.format;
    if (!is_open) throw Error(ErrorKind::kDamaged, "a chained stream is empty", {.frame = start});
    if (format != first_header_->info.format ||
        channel_mask_in(link_->header().metadata, format.channels) !=
            description_.format.channel_mask) {
      throw Error(ErrorKind::kUnsupported,
                  "the rate, depth or channels change here, which one output cannot follow",
                  {.frame = start});
    }
  }

  void begin_chain() {
    context_.note(NoteCode::kLostMetadata,
                  "the Ogg file is a chain of streams, which are joined with the first one's tags");
    description_.has_leftovers = true;
    description_.stored_checksum.clear();
    first_header_ = link_->header();
    chain_context_.emplace(context_);
    if (!context_.on_damage) return;
    chain_context_->on_damage = [this](const Damage& damage) {
      context_.on_damage({placed_in_chain(damage.error, link_start_), damage.silenced_frames});
    };
  }

  Input& input_;
  StreamContext& context_;
  uint64_t header_offset_ = 0;
  size_t imported_tail_bytes_ = 0;
  Description description_;
  bool has_chunk_checksums_ = false;
  uint64_t wanted_from_ = 0;

  std::unique_ptr<OggSource> ogg_;
  std::optional<Input> unwrapped_;
  std::vector<ChainLink> chain_;  // Empty unless this is an Ogg file that can seek.
  size_t link_number_ = 0;
  // These two are set from the second link on.
  std::optional<StreamHeader> first_header_;
  std::optional<StreamContext> chain_context_;

  uint64_t link_start_ = 0;
  std::unique_ptr<NativeStream> link_;
};

}  // namespace

bool is_flac(Input& input) {
  const size_t tags = containers::leading_id3_bytes(input);
  const ByteView bytes = input.peek(tags + kOggSniffBytes);
  const ByteView start = bytes.subspan(std::min(tags, bytes.size()));
  return starts_with(start, kSignature) || is_ogg_flac(start);
}

bool starts_at_frame(Input& input) {
  const size_t tags = containers::leading_id3_bytes(input);
  const ByteView bytes = input.peek(tags + kMaxHeaderBytes);
  return read_frame_header(bytes.subspan(std::min(tags, bytes.size())), {}).has_value();
}

std::unique_ptr<Reader> open_reader(Input& input, StreamContext& context, bool expects_chain) {
  auto reader = std::make_unique<FileReader>(input, context);
  return reader->open(expects_chain) ? std::move(reader) : nullptr;
}

}  // namespace mochi::flac
