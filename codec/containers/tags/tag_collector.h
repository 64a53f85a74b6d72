#pragma once

#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/note.h"
#include "metadata/metadata.h"
#include "metadata/picture.h"

namespace mochi::containers {

struct ImportedTags {
  Metadata metadata;
  /// Warnings for the user. A note about the code page, if there is one, comes last.
  std::vector<Note> notes;
  /// Whether the sources say more than `metadata` does.
  bool has_leftovers = false;
};

/// Gathers tags from several sources, the most trusted first: a key keeps the values of the first
/// source that has it, each once. Text that is not Unicode waits for `finish`, so that one code
/// page is chosen for all of it.
class TagCollector {
 public:
  /// `charset` is the user's choice of code page, if there is one.
  explicit TagCollector(std::string charset = {}) : charset_(std::move(charset)) {}

  /// The code page that the file states.
  void declare_charset(std::string name) { declared_charset_ = std::move(name); }

  /// `key` is in capitals. `text` is in any encoding, and ends at its first NUL. Blank values are
  /// dropped.
  void add(std::string_view key, std::string_view text);
  /// The picture's description may be in any encoding too.
  void add(Picture picture);
  void next_source() { settled_keys_.merge(current_keys_); }

  /// Charges `bytes` to the budget for costly parsing. If they exceed it, calls `pass_over` and
  /// returns false.
  bool can_afford(size_t bytes);
  /// Records that something could not become a tag. The first reason is told.
  void pass_over(const char* why = "some tags are too large or too odd to import") {
    if (why_passed_over_ == nullptr) why_passed_over_ = why;
    has_leftovers_ = true;
  }
  /// Records that something is not of a kind that becomes a tag.
  void leave_out() { has_leftovers_ = true; }

  ImportedTags finish();

 private:
  std::string decode_text();

  std::string charset_;
  std::string declared_charset_;
  std::vector<std::string> tags_;
  std::vector<std::string> overruled_;  // Tags whose key an earlier source already had.
  std::vector<Picture> pictures_;
  std::set<std::string, std::less<>> settled_keys_;
  std::set<std::string, std::less<>> current_keys_;
  size_t text_bytes_ = 0;
  size_t picture_bytes_ = 0;
  size_t parsed_bytes_ = 0;
  const char* why_passed_over_ = nullptr;
  bool has_leftovers_ = false;
};

}  // namespace mochi::containers
