// Moving about in a stream, and in a chain from link to link.
#include <algorithm>
#include <utility>

#include "extras/ogg/page_search.h"
#include "flac/decode/plain_run.h"
#include "libflac/common/c_memory.h"
#include "libflac/decoder/decoding.h"

namespace mochi::libflac {
namespace {

/// Keeps a flag set while it lives, so that an exception clears it too.
class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag) { flag_ = true; }
  Raised(const Raised&) = delete;
  ~Raised() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

bool Decoding::can_seek() const {
  return client_.can_seek() &&
         (state <= FLAC__STREAM_DECODER_END_OF_STREAM || state == FLAC__STREAM_DECODER_END_OF_LINK);
}

bool Decoding::seek(uint64_t sample) {
  const bool is_chain = ogg_ && settings_.follows_chain;
  const auto is_past_end = [&] { return total_samples() > 0 && sample >= total_samples(); };
  if (!can_seek() || (!is_chain && is_past_end())) return false;
  md5_.reset();
  const Raised seeking(is_seeking_);
  if (!client_.begin_random_access()) return false;
  if (state <= FLAC__STREAM_DECODER_READ_METADATA &&
      (!process(Goal::kEndOfMetadata) || is_past_end())) {
    return false;
  }
  bool is_found = false;
  try {
    if ((!is_chain || enter_link_of(sample)) && jump_towards(sample)) {
      pass_frames_before(sample);
      sought_sample_ = sample;
      const auto has_gone_past = [&] {
        return last_written_ && last_written_->number.sample_number > sample;
      };
      while (sought_sample_ && !has_gone_past() &&
             state == FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC && process(Goal::kSingle)) {
      }
      is_found = !sought_sample_ && state != FLAC__STREAM_DECODER_ABORTED;
    }
  } catch (const Error&) {  // The client could not seek.
  }
  sought_sample_.reset();
  if (!is_found && (state != FLAC__STREAM_DECODER_ABORTED || !is_version_14())) {
    state = FLAC__STREAM_DECODER_SEEK_ERROR;
  }
  return is_found;
}

/// Makes `sample` count from the start of its link. If that is another link than the present one,
/// the client is given its metadata.
bool Decoding::enter_link_of(uint64_t& sample) {
  if (links_.empty()) links_ = index_links(*open_file());
  size_t number = 0;
  for (; number < links_.size() && sample >= links_[number].samples; ++number) {
    sample -= links_[number].samples;
  }
  if (number == links_.size()) return false;
  if (number == ogg_->link_number()) return true;
  ogg_->go_to(links_[number].pages.offset, number, std::nullopt);
  start_stream();
  md5_.reset();
  is_seeking_ = false;
  const bool has_metadata = process(Goal::kEndOfMetadata);
  is_seeking_ = true;
  return has_metadata && client_.begin_random_access();
}

/// All the client's bytes, apart from what the decoder has read ahead.
std::unique_ptr<Input> Decoding::open_file() {
  client_.seek(0);
  return std::make_unique<Input>(client_);
}

std::unique_ptr<flac::FrameLocator> Decoding::make_locator(Input& file) {
  const AudioFormat frames = stream_.info ? stream_.info->format : latest_format();
  if (!ogg_) {
    return std::make_unique<flac::NativeLocator>(file, stream_.first_frame_offset.value_or(0),
                                                 frames);
  }
  const size_t number = ogg_->link_number();
  const Extent pages =
      number < links_.size() ? links_[number].pages : Extent{0, file.size().value_or(0)};
  const auto go_to_page = [this, number](uint64_t offset) {
    ogg_->go_to(offset, number, ogg_->serial());
  };
  return std::make_unique<flac::PageLocator>(file, pages, ogg_->serial().value_or(0), frames,
                                             go_to_page);
}

/// For a stream without STREAMINFO: the format of the last frame. Before any, nothing matches it,
/// and a seek reads on from the start.
AudioFormat Decoding::latest_format() const {
  return {latest_header.sample_rate, static_cast<uint16_t>(latest_header.channels),
          static_cast<uint8_t>(latest_header.bits_per_sample)};
}

/// Moves the input to a few frames before `sample`.
bool Decoding::jump_towards(uint64_t sample) {
  std::unique_ptr<Input> file = open_file();
  const std::unique_ptr<flac::FrameLocator> locator = make_locator(*file);
  const Extent frames = locator->extent().value_or(Extent());
  if (ogg_ && !stream_.first_frame_offset) {
    const std::optional<flac::LocatedFrame> first =
        locator->first_from(frames.offset, frames.end());
    if (!first) return false;
    stream_.first_frame_offset = first->offset;
  }
  const flac::Landmark low = {stream_.first_frame_offset.value_or(0), 0};
  flac::Landmark high = {frames.end(), total_samples()};
  if (high.sample <= sample) {
    const std::optional<flac::LocatedFrame> last = locator->last();
    high.sample = std::max(last ? first_sample_of(last->header) : 0, sample) + 1;
  }
  const auto place_of = [this](const flac::FrameHeader& header) { return first_sample_of(header); };
  flac::SampleSearch search(*locator, place_of, stream_.info ? stream_.info->max_block_size : 0,
                            sample, low, high);
  if (!ogg_) search.narrow_by_table(stream_.seek_points);
  search.narrow_by_probes();
  flush();
  locator->go_to(search.low().offset);
  if (!ogg_) input_ = std::move(*file);
  return true;
}

/// Passes over frames without decoding them, as long as the next one starts by `sample`.
void Decoding::pass_frames_before(uint64_t sample) {
  while (const auto header =
             flac::read_frame_header(input_.peek(flac::kMaxHeaderBytes), format())) {
    if (first_sample_of(*header) + header->block_size > sample) return;
    const ByteView bytes = input_.peek(header->plausible_frame_size());
    const std::optional<flac::FrameEnd> end = flac::find_frame_end(bytes, 0, *header, format());
    if (!end || !end->next) return;
    input_.skip(end->offset);
  }
}

/// It leaves the decoder at the end of the stream.
uint64_t Decoding::find_total_samples() {
  const Raised seeking(is_seeking_);
  if (!can_seek() || !client_.begin_random_access() || !process(Goal::kEndOfMetadata)) {
    return 0;
  }
  uint64_t total = 0;
  if (ogg_ && settings_.follows_chain) {
    if (links_.empty()) links_ = index_links(*open_file());
    for (const OggLink& link : links_) total += link.samples;
  } else {
    const std::unique_ptr<Input> file = open_file();
    const std::unique_ptr<flac::FrameLocator> locator = make_locator(*file);
    const std::optional<flac::LocatedFrame> last = locator->last();
    flush();
    // From a little earlier, as the last frame may be cut, and in Ogg others share its page.
    if (last && jump_towards(first_sample_of(last->header) - (last->header.number > 0 ? 1 : 0))) {
      latest_header = {};
      while (state == FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC && process(Goal::kSkippedFrame)) {
      }
      total = latest_header.number.sample_number + latest_header.blocksize;
    }
  }
  flush();
  state = FLAC__STREAM_DECODER_END_OF_STREAM;
  return total;
}

int32_t Decoding::link_lengths(FLAC__uint64** lengths) const {
  const bool has_failed = state == FLAC__STREAM_DECODER_ABORTED ||
                          state == FLAC__STREAM_DECODER_OGG_ERROR ||
                          state == FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR;
  if (!ogg_ || !settings_.follows_chain || has_failed) {
    return FLAC__STREAM_DECODER_GET_LINK_LENGTHS_INVALID;
  }
  std::vector<uint64_t> known;
  for (const OggLink& link : links_) known.push_back(link.samples);
  if (known.empty() && ogg_->link_lengths() != nullptr) known = *ogg_->link_lengths();
  if (known.empty()) return FLAC__STREAM_DECODER_GET_LINK_LENGTHS_NOT_INDEXED;
  if (lengths != nullptr) *lengths = copy_of(known.data(), known.size());
  return static_cast<int32_t>(known.size());
}

}  // namespace mochi::libflac
