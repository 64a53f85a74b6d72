#include "flac_compat/replay_gain.h"

#include <fmt/core.h>

#include <array>
#include <tuple>

#include "api/formats.h"
#include "api/session.h"
#include "system/output_file.h"

namespace mochi::cli::flac_compat {
namespace {

constexpr double kReferenceLufs = -18;
/// The same reference, in the terms of ReplayGain 1.0 that players expect here.
constexpr const char* kReferenceTag = "REPLAYGAIN_REFERENCE_LOUDNESS=89.0 dB";

/// `scope` is TRACK or ALBUM.
std::vector<std::string> gain_tags(std::string_view scope, const Loudness& loudness) {
  const double gain = kReferenceLufs - loudness.lufs.value_or(kReferenceLufs);
  return {fmt::format("REPLAYGAIN_{}_GAIN={:+.2f} dB", scope, gain),
          fmt::format("REPLAYGAIN_{}_PEAK={:.8f}", scope, loudness.peak)};
}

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
    set_tags(tagged.metadata, {kReferenceTag});
    set_tags(tagged.metadata, gain_tags("TRACK", loudness_of(std::array{&meter_})));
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
  OutputFile output(path, {.may_replace = true, .audience = platform::Audience::kOwner});
  std::ignore = output.copy_all_attributes(file);  // The file is our own, and fresh.
  copy_with_metadata(input, output, metadata);
  if (keeps_times) output.copy_times(file.status());
  output.commit(OutputFile::Durability::kOnDisk);
}

}  // namespace

void remove_replay_gain(Metadata& metadata) {
  for (const char* key :
       {"REFERENCE_LOUDNESS", "TRACK_GAIN", "TRACK_PEAK", "ALBUM_GAIN", "ALBUM_PEAK"}) {
    remove_tags(metadata, std::string("REPLAYGAIN_") + key);
  }
}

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
  const std::vector<std::string> tags = gain_tags("ALBUM", loudness_of(meters));
  for (const Track& track : tracks_) {
    try {
      add_tags_to_file(track.file, tags, keeps_times);
    } catch (const Error& error) {
      throw Error(error.kind(), track.file.string() + " has no album gain: " + error.what());
    }
  }
}

}  // namespace mochi::cli::flac_compat
