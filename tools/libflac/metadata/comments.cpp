// Editing a Vorbis comment. Each entry is "NAME=value", with a zero after it that is not counted.
#include <algorithm>
#include <string>
#include <utility>

#include "libflac/common/c_memory.h"
#include "libflac/metadata/edit.h"

namespace mochi::libflac {
namespace {

using Entry = FLAC__StreamMetadata_VorbisComment_Entry;

auto entries_of(FLAC__StreamMetadata* object) {
  return array_of(object->data.vorbis_comment.comments, object->data.vorbis_comment.num_comments);
}

std::string_view name_of(const Entry& entry) {
  const std::string_view text = as_text(bytes_of(entry));
  return text.substr(0, text.find('='));
}

bool has_name(const Entry& entry, std::string_view name) {
  return name_of(entry).size() == name.size() && has_key(as_text(bytes_of(entry)), name);
}

bool is_legal_entry(const Entry& entry) {
  return FLAC__format_vorbiscomment_entry_is_legal(entry.entry, entry.length) != 0;
}

/// Without `copy` the caller's memory is taken over, and grown for the zero.
void replace_entry(Entry& old, Entry entry, FLAC__bool copy) {
  if (copy) {
    entry.entry = copy_of_text(bytes_of(entry));
  } else {
    size_t size = entry.length;
    array_of(entry.entry, size).resize(size + 1);
  }
  std::free(std::exchange(old, entry).entry);
}

void erase_entry(FLAC__StreamMetadata* object, uint32_t place) {
  std::free(entries_of(object).items[place].entry);
  entries_of(object).erase(place);
}

/// Returns how many there were, from `first` on.
int erase_matching(FLAC__StreamMetadata* object, uint32_t first, std::string_view name) {
  const auto entries = entries_of(object);
  const auto frees = [&](const Entry& entry) {
    const bool matches = has_name(entry, name);
    if (matches) std::free(entry.entry);
    return matches;
  };
  const ptrdiff_t erased =
      entries.end() - std::remove_if(entries.begin() + first, entries.end(), frees);
  if (erased > 0) edit(object, [&] { entries.resize(entries.count - erased); });
  return static_cast<int>(erased);
}

int find_entry(const FLAC__StreamMetadata* object, uint32_t first, std::string_view name) {
  const FLAC__StreamMetadata_VorbisComment& comment = object->data.vorbis_comment;
  for (uint32_t i = first; i < comment.num_comments; ++i) {
    if (has_name(comment.comments[i], name)) return static_cast<int>(i);
  }
  return -1;
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi;
using namespace mochi::libflac;

FLAC__bool FLAC__metadata_object_vorbiscomment_set_vendor_string(FLAC__StreamMetadata* object,
                                                                 Entry entry, FLAC__bool copy) {
  return FLAC__format_vorbiscomment_entry_value_is_legal(entry.entry, entry.length) &&
         edit(object,
              [&] { replace_entry(object->data.vorbis_comment.vendor_string, entry, copy); });
}

FLAC__bool FLAC__metadata_object_vorbiscomment_resize_comments(FLAC__StreamMetadata* object,
                                                               uint32_t new_num_comments) {
  const auto entries = entries_of(object);
  const uint32_t old_count = entries.count;
  const auto cut_to = [&](uint32_t count) {
    while (entries.count > count) erase_entry(object, entries.count - 1);
  };
  const bool is_done = edit(object, [&] {
    cut_to(new_num_comments);
    entries.resize(new_num_comments);
    for (uint32_t i = old_count; i < new_num_comments; ++i) {
      entries.items[i].entry = copy_of_text({});
    }
  });
  if (!is_done) edit(object, [&] { cut_to(old_count); });
  return is_done;
}

FLAC__bool FLAC__metadata_object_vorbiscomment_set_comment(FLAC__StreamMetadata* object,
                                                           uint32_t comment_num, Entry entry,
                                                           FLAC__bool copy) {
  return is_legal_entry(entry) &&
         edit(object, [&] { replace_entry(entries_of(object).items[comment_num], entry, copy); });
}

FLAC__bool FLAC__metadata_object_vorbiscomment_insert_comment(FLAC__StreamMetadata* object,
                                                              uint32_t comment_num, Entry entry,
                                                              FLAC__bool copy) {
  if (!is_legal_entry(entry) || !succeeds([&] { entries_of(object).insert(comment_num, {}); })) {
    return false;
  }
  if (FLAC__metadata_object_vorbiscomment_set_comment(object, comment_num, entry, copy)) {
    return true;
  }
  FLAC__metadata_object_vorbiscomment_delete_comment(object, comment_num);
  return false;
}

FLAC__bool FLAC__metadata_object_vorbiscomment_append_comment(FLAC__StreamMetadata* object,
                                                              Entry entry, FLAC__bool copy) {
  return FLAC__metadata_object_vorbiscomment_insert_comment(object, entries_of(object).count, entry,
                                                            copy);
}

FLAC__bool FLAC__metadata_object_vorbiscomment_replace_comment(FLAC__StreamMetadata* object,
                                                               Entry entry, FLAC__bool all,
                                                               FLAC__bool copy) {
  const int first = find_entry(object, 0, name_of(entry));
  if (first < 0) return FLAC__metadata_object_vorbiscomment_append_comment(object, entry, copy);
  if (!FLAC__metadata_object_vorbiscomment_set_comment(object, first, entry, copy)) return false;
  if (all) erase_matching(object, first + 1, name_of(entries_of(object).items[first]));
  return true;
}

FLAC__bool FLAC__metadata_object_vorbiscomment_delete_comment(FLAC__StreamMetadata* object,
                                                              uint32_t comment_num) {
  return edit(object, [&] { erase_entry(object, comment_num); });
}

FLAC__bool FLAC__metadata_object_vorbiscomment_entry_from_name_value_pair(Entry* entry,
                                                                          const char* field_name,
                                                                          const char* field_value) {
  return FLAC__format_vorbiscomment_entry_name_is_legal(field_name) &&
         FLAC__format_vorbiscomment_entry_value_is_legal(as_bytes(field_value).data(),
                                                         UINT32_MAX) &&
         succeeds([&] {
           const std::string text = std::string(field_name) + '=' + field_value;
           *entry = {static_cast<uint32_t>(text.size()), copy_of_text(as_bytes(text))};
         });
}

FLAC__bool FLAC__metadata_object_vorbiscomment_entry_to_name_value_pair(Entry entry,
                                                                        char** field_name,
                                                                        char** field_value) {
  return is_legal_entry(entry) && succeeds([&] {
           Malloced<char> name(copy_of_text<char>(as_bytes(name_of(entry))));
           *field_value = copy_of_text<char>(bytes_of(entry).subspan(name_of(entry).size() + 1));
           *field_name = name.release();
         });
}

FLAC__bool FLAC__metadata_object_vorbiscomment_entry_matches(Entry entry, const char* field_name,
                                                             uint32_t field_name_length) {
  return has_name(entry, {field_name, field_name_length});
}

int FLAC__metadata_object_vorbiscomment_find_entry_from(const FLAC__StreamMetadata* object,
                                                        uint32_t offset, const char* field_name) {
  return find_entry(object, offset, field_name);
}

int FLAC__metadata_object_vorbiscomment_remove_entry_matching(FLAC__StreamMetadata* object,
                                                              const char* field_name) {
  const int place = find_entry(object, 0, field_name);
  return place >= 0 && FLAC__metadata_object_vorbiscomment_delete_comment(object, place) ? 1 : 0;
}

int FLAC__metadata_object_vorbiscomment_remove_entries_matching(FLAC__StreamMetadata* object,
                                                                const char* field_name) {
  return erase_matching(object, 0, field_name);
}
