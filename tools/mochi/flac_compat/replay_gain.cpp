#include "flac_compat/replay_gain.h"

#include "api/formats/formats.h"
#include "api/session.h"
#include "jobs/replay_gain.h"
#include "jobs/retag.h"

namespace mochi::cli::flac_compat {
namespace {

class MeteredWriter final : public AudioWriter {
 public:
  MeteredWriter(std::unique_ptr<AudioWriter> writer, LoudnessMeter& meter)
      : writer_(std::move(writer)), meter_(meter) {}

  size_t preferred_frames() const override { return writer_->preferred_frames(); }

  void write(Pcm pcm) override {
    writer_->write(pcm);
    meter_.add(pcm);
  }

  void finish(const Description& whole) override {
    meter_.finish();
    Description tagged = whole;
    set_tags(tagged.metadata, track_gain_tags(meter_));
    writer_->finish(tagged);
  }

 private:
  std::unique_ptr<AudioWriter> writer_;
  LoudnessMeter& meter_;
};

/// The file may be the only copy by now, so it is replaced whole, never patched.
void add_tags_to_file(const fs::path& path, const std::vector<std::string>& tags,
                      bool keeps_times) {
  Session session(1);
  InputFile file(path);
  Input input(file);
  Metadata metadata = stored_metadata(input, session.context);
  set_tags(metadata, tags);
  retag(path, file, input, metadata, {.keeps_times = keeps_times}, session.context);
}

}  // namespace

std::unique_ptr<AudioWriter> Album::add_track(std::unique_ptr<AudioWriter> writer,
                                              const AudioFormat& format, const fs::path& file) {
  const std::lock_guard lock(mutex_);
  tracks_.push_back({file, make_loudness_meter(format)});
  return std::make_unique<MeteredWriter>(std::move(writer), *tracks_.back().meter);
}

void Album::tag_files(bool keeps_times) const {
  if (tracks_.empty()) return;
  std::vector<const LoudnessMeter*> meters;
  meters.reserve(tracks_.size());
  for (const Track& track : tracks_) meters.push_back(track.meter.get());
  const std::vector<std::string> tags = album_gain_tags(meters);
  for (const Track& track : tracks_) {
    try {
      add_tags_to_file(track.file, tags, keeps_times);
    } catch (const Error& error) {
      throw Error(error.kind(), track.file.string() + " has no album gain: " + error.what());
    }
  }
}

}  // namespace mochi::cli::flac_compat
