#include <algorithm>
#include <charconv>

#include "base/limits.h"
#include "containers/families/family.h"
#include "containers/read/spool.h"
#include "containers/sndfile_bridge.h"
#include "containers/tags/tag_collector.h"
#include "extras/sndfile/samples.h"
#include "extras/sndfile/stream.h"

namespace mochi::containers {
namespace {

static_assert(kSndfilePaf == SF_FORMAT_PAF && kSndfileSvx == SF_FORMAT_SVX &&
              kSndfileNist == SF_FORMAT_NIST && kSndfileVoc == SF_FORMAT_VOC &&
              kSndfileIrcam == SF_FORMAT_IRCAM && kSndfileMat5 == SF_FORMAT_MAT5 &&
              kSndfilePvf == SF_FORMAT_PVF && kSndfileAvr == SF_FORMAT_AVR &&
              kSndfileWve == SF_FORMAT_WVE);

/// What may follow the audio: padding, or VOC's terminator and the 8 bytes that SoX miscounts.
constexpr uint64_t kEndSlack = 16;

/// An Input from its present position on.
class InputFile final : public VirtualFile {
 public:
  explicit InputFile(Input& input) : input_(input), start_(input.position()) {}

  uint64_t size() const override { return input_.size().value_or(start_) - start_; }

  size_t read_at(uint64_t offset, std::span<uint8_t> into) override {
    if (offset >= size()) return 0;
    input_.seek(start_ + offset);
    return input_.read(into);
  }

  void write_at(uint64_t /*offset*/, ByteView /*bytes*/) override {
    throw Error(ErrorKind::kUsage, "cannot write to an input");
  }

  Bytes bytes_at(uint64_t offset, size_t count) {
    Bytes bytes(count);
    bytes.resize(read_at(offset, bytes));
    return bytes;
  }

 private:
  Input& input_;
  uint64_t start_;
};

/// libsndfile goes by the size of the file alone.
uint64_t nist_claimed_frames(InputFile& file) {
  constexpr std::string_view kField = "sample_count -i ";
  const Bytes bytes = file.bytes_at(0, 1024);
  const std::string_view header = as_text(bytes);
  uint64_t frames = 0;
  if (const size_t at = header.find(kField); at != std::string_view::npos) {
    std::from_chars(header.data() + at + kField.size(), header.data() + header.size(), frames);
  }
  return frames;
}

/// Whether the audio of a VOC file is all in its first sound block.
bool is_one_voc_block(InputFile& file) {
  uint64_t offset = 26;
  for (size_t count = 0; count < kMaxChunks; ++count) {
    const Bytes header = file.bytes_at(offset, 4);
    if (header.size() < 4) break;
    offset += header.size() + codes::load_unsigned(&header[1], 3, ByteOrder::kLittle);
    const bool is_sound = header[0] == 1 || header[0] == 9;
    // The size of a long block wraps around.
    if (is_sound) return offset >= file.size() || (file.size() - offset) % (1 << 24) <= kEndSlack;
  }
  return true;
}

[[noreturn]] void refuse_misread(const std::string& what) {
  throw Error(ErrorKind::kUnsupported, what + " is not supported; convert it to WAV first");
}

/// Runs before libsndfile sees a file. Returns the length that the header claims, where it is
/// ignored.
uint64_t inspect(InputFile& file, int type) {
  // libsndfile would take the later blocks' headers for audio.
  if (type == SF_FORMAT_VOC && !is_one_voc_block(file)) refuse_misread("VOC in several blocks");
  return type == SF_FORMAT_NIST ? nist_claimed_frames(file) : 0;
}

/// libsndfile corrects a size that the file belies, and says so only in its log.
bool has_corrected_size(SNDFILE* file) {
  std::array<char, 4096> log{};
  sf_command(file, SFC_GET_LOG_INFO, log.data(), log.size() - 1);
  const std::string_view text = log.data();
  return text.find("should be") != std::string_view::npos ||
         text.find("truncated") != std::string_view::npos;
}

AudioFormat sndfile_format(const SF_INFO& info) {
  for (const SndfileEncoding& encoding : kSndfileEncodings) {
    if (encoding.subtype != (info.format & SF_FORMAT_SUBMASK)) continue;
    return make_stored_format(encoding.type, info.samplerate, info.channels, encoding.bits / 8,
                              ByteOrder::kLittle)
        .format;
  }
  throw Error(ErrorKind::kUnsupported,
              "the audio is already compressed; keep the file as it is, or decode it to PCM first");
}

Metadata sndfile_tags(SNDFILE* file, StreamContext& context) {
  constexpr std::array<std::pair<int, std::string_view>, 10> kKeys = {{
      {SF_STR_TITLE, "TITLE"},
      {SF_STR_ARTIST, "ARTIST"},
      {SF_STR_ALBUM, "ALBUM"},
      {SF_STR_DATE, "DATE"},
      {SF_STR_TRACKNUMBER, "TRACKNUMBER"},
      {SF_STR_GENRE, "GENRE"},
      {SF_STR_COMMENT, "COMMENT"},
      {SF_STR_COPYRIGHT, "COPYRIGHT"},
      {SF_STR_LICENSE, "LICENSE"},
      {SF_STR_SOFTWARE, "ENCODER"},
  }};
  TagCollector tags(context.charset);
  for (const auto& [id, key] : kKeys) {
    if (const char* text = sf_get_string(file, id)) tags.add(key, text);
  }
  ImportedTags imported = tags.finish();
  for (const Note& note : imported.notes) context.note(note.code, note.text);
  return std::move(imported.metadata);
}

class SndfileReader final : public AudioReader {
 public:
  SndfileReader(Input& input, const SndfileKind& kind, const ReadOptions& options,
                StreamContext& context)
      : name_(kind.name),
        context_(context),
        spooled_(input.size() ? nullptr : std::make_unique<SpooledInput>(input)),
        file_(spooled_ ? spooled_->input() : input),
        claimed_frames_(inspect(file_, kind.type)),
        stream_(file_, SFM_READ, info_) {
    stream_.check();
    // Its channels lie one after the other, and libsndfile would take them for interleaved.
    if (kind.type == SF_FORMAT_SVX && info_.channels > 1) refuse_misread("8SVX in stereo");
    description_.format = sndfile_format(info_);
    // The slack is for PAF, whose last block counts as whole.
    frames_ = std::clamp<sf_count_t>(info_.frames, 0, file_.size() + 16);
    description_.claimed_frames = description_.frames = frames_;
    if (options.import_tags) description_.metadata = sndfile_tags(stream_.get(), context);
    if ((claimed_frames_ != 0 && claimed_frames_ != frames_) || has_corrected_size(stream_.get())) {
      context.note(NoteCode::kGuessedAudio,
                   "the header's sizes do not fit the file, which may be cut short; the " +
                       std::to_string(frames_) + " samples that are there were taken");
    }
    if (frames_ == 0) account_for_bytes();
  }

