#include "flac/native_stream.h"

#include <algorithm>
#include <string>
#include <utility>

namespace mochi::flac {
namespace {

/// How far to look for a frame in a stream without a header.
constexpr uint64_t kFirstFrameWithin = uint64_t{1} << 20;

bool is_silence(const Pcm& pcm) {
  return std::ranges::all_of(pcm.bytes(), [](uint8_t byte) { return byte == 0; });
}

}  // namespace

bool NativeStream::open() {
  const Salvage salvage = read_header();
  if (salvage == Salvage::kNothing) return false;
  for (const std::string& fault : header_.tolerated_faults) {
    context_.note(NoteCode::kIrregular, fault);
  }
  const StreamInfo& info = header_.info;
  if (ogg_ != nullptr) {
    locator_ = ogg_->make_locator(input_, info.format);
  } else {
    locator_ = std::make_unique<NativeLocator>(input_, input_.position(), info.format);
    if (header_.seek_table) seek_points_ = read_seek_points(header_.seek_table->body);
  }
  frames_.emplace(input_, *locator_, info, salvage == Salvage::kRebuilt, context_);
  if (context_.checks_seek_table) frames_->check_seek_table(seek_points_);
  // A stream that states no length may bring its MD5 in a patch at the end.
  if ((info.has_md5() || info.samples == 0) && context_.checks_whole_stream) {
    md5_.emplace(context_.md5);
  }
  if (info.has_md5() && info.samples != 0 && !context_.on_damage) survey_length();
  if (!info.has_md5() && info.samples == 0 && salvage == Salvage::kSound) survey_patch();
  return true;
}

Salvage NativeStream::read_header() {
  const ByteView start = input_.peek(kMaxHeaderBytes);
  if (context_.on_damage && !read_frame_header(start, {})) {
    return salvage_header(input_, header_, context_);
  }
  if (!starts_with(start, kSignature)) return join();
  read_stream_header(input_, header_);
  return Salvage::kSound;
}

/// Moves to the first whole frame and takes the format from it.
Salvage NativeStream::join() {
  const uint64_t start = input_.position();
  const std::optional<Frame> frame = FrameSearch().next(input_, {}, start + kFirstFrameWithin);
  if (!frame || frame->header.rate == 0) return Salvage::kNothing;
  header_.info.format = frame->header.format();
  header_.info.max_block_size = frame->header.block_size;
  header_.has_leftovers = input_.position() > start;
  // A stream that was joined mid-way cannot be told from a file whose start was wiped or cut off.
  if ((header_.has_leftovers || frame->header.number > 0) && !context_.joins_streams) {
    report(Error(ErrorKind::kDamaged, "the FLAC header is missing or damaged",
                 {.byte = start, .frame = 0}));
  }
  context_.note(NoteCode::kGuessedAudio,
                "there is no FLAC header, so the audio is taken from the first whole frame on");
  return Salvage::kRebuilt;
}

/// In a file, the last frame shows at once whether the stated length is too low. The MD5 confirms
/// it at the end.
void NativeStream::survey_length() {
  StreamInfo& info = header_.info;
  const std::optional<uint64_t> length = frames_->length_by_numbers();
  is_disputed_ = length > info.samples;
  if (length > info.samples + info.max_block_size && frames_->is_one_run()) {
    note_length(*length, "the length is taken from the frames");
    info.samples = *length;
  }
  may_be_longer_ = !length || *length > info.samples;
}

void NativeStream::settle_length(uint64_t samples) {
  if (samples > header_.info.samples) note_length(samples, "the length is taken from the frames");
  header_.info.samples = samples;
  is_settled_ = true;
  is_disputed_ = may_be_longer_ = false;
}

void NativeStream::survey_patch() {
  const std::optional<uint64_t> length = frames_->length_by_numbers();
  if (!length) return;
  const Bytes end = input_.peek_end(kLongestAppendedInfo);
  for (ByteView rest = end; rest.size() >= kShortestAppendedInfo; rest = rest.subspan(1)) {
    const std::optional<AppendedInfo> patch = read_appended_info(rest, header_.info, *length);
    if (patch && patch->size == rest.size()) patched_info_ = patch->info;
  }
}

Pcm NativeStream::read(size_t wanted_samples) {
  while (!has_ended_) {
    Pcm pcm = read_frames(wanted_samples);
    if (pcm.empty() && input_.expects_more()) break;
    if (pcm.empty() && (excess_.empty() || excess_is_padding())) {
      has_ended_ = true;
      check_whole();
      break;
    }
    pcm = hold_back_excess(std::move(pcm));
    if (md5_) unhashed_ = pcm;
    if (!pcm.empty()) return pcm;
  }
  return {};
}

Pcm NativeStream::read_frames(size_t wanted_samples) {
  Pcm pcm;
  const auto decode = [&] { pcm = frames_->read(wanted_samples); };
  md5_ ? md5_->add_during(std::exchange(unhashed_, {}), decode) : decode();
  return pcm;
}

/// Takes the piece that was just decoded, and returns what can be given now.
Pcm NativeStream::hold_back_excess(Pcm pcm) {
  if (!excess_.empty()) {  // It has proved to be audio.
    Buffer<uint8_t> both(std::exchange(excess_, {}).bytes());
    both.append(pcm.bytes());
    return Pcm(std::move(both));
  }
  const StreamInfo& info = header_.info;
  if (info.samples == 0 || position() <= info.samples) return pcm;
  // Where damage is passed over, too many samples are reported once, at the end.
  if (!info.has_md5() && !context_.on_damage) report_length();
  const uint64_t excess = position() - info.samples;
  const uint64_t excess_bytes = excess * info.format.frame_bytes();
  if (!md5_may_decide() || excess > info.max_block_size || excess_bytes > pcm.size()) return pcm;
  excess_ = std::move(pcm);
  return excess_.take(excess_.size() - excess_bytes);
}

/// After a seek, or for a caller who does without the MD5, silence is taken for padding.
bool NativeStream::excess_is_padding() {
  return is_settled_ || (md5_ ? md5_matches() : is_silence(excess_));
}

void NativeStream::check_whole() {
  StreamInfo& info = header_.info;
  const std::optional<AppendedInfo>& patch = frames_->appended_info();
  if (patch && !info.has_md5() && info.samples <= position()) {
    context_.note(NoteCode::kIrregular, "the length and MD5 follow the audio, not the header");
    info = patch->info;
  }
  const bool fails_md5 = md5_ && info.has_md5() && !md5_matches();
  md5_.reset();
  if (info.samples != 0 && position() != info.samples) {
    if (position() < info.samples || !md5_may_decide() || fails_md5) return report_length();
    note_length(position(), "the length is taken from the frames");
  } else if (fails_md5) {
    report(Error(ErrorKind::kDamaged, "the audio does not match the MD5 in STREAMINFO"));
  } else if (!excess_.empty()) {
    note_length(frames_->position(), "the rest is taken for padding");
  }
}

bool NativeStream::has_leftovers(size_t tag_bytes) const {
  return frames_->leftover_bytes() > tag_bytes || !is_silence(excess_);
}

void NativeStream::seek_near(uint64_t sample) {
  if (sample == 0 && position() == 0) return;
  md5_.reset();
  unhashed_ = {};
  // Frames from the stated end on are not passed unseen, as they may be padding.
  const uint64_t stated = header_.info.samples;
  if (stated != 0 && header_.info.has_md5()) {
    sample = std::min(sample, std::max(stated, position()));
  }
  if (!excess_.empty() && sample == position()) return;
  excess_ = {};
  frames_->seek_near(sample, seek_points_);
  has_ended_ = false;
}

void NativeStream::note_length(uint64_t found, const char* explanation) const {
  context_.note(NoteCode::kIrregular, "STREAMINFO states " + std::to_string(header_.info.samples) +
                                          " samples, but the frames hold " + std::to_string(found) +
                                          "; " + explanation);
}

void NativeStream::report_length() const {
  const uint64_t stated = header_.info.samples;
  const uint64_t found = position();
  report(Error(ErrorKind::kDamaged,
               std::string(found < stated ? "the audio ends before" : "the audio goes on past") +
                   " the " + std::to_string(stated) + " samples that STREAMINFO states",
               {.byte = input_.position(), .frame = std::min(found, stated)}));
}

void NativeStream::report(const Error& error) const {
  if (!context_.on_damage) throw Error(error);
  context_.on_damage({error});
}

}  // namespace mochi::flac
