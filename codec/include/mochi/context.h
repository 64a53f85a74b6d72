#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "mochi/error.h"

namespace mochi {

/// Threads and scratch memory to keep from file to file, and rules for the calls that take it.
///
/// A copy shares the threads and the memory, and has rules of its own. Decoders and encoders keep
/// such a copy, so a context need not outlive them. Several threads may use one at once, if none is
/// changing its rules. Callbacks come on the thread of the call, and may throw to stop it.
class MOCHI_API Context {
 public:
  /// The caller's thread counts as one; 0 means one for each core. None starts before it has work.
  explicit Context(unsigned threads = 0);
  Context(const Context& other);
  Context& operator=(const Context& other);
  ~Context();

  unsigned threads() const;

  /// Hears of each guess that is made and of whatever cannot be kept, in a line for the user.
  Context& on_warning(std::function<void(const std::string& text)> callback);
  /// With this callback, damage to FLAC or .mochi audio throws nothing: it is reported here, and
  /// reading goes on. Silence stands in for `silenced_frames`, from the error's frame on.
  Context& on_damage(std::function<void(const Error& error, uint64_t silenced_frames)> callback);
  /// From level 6 up, a .mochi chunk takes seconds to code, during which nothing is read or
  /// written. If the context has one thread, the callback is told meanwhile roughly how many more
  /// frames have been coded.
  Context& on_slow_progress(std::function<void(uint64_t frames)> callback);

  /// Whether to verify the MD5 or hash of all the audio, as by default. The length, and the
  /// checksum of each frame or chunk, are verified in any case.
  Context& check_whole_stream(bool checks);
  /// Whether FLAC without its start is a broadcast joined mid-way. By default it is damaged.
  Context& join_streams(bool joins);
  /// Refuses audio that is longer than this as PCM, with kUnsupported: a small file from a stranger
  /// can stand for days of silence.
  Context& limit_decoded_bytes(uint64_t bytes);
  /// Whether `read_samples` and `write_samples` may lose precision. By default that is
  /// kUnsupported.
  Context& allow_rounding(bool allows);
  /// The code page of tags that are not Unicode, such as "CP1251". By default it is guessed.
  Context& set_charset(const std::string& name);

 private:
  friend class Session;
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mochi
