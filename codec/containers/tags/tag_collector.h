#pragma once

#include <set>
#include <string>
#include <string_view>

#include "metadata/metadata.h"
#include "metadata/picture.h"

namespace mochi::containers {

/// Gathers tags from several sources, the most trusted first: a key keeps the values of the first
/// source that has it.
class TagCollector {
 public:
  /// `text` is in any encoding, and ends at its first NUL. Blank values are dropped.
  void add(std::string_view key, std::string_view text);
  void add(const Picture& picture);
  void next_source() { settled_keys_.merge(current_keys_); }

  /// Records that something was too large or too odd to become a tag.
  void pass_over() { has_passed_over_ = true; }
  bool has_passed_over() const { return has_passed_over_; }

  Metadata take() { return std::move(metadata_); }

 private:
  Metadata metadata_;
  std::set<std::string, std::less<>> settled_keys_;
  std::set<std::string, std::less<>> current_keys_;
  size_t text_bytes_ = 0;
  size_t picture_bytes_ = 0;
  bool has_passed_over_ = false;
};

}  // namespace mochi::containers
