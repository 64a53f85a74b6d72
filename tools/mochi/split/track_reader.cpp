#include "split/track_reader.h"

#include <optional>

#include "audio/edits.h"
#include "base/xxh3.h"
#include "inputs/audio_file.h"

namespace mochi::cli {
namespace {

class TrackReader final : public AudioReader {
 public:
  TrackReader(const Track& track, Input& input, const StreamContext& context)
      : track_(track), context_(context.silenced()) {  // plan_tracks gave the image's warnings.
    open_piece(input);
    const Description& first = reader_->description();
    description_.format = first.format;
    description_.frames = track.pcm_bytes / first.format.frame_bytes();
    description_.metadata.tags = track.tags;
    for (const std::string& tag : first.metadata.tags) {
      if (has_key(tag, kTimeReferenceKey)) set_tags(description_.metadata, {tag});
    }
    for (const Block& block : first.metadata.blocks) {
      if (block.type == BlockType::kPicture) description_.metadata.blocks.push_back(block);
    }
  }

  Container container() const override { return Container::kRaw; }
  std::string container_name() const override { return "a track"; }
  const Description& description() const override { return description_; }

  Pcm read(size_t wanted_frames) override {
    while (reader_) {
      Pcm pcm = reader_->read(wanted_frames);
      if (pcm.empty()) {
        next_piece();
      } else {
        hash_.add(pcm.bytes());
        return pcm;
      }
    }
    return {};
  }

  void seek(uint64_t /*frame*/) override {
    throw Error(ErrorKind::kUnsupported, "a track is read only from its start");
  }

 private:
  const Piece& piece() const { return track_.pieces[pieces_done_]; }

  void open_piece(Input& input) {
    reader_ = excerpt(track_.file_of(piece()).open(input, context_), piece().first,
                      piece().first + piece().frames);
    hash_ = {};
  }

  void next_piece() {
    if (hash_.value() != piece().hash) {
      throw Error(ErrorKind::kIo,
                  "a track does not match the image as it was first read; did that change?");
    }
    reader_.reset();
    if (++pieces_done_ == track_.pieces.size()) return;
    open_piece(later_input_.emplace(later_file_.emplace(track_.file_of(piece()).path)));
  }

  Xxh3 hash_;
  const Track& track_;
  StreamContext context_;
  Description description_;
  size_t pieces_done_ = 0;
  std::optional<InputFile> later_file_;
  std::optional<Input> later_input_;
  std::unique_ptr<AudioReader> reader_;
};

}  // namespace

std::unique_ptr<AudioReader> open_track(const Track& track, Input& input, StreamContext& context) {
  return std::make_unique<TrackReader>(track, input, context);
}

}  // namespace mochi::cli
