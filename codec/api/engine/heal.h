// Healing a damaged file, and telling beforehand what would come of that.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "api/engine/transcode.h"
#include "containers/read/spool.h"
#include "recovery/healed_file.h"

namespace mochi {

/// Reads the best that can be made of a damaged file: FLAC or .mochi healed as far as possible, or
/// an uncompressed file with true sizes. Damage goes to the context, whether restored or not.
class Repair final : public AudioReader {
 public:
  enum class Demand : uint8_t {
    kWhatIsSound,  ///< Silence stands in for the rest.
    kEverything,   ///< The constructor throws kDamaged if anything is lost.
  };

  /// `context` must have `on_damage`. A pipe is first copied to a temporary file.
  Repair(Input& input, StreamContext& context, Demand demand);

  Container container() const override { return reader_->container(); }
  std::string container_name() const override { return reader_->container_name(); }
  const Description& description() const override { return reader_->description(); }
  Pcm read(size_t wanted_frames) override { return reader_->read(wanted_frames); }
  void seek(uint64_t frame) override { reader_->seek(frame); }

  /// Whether the input is an uncompressed file whose header needed its sizes corrected.
  bool had_wrong_sizes() const { return had_wrong_sizes_; }
  /// Writes the repaired file in `format`, by default its own. A file that is sound again and
  /// keeps its format is not encoded again. The request refers to this reader.
  TranscodeRequest request(const Format* format = nullptr) const;

 private:
  bool open_recording(Input& file, StreamContext& context);

  std::optional<containers::SpooledInput> spool_;
  std::unique_ptr<recovery::HealedFile> healing_;
  std::unique_ptr<AudioReader> reader_;
  bool had_wrong_sizes_ = false;
  bool can_copy_ = false;  // Whether the healed file is good as it is.
};

/// What healing would make of a damaged file.
enum class Prospects : uint8_t {
  kExact,
  kAllAudio,  ///< Some of the metadata is lost.
  kDataTooWeak,
  kNoCure,
};

/// Finds out by healing a compressed file in memory, as there is no cheaper way to know.
Prospects prospects_of(Input& file, StreamContext& context);
/// Notes what is amiss in a header that could be read: a malformed block, or a missing MD5.
void check_header(const AudioReader& reader, StreamContext& context);
/// For a file whose own checksums hold: reports the damage that only its recovery data shows, and
/// notes if that data is stale.
void check_recovery_data(Input& file, StreamContext& context);

}  // namespace mochi
