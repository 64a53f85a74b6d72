// What every file format implements: a reader that gives Pcm and a writer that takes it.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "audio/audio_format.h"
#include "audio/envelope.h"
#include "audio/pcm.h"
#include "base/note.h"
#include "metadata/metadata.h"
#include "mochi/audio.h"
#include "mochi/error.h"

namespace mochi {

class Md5Group;
class Pool;

/// All that is known of a stream besides its samples.
struct Description {
  AudioFormat format;
  /// The length, where it is certain: the stream has this many frames or reading it fails.
  std::optional<uint64_t> frames;
  /// What a header claims and a pipe cannot confirm. Good for sizing tables and progress bars.
  std::optional<uint64_t> claimed_frames;
  Metadata metadata;
  /// The bytes around the audio in the original uncompressed file. A compressed file without an
  /// envelope restores to a WAV file with a fresh header.
  std::optional<Envelope> envelope;
  /// Whether a compressed file has bytes that this Description omits, such as an ID3 tag or junk.
  bool has_leftovers = false;
  /// Whether the envelope's tail has bytes that may be more of the recording.
  bool tail_may_be_audio = false;
  /// Whether an uncompressed file has less audio than the length that its header gives.
  bool is_cut_short = false;
  /// Whether `frames` may be found higher at the end. A FLAC header can state too little, and a
  /// pipe does not show that in advance.
  bool may_be_longer = false;
  /// Whether a compressed file has recovery data, which readers pass over.
  bool has_recovery_data = false;
  /// The checksum of all the audio, if a compressed file states one: FLAC's MD5, or the XXH3 of
  /// .mochi, big-endian.
  Bytes stored_checksum{};
  /// The bytes of padding in a FLAC header. A new FLAC file gets as many, unless told otherwise.
  std::optional<uint32_t> padding{};
  /// The size of a FLAC file without its metadata, by which two encodings are compared. In Ogg
  /// the pages' own bytes count too. A pipe has none.
  std::optional<uint64_t> coded_bytes{};

  std::optional<uint64_t> expected_frames() const { return frames ? frames : claimed_frames; }
};

/// Damage that a reader passed over.
struct Damage {
  Error error;
  /// How many frames of silence stand in for it, from `error.position().frame` on.
  uint64_t silenced_frames = 0;
  /// Whether healing has undone it.
  bool is_restored = false;
};

/// What readers and writers need from their surroundings. It outlives them.
struct StreamContext {
  Pool& pool;
  Md5Group& md5;
  /// Takes one line for the user: a guess that was made, or something that could not be kept.
  NoteTaker note = [](NoteCode, const std::string&) {};
  /// If set, readers of compressed files report damage here and go on, where they would throw.
  std::function<void(const Damage&)> on_damage{};
  /// Whether FLAC that starts within a frame is a stream joined mid-way, and not a damaged file.
  bool joins_streams = false;
  /// Whether readers verify the MD5 or hash of the whole stream. They always verify its length.
  bool checks_whole_stream = true;
  /// Whether FLAC's reader also notes a seek table that does not agree with the frames.
  bool checks_seek_table = false;
  /// The input is a recording in progress, so readers and FLAC's writer hold back under a second.
  bool is_live = false;
  /// The code page of text that is not Unicode, by iconv's name. If empty, it is guessed.
  std::string charset{};

  /// A context that reports nothing, for reading a file again without repeating its warnings.
  StreamContext silenced() const { return {.pool = pool, .md5 = md5, .charset = charset}; }
};

class AudioReader {
 public:
  virtual ~AudioReader() = default;

  /// The kind of file being read, and its name for people, such as "AIFF-C".
  virtual Container container() const = 0;
  virtual std::string container_name() const = 0;

  /// Complete once `read` has reached the end: only then does a pipe show its length and its tail.
  virtual const Description& description() const = 0;

  /// The next frames, or none at the end, by when every checksum has been verified. A reader that
  /// is free to choose gives `wanted_frames`; others give what one of their batches holds.
  virtual Pcm read(size_t wanted_frames) = 0;

  /// Makes `frame` the next one read; past the end, nothing is. A pipe only goes forwards.
  /// Checksums over the whole stream are no longer verified.
  virtual void seek(uint64_t frame) = 0;
};

/// A writer is constructed from the Description that is known at the start.
class AudioWriter {
 public:
  virtual ~AudioWriter() = default;

  /// The size of piece that `write` handles without a copy.
  virtual size_t preferred_frames() const = 0;
  virtual void write(Pcm pcm) = 0;
  /// Completes the file. `whole` is the Description as known at the end; whatever of it the writer
  /// can no longer store, it names through StreamContext::note.
  virtual void finish(const Description& whole) = 0;
};

}  // namespace mochi
