#include "jobs/replay_gain.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace mochi::cli {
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

class MeteredReader final : public AudioReader {
 public:
  MeteredReader(std::unique_ptr<AudioReader> reader, LoudnessMeter& meter)
      : reader_(std::move(reader)), meter_(meter) {}

  Container container() const override { return reader_->container(); }
  std::string container_name() const override { return reader_->container_name(); }
  const Description& description() const override { return reader_->description(); }
  void seek(uint64_t frame) override { reader_->seek(frame); }

  Pcm read(size_t wanted_frames) override {
    Pcm pcm = reader_->read(wanted_frames);
    if (pcm.empty()) {
      meter_.finish();
    } else {
      meter_.add(pcm);
    }
    return pcm;
  }

 private:
  std::unique_ptr<AudioReader> reader_;
  LoudnessMeter& meter_;
};

}  // namespace

std::vector<std::string> track_gain_tags(const LoudnessMeter& track) {
  std::vector<std::string> tags = gain_tags("TRACK", loudness_of(std::array{&track}));
  tags.insert(tags.begin(), kReferenceTag);
  return tags;
}

std::vector<std::string> album_gain_tags(std::span<const LoudnessMeter* const> tracks) {
  return gain_tags("ALBUM", loudness_of(tracks));
}

void remove_replay_gain(Metadata& metadata) {
  for (const char* key :
       {"REFERENCE_LOUDNESS", "TRACK_GAIN", "TRACK_PEAK", "ALBUM_GAIN", "ALBUM_PEAK"}) {
    remove_tags(metadata, std::string("REPLAYGAIN_") + key);
  }
}

std::vector<std::vector<Item>> group_into_albums(const std::vector<Item>& items) {
  std::vector<std::vector<Item>> albums;
  std::map<fs::path, size_t> by_folder;
  for (const Item& item : items) {
    const fs::path folder = item.from_folder_scan ? platform::folder_of(item.input) : fs::path();
    const auto [known, is_new] = by_folder.try_emplace(folder, albums.size());
    if (is_new) albums.emplace_back();
    albums[known->second].push_back(item);
  }
  return albums;
}

AlbumGain measure_album(std::vector<Item> items, unsigned threads) {
  std::vector<std::unique_ptr<LoudnessMeter>> meters(items.size());
  for (size_t i = 0; i < items.size(); ++i) items[i].index = i;
  const Recipe recipe = {[&meters](Input& input, const Item& item,
                                   StreamContext& context) -> std::unique_ptr<AudioReader> {
    if (!input.size()) throw Error(ErrorKind::kUsage, "tags are edited in files, not in pipes");
    std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kCompressed, context);
    if (!reader) return nullptr;
    meters[item.index] = make_loudness_meter(reader->description().format);
    return std::make_unique<MeteredReader>(std::move(reader), *meters[item.index]);
  }};
  // Editing the files will meet the same warnings.
  const BatchOptions options = {
      .threads = threads, .job = {}, .report = {.quiet = true, .no_warnings = true}};
  if (const int status = run_batch(std::move(items), recipe, options)) return {status};

  std::vector<const LoudnessMeter*> measured;
  for (const std::unique_ptr<LoudnessMeter>& meter : meters) {
    if (meter) measured.push_back(meter.get());
  }
  if (measured.empty()) return {};
  const std::vector<std::string> album = album_gain_tags(measured);
  AlbumGain gain;
  for (const std::unique_ptr<LoudnessMeter>& meter : meters) {
    std::vector<std::string>& tags = gain.tags.emplace_back();
    if (!meter) continue;
    tags = track_gain_tags(*meter);
    tags.insert(tags.end(), album.begin(), album.end());
  }
  return gain;
}

}  // namespace mochi::cli