  Container container() const override { return Container::kSndfile; }
  std::string container_name() const override { return std::string(name_); }
  const Description& description() const override { return description_; }

  Pcm read(size_t wanted_frames) override {
    const AudioFormat& format = description_.format;
    const SampleLayout layout = sndfile_layout(format);
    const size_t frame_bytes = stored_frame_bytes(format, layout);
    const auto frames =
        std::min<uint64_t>(frames_per_read(wanted_frames, frame_bytes), frames_ - next_frame_);
    if (frames == 0) return {};
    Buffer<uint8_t> stored(frames * frame_bytes);
    const auto count = static_cast<sf_count_t>(frames * format.channels);
    require(sndfile_read(stream_.get(), format, stored.data(), count) == count);
    next_frame_ += frames;
    if (next_frame_ == frames_) account_for_bytes();
    return from_stored(Pcm(std::move(stored)), format, layout);
  }

  void seek(uint64_t frame) override {
    next_frame_ = std::min(frame, frames_);
    if (next_frame_ < frames_) require(sf_seek(stream_.get(), next_frame_, SEEK_SET) >= 0);
  }

 private:
  /// libsndfile stops where it thinks that the audio ends, and says nothing of what is left.
  void account_for_bytes() {
    const uint64_t unread = file_.size() - std::min(file_.size(), stream_.position());
    if (unread <= kEndSlack || description_.tail_may_be_audio) return;
    description_.tail_may_be_audio = true;
    context_.note(NoteCode::kLostOriginal,
                  "the last " + std::to_string(unread) +
                      " bytes of the file were not taken as audio, and are not kept");
  }

  void require(bool succeeded) const {
    stream_.check();
    if (succeeded) return;
    throw Error(ErrorKind::kDamaged, "the audio ends before its header says; copy the file again",
                {.byte = file_.size(), .frame = next_frame_});
  }

  std::string_view name_;
  StreamContext& context_;
  std::unique_ptr<SpooledInput> spooled_;
  InputFile file_;
  uint64_t claimed_frames_;
  SF_INFO info_{};
  SndfileStream stream_;
  Description description_;
  uint64_t frames_ = 0;
  uint64_t next_frame_ = 0;
};

}  // namespace

std::unique_ptr<AudioReader> open_sndfile_reader(Input& input, uint64_t prefix,
                                                 const SndfileKind& kind,
                                                 const ReadOptions& options,
                                                 StreamContext& context) {
  input.skip(prefix);
  return std::make_unique<SndfileReader>(input, kind, options, context);
}

}  // namespace mochi::containers
