// The machine of states, and what takes it back to a start.
#include "libflac/decoder/decoding.h"

namespace mochi::libflac {

Decoding::Decoding(const FLAC__StreamDecoder* handle, const DecoderSettings& settings,
                   const DecoderCallbacks& callbacks, bool is_ogg)
    : handle_(handle),
      settings_(settings),
      callbacks_(callbacks),
      client_(handle, callbacks_, is_ogg),
      input_(client_) {
  if (is_ogg) input_ = Input(ogg_.emplace(client_, settings.ogg_serial, settings.follows_chain));
  start_stream();
}

bool Decoding::process(Goal goal) {
  const bool is_for_one = goal == Goal::kSingle || goal == Goal::kSkippedFrame;
  while (true) {
    switch (static_cast<int>(state)) {
      case FLAC__STREAM_DECODER_SEARCH_FOR_METADATA:
        if (goal == Goal::kSkippedFrame || !find_metadata()) return false;
        break;
      case FLAC__STREAM_DECODER_READ_METADATA:
        if (goal == Goal::kSkippedFrame || !read_block()) return false;
        if (is_for_one) return true;
        break;
      case FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC:
        if (goal == Goal::kEndOfMetadata) return true;
        find_sync();
        break;
      case FLAC__STREAM_DECODER_READ_FRAME: {
        if (goal == Goal::kEndOfMetadata) return true;
        const Outcome outcome = read_frame(goal == Goal::kSkippedFrame);
        if (outcome == Outcome::kFailure) return false;
        if (outcome == Outcome::kFrame && is_for_one) return true;
        break;
      }
      case FLAC__STREAM_DECODER_END_OF_LINK:
        if (goal != Goal::kEndOfStream) return true;
        finish_link();
        break;
      case FLAC__STREAM_DECODER_END_OF_STREAM:
      case FLAC__STREAM_DECODER_ABORTED: return true;
      default: return false;
    }
  }
}

/// The input has fewer bytes than are needed. Returns false, for the step that needed them.
bool Decoding::run_dry() {
  input_.skip(input_.buffered().size());
  state = ogg_ ? ogg_->ending() : client_.ending();
  return false;
}

void Decoding::report(FLAC__StreamDecoderErrorStatus status) {
  if (is_seeking_) return;
  has_reported_ = true;
  callbacks_.error(handle_, status, callbacks_.data);
}

void Decoding::flush() {
  if (ogg_) ogg_->flush();
  input_.resume_at(input_.position());
  frames_.restart();
  md5_.reset();
  last_written_.reset();
  is_at_sync_code_ = false;
  state = FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
}

bool Decoding::reset() {
  flush();
  if (!client_.rewind()) return false;
  if (ogg_) ogg_->restart();
  start_stream();
  return true;
}

void Decoding::start_stream() {
  client_.end_random_access();
  input_ = ogg_ ? Input(*ogg_) : Input(client_);
  frames_.restart();
  stream_ = {};
  md5_.reset();
  if (settings_.checks_md5) md5_.emplace();
  last_written_.reset();
  has_reported_ = false;
  state = FLAC__STREAM_DECODER_SEARCH_FOR_METADATA;
}

bool Decoding::md5_holds() {
  return !md5_ || md5_->finish() == (stream_.info ? stream_.info->md5 : Md5Digest());
}

bool Decoding::finish_link() {
  if (state != FLAC__STREAM_DECODER_END_OF_LINK) return true;
  const bool holds = md5_holds();
  if (ogg_) ogg_->start_next_link();
  start_stream();
  return holds;
}

bool Decoding::skip_link() {
  constexpr uint64_t kPiece = uint64_t{64} << 10;
  if (!ogg_ || state == FLAC__STREAM_DECODER_ABORTED) return false;
  if (!settings_.follows_chain) {
    state = FLAC__STREAM_DECODER_OGG_ERROR;
    return false;
  }
  while (input_.skip(kPiece) == kPiece) {
  }
  run_dry();
  finish_link();
  return state != FLAC__STREAM_DECODER_ABORTED;
}

std::optional<uint64_t> Decoding::decode_position() const {
  const std::optional<uint64_t> read =
      ogg_ || callbacks_.file == stdin ? std::nullopt : client_.tell();
  if (!read) return std::nullopt;
  return *read - input_.buffered().size() + (is_at_sync_code_ ? 2 : 0);
}

}  // namespace mochi::libflac
