// Metadata objects in memory.
#include "objects.h"

#include <cstdlib>

#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("objects are edited, cloned and compared as by libFLAC") {
  compare(150, [](Trial& trial) {
    FLAC__StreamMetadata* object = trial.one_in(30)
                                       ? CALL(metadata_object_new, FLAC__METADATA_TYPE_STREAMINFO)
                                       : random_object(trial);
    for (int step = 0; step < 25; ++step) {
      FLAC__StreamMetadata* clone = CALL(metadata_object_clone, object);
      trial.see("clone", clone);
      CALL(metadata_object_is_equal, object, clone);
      change_object(trial, object);
      CALL(metadata_object_is_equal, object, clone);
      CALL(metadata_object_delete, clone);
    }
    CALL(metadata_object_delete, object);
  });
}

TEST_CASE("objects have libFLAC's limits") {
  compare(1, [](Trial& trial) {
    CALL(metadata_object_new, static_cast<FLAC__MetadataType>(127));
    FLAC__StreamMetadata* table = CALL(metadata_object_new, FLAC__METADATA_TYPE_SEEKTABLE);
    CALL(metadata_object_seektable_template_append_spaced_points_by_samples, table, 3, 1'000'000);
    const FLAC__StreamMetadata_SeekTable& fields = table->data.seek_table;
    trial.see("spaced", fields.num_points, fields.points[fields.num_points - 1].sample_number);
    for (const uint32_t count : {932'067u, 932'068u, UINT32_MAX}) {
      CALL(metadata_object_seektable_resize_points, table, count);
      CALL(metadata_object_seektable_is_legal, table);
      trial.see("resized", fields.num_points, table->length);
    }
    CALL(metadata_object_delete, table);

    Bytes large(size_t{1} << 24);
    FLAC__StreamMetadata* picture = CALL(metadata_object_new, FLAC__METADATA_TYPE_PICTURE);
    CALL(metadata_object_picture_set_data, picture, large.data(), 1 << 24, true);
    trial.see("length", picture->length);
    CALL(metadata_object_delete, picture);
  });
}

TEST_CASE("objects go to and from their bytes as in libFLAC 1.5") {
  const auto scenario = [](Trial& trial) {
    FLAC__StreamMetadata* object = random_object(trial);
    object->is_last = trial.one_in(2);
    FLAC__byte* raw = CALL(metadata_object_get_raw, object);
    trial.see("raw", ByteView(raw, object->length + 4));
    FLAC__StreamMetadata* back =
        CALL(metadata_object_set_raw, raw, trial.one_in(8) ? 3 : object->length + 4);
    trial.see("back", back);
    if (back != nullptr) CALL(metadata_object_delete, back);
    std::free(raw);
    CALL(metadata_object_delete, object);
  };
  compare(100, scenario, 14);
}

}  // namespace
}  // namespace mochi::test
