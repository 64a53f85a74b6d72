// Turns one input into one output. Every front end uses this to encode, decode, convert, test,
// protect and repair; those jobs differ only in their reader and their request.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "api/engine/metadata_edit.h"
#include "api/engine/result.h"
#include "api/formats/target.h"

namespace mochi {

struct TranscodeRequest {
  /// Without a target, the audio is only read, which checks it.
  std::optional<Target> target{};
  MetadataEdit edit{};
  /// Leaves out the envelope, so that the original file can no longer be restored.
  bool drops_chunks = false;
  /// Gives the result a loudness, and a FLAC or .mochi output the track's ReplayGain.
  bool measures_loudness = false;
  /// If the output is to replace the input, keeps the old coded audio unless the new is smaller.
  bool keeps_smaller_frames = false;
  /// Notes that a plain WAV file lacks the tags. The program leaves that unsaid, as flac does.
  bool notes_unwritten_tags = false;
  /// If set, this makes the output from the input's bytes, and no audio is moved.
  std::function<void(Input&, Sink&, StreamContext&)> copy{};
};

inline constexpr const char* kLeftoversNote =
    "it has parts that cannot all be carried over, such as ID3 or APE tags or unknown records";

/// Carries out a request in steps, so that one thread can take several files in turns. The context
/// decides what happens on damage; tie it to the result with `record_in` first.
class Transcode {
 public:
  enum class Destination : uint8_t {
    kStream,  ///< What is written is final.
    kDraft,   ///< It can be read back, and thrown away for another.
    kInput,   ///< A draft that is to replace the input.
  };

  /// `reader` reads `input`. All the references outlive this.
  Transcode(Input& input, std::unique_ptr<AudioReader> reader, TranscodeRequest request,
            StreamContext& context, TranscodeResult& result);

  const AudioReader& reader() const { return *reader_; }
  const TranscodeRequest& request() const { return request_; }
  const TranscodeResult& result() const { return result_; }
  /// What the output is to say, for an input with this description.
  Description revised(Description description) const;
  /// Whether the input's coded audio and its surroundings were copied, and not encoded again.
  bool is_copy() const { return request_.copy || has_old_frames_; }

  /// For a request with a target.
  void start(Sink& sink, Destination destination);
  /// Moves a piece of audio, or returns false at the end. If the input of a live recording fails,
  /// the output is finished first, so that it has all that did arrive.
  bool step();
  void finish();

  /// Whether the output of `finish` is only a draft, which `next_pass` must read: to compare its
  /// size with the input's, or to make recovery data, which needs a finished file.
  bool has_next_pass() const { return compares_frames_ || renews_recovery_data_; }
  /// If the draft is not good as it is, this writes another to the sink that `start_again` gives.
  void next_pass(Input& draft, const std::function<Sink&()>& start_again);

  /// Does every step from `start` to `next_pass`, with drafts in temporary files.
  void run(Sink& sink);
  /// The same for a request without a target.
  void run();

 private:
  Pcm read();
  void finish_writer();
  void note_losses();
  void keep_smaller_frames(Input& draft, const std::function<Sink&()>& start_again);
  void renew_recovery_data(Input& draft, const std::function<Sink&()>& start_again);
  bool may_renew_recovery_data() const;

  Input& input_;
  const std::unique_ptr<AudioReader> reader_;
  const TranscodeRequest request_;
  StreamContext& context_;
  TranscodeResult& result_;
  const std::optional<uint64_t> announced_frames_;
  std::shared_ptr<LoudnessMeter> meter_;
  Sink* sink_ = nullptr;
  std::unique_ptr<AudioWriter> writer_;
  bool compares_frames_ = false;
  bool renews_recovery_data_ = false;
  bool has_old_frames_ = false;
};

/// Moves all the audio as it is, and finishes the writer.
void transfer(AudioReader& reader, AudioWriter& writer);

}  // namespace mochi
