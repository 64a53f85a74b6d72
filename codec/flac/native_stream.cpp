#include "flac/native_stream.h"

#include <algorithm>
#include <string>
#include <utility>

#include "base/limits.h"
#include "flac/recover/header_salvage.h"

namespace mochi::flac {
namespace {

/// How far to look for a frame in a stream without a header.
constexpr uint64_t kFirstFrameWithin = uint64_t{1} << 20;

}  // namespace

bool NativeStream::open() {
  if (!read_header()) return false;
  for (const std::string& fault : header_.tolerated_faults)
    context_.note(NoteCode::kIrregular, fault);
  frames_.emplace(input_, header_.info, context_);
  if (header_.info.has_md5() && context_.checks_whole_stream) md5_.emplace(context_.md5);
  return true;
}

bool NativeStream::read_header() {
  const ByteView start = input_.peek(kMaxHeaderBytes);
  if (context_.on_damage && !read_frame_header(start, {})) {
    return salvage_header(input_, header_, context_);
  }
  if (!starts_with(start, kSignature)) return join();
  read_stream_header(input_, header_);
  return true;
}

/// Moves to the first whole frame and takes the format from it.
bool NativeStream::join() {
  const uint64_t start = input_.position();
  const std::optional<Frame> frame = FrameSearch().next(input_, {}, start + kFirstFrameWithin);
  if (!frame || frame->header.rate == 0) return false;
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
  return true;
}

Pcm NativeStream::read(size_t wanted_samples) {
  if (has_ended_) return {};
  Pcm pcm;
  const auto decode = [&] { pcm = frames_->read(wanted_samples); };
  md5_ ? md5_->add_during(std::exchange(unhashed_, {}), decode) : decode();
  unhashed_ = md5_ ? pcm : Pcm();
  if (pcm.empty() && input_.expects_more()) return {};
  has_ended_ = pcm.empty();
  check_length();
  if (md5_ && has_ended_) check_md5();
  return pcm;
}

void NativeStream::seek_near(uint64_t sample) {
  if (sample == 0 && position() == 0) return;
  md5_.reset();
  frames_->seek_near(sample, header_.seek_table ? ByteView(header_.seek_table->body) : ByteView());
  has_ended_ = false;
}

/// Where damage is passed over, too many samples are reported once, at the end.
void NativeStream::check_length() {
  const uint64_t stated = header_.info.samples;
  const uint64_t found = position();
  if (stated == 0 || found == stated || (!has_ended_ && (found < stated || context_.on_damage))) {
    return;
  }
  md5_.reset();
  report(Error(ErrorKind::kDamaged,
               std::string(found < stated ? "the audio ends before" : "the audio goes on past") +
                   " the " + std::to_string(stated) + " samples that STREAMINFO states",
               {.byte = input_.position(), .frame = std::min(found, stated)}));
}

void NativeStream::check_md5() {
  const bool matches = md5_->finish() == header_.info.md5 || !kVerifyChecksums;
  md5_.reset();
  if (!matches) {
    report(Error(ErrorKind::kDamaged, "the audio does not match the MD5 in STREAMINFO"));
  }
}

void NativeStream::report(const Error& error) const {
  if (!context_.on_damage) throw Error(error);
  context_.on_damage({error});
}

}  // namespace mochi::flac
