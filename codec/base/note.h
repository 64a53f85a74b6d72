// Warnings: what a caller must be told, although the work goes on.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace mochi {

/// The kind of a note. Code that acts on a note tests this, never the text, which is for people.
enum class NoteCode : uint8_t {
  kGuessedCodePage,   ///< Text that is not Unicode was read in a code page that may be wrong.
  kGuessedAudio,      ///< A header is missing or wrong, so what counts as audio was inferred.
  kLostAudio,         ///< Samples were clipped or dropped.
  kLostMetadata,      ///< Tags, pictures, chunks or other parts of the input are not carried over.
  kLostOriginal,      ///< Decoding will not give the original file back byte for byte.
  kLostRecoveryData,  ///< The recovery data is gone, stale, or less than was asked for.
  kLostAttribute,     ///< A file's owner, access list, hard links or the like are not kept.
  kIrregular,         ///< The input bends its format's rules, but nothing is lost by that.
  kAdvice,            ///< The request was met in a way that the caller may not expect.
};

struct Note {
  NoteCode code;
  std::string text;

  bool operator==(const Note&) const = default;
};

using NoteTaker = std::function<void(NoteCode, const std::string&)>;

}  // namespace mochi
