// Editing a seek table. A template is a table whose points have only their sample numbers so far.
#include <algorithm>

#include "libflac/common/c_memory.h"
#include "libflac/metadata/edit.h"

namespace mochi::libflac {
namespace {

constexpr uint64_t kMostSpacedPoints = 32768;

auto points_of(FLAC__StreamMetadata* object) {
  return array_of(object->data.seek_table.points, object->data.seek_table.num_points);
}

bool resize_points(FLAC__StreamMetadata* object, size_t count) {
  if (is_version_14() && count * FLAC__STREAM_METADATA_SEEKPOINT_LENGTH > kMaxBlockBytes) {
    return false;
  }
  return edit(object, [&] {
    points_of(object).resize(count, {FLAC__STREAM_METADATA_SEEKPOINT_PLACEHOLDER, 0, 0});
  });
}

/// Appends points for `sample_of(0)` to `sample_of(count - 1)`.
template <class SampleOf>
bool append_points(FLAC__StreamMetadata* object, uint64_t count, SampleOf sample_of) {
  const size_t first = points_of(object).count;
  if (!resize_points(object, first + count)) return false;
  for (uint64_t i = 0; i < count; ++i) points_of(object).items[first + i] = {sample_of(i), 0, 0};
  return true;
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi::libflac;

FLAC__bool FLAC__metadata_object_seektable_resize_points(FLAC__StreamMetadata* object,
                                                         uint32_t new_num_points) {
  return resize_points(object, new_num_points);
}

void FLAC__metadata_object_seektable_set_point(FLAC__StreamMetadata* object, uint32_t point_num,
                                               FLAC__StreamMetadata_SeekPoint point) {
  points_of(object).items[point_num] = point;
}

FLAC__bool FLAC__metadata_object_seektable_insert_point(FLAC__StreamMetadata* object,
                                                        uint32_t point_num,
                                                        FLAC__StreamMetadata_SeekPoint point) {
  return edit(object, [&] { points_of(object).insert(point_num, point); });
}

FLAC__bool FLAC__metadata_object_seektable_delete_point(FLAC__StreamMetadata* object,
                                                        uint32_t point_num) {
  return edit(object, [&] { points_of(object).erase(point_num); });
}

FLAC__bool FLAC__metadata_object_seektable_is_legal(const FLAC__StreamMetadata* object) {
  return FLAC__format_seektable_is_legal(&object->data.seek_table);
}

FLAC__bool FLAC__metadata_object_seektable_template_append_placeholders(
    FLAC__StreamMetadata* object, uint32_t num) {
  return resize_points(object, size_t{points_of(object).count} + num);
}

FLAC__bool FLAC__metadata_object_seektable_template_append_point(FLAC__StreamMetadata* object,
                                                                 FLAC__uint64 sample_number) {
  return append_points(object, 1, [&](uint64_t) { return sample_number; });
}

FLAC__bool FLAC__metadata_object_seektable_template_append_points(FLAC__StreamMetadata* object,
                                                                  FLAC__uint64 sample_numbers[],
                                                                  uint32_t num) {
  return append_points(object, num, [&](uint64_t i) { return sample_numbers[i]; });
}

FLAC__bool FLAC__metadata_object_seektable_template_append_spaced_points(
    FLAC__StreamMetadata* object, uint32_t num, FLAC__uint64 total_samples) {
  return total_samples == 0 ||
         append_points(object, num, [&](uint64_t i) { return total_samples * i / num; });
}

FLAC__bool FLAC__metadata_object_seektable_template_append_spaced_points_by_samples(
    FLAC__StreamMetadata* object, uint32_t samples, FLAC__uint64 total_samples) {
  if (samples == 0 || total_samples == 0) return true;
  const uint64_t count = (total_samples - 1) / samples + 1;
  const uint64_t step = count > kMostSpacedPoints ? total_samples / kMostSpacedPoints : samples;
  return append_points(object, std::min(count, kMostSpacedPoints),
                       [&](uint64_t i) { return i * step; });
}

FLAC__bool FLAC__metadata_object_seektable_template_sort(FLAC__StreamMetadata* object,
                                                         FLAC__bool compact) {
  const uint32_t distinct = FLAC__format_seektable_sort(&object->data.seek_table);
  return !compact || resize_points(object, distinct);
}
