// The three levels of the metadata interface, on files and through callbacks.
#include <chrono>
#include <cstdio>
#include <filesystem>

#include "flac/streams.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "objects.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

Block random_block(Trial& trial) {
  const Bytes some = random_bytes(trial.below(40), trial.seed);
  switch (trial.below(8)) {
    case 0: return {BlockType::kApplication, random_bytes(4 + some.size())};
    case 1: return {BlockType::kSeekTable, random_bytes(18 * (1 + trial.below(3)))};
    case 2: return {BlockType::kVorbisComment, write_vorbis_comment({"TITLE=Tide", "A=b"}, "v")};
    case 3:
      return write_cue_sheet(
          {"123", 88200, true, {{.number = 1, .indexes = {{1, 0}}}, {.number = 170}}});
    case 4:
      return write_picture({trial.below(2), trial.one_of({"image/png", "-->"}),
                            trial.one_of({"", "front"}), trial.below(3), trial.below(3),
                            trial.below(3), trial.below(3), some});
    case 5: return {static_cast<BlockType>(50), some};
    default: return {BlockType::kPadding, Bytes(trial.below(trial.one_in(2) ? 900 : 20), 1)};
  }
}

/// A short stream with a few blocks of any type, and sometimes an ID3v2 tag.
Bytes random_file(Trial& trial, flac::BlockList blocks = {}) {
  static const Bytes plain = write_flac(make_pcm(Signal::kTones, kCd, 100));
  static const Dissection stream(plain);
  blocks.insert(blocks.begin(), flac::to_block(stream.header.info));
  for (uint32_t more = trial.below(6); more > 0; --more) blocks.emplace_back(random_block(trial));
  Bytes file;
  if (trial.one_in(4)) file = {'I', 'D', '3', 3, 0, 0, 0, 0, 0, 2, 0, 0};
  append(file, flac::write_blocks(blocks));
  append(file, ByteView(plain).subspan(stream.offsets[0]));
  return file;
}

/// The file of a trial, with a time that shows whether an edit kept it.
struct EditedFile {
  explicit EditedFile(Trial& its_trial)
      : trial(its_trial), path(trial.put("a.flac", random_file(trial))) {
    std::filesystem::last_write_time(path, old_time);
  }

  void see() const {
    trial.see("file", trial.sandbox.get("a.flac"),
              std::filesystem::last_write_time(path) == old_time, trial.sandbox.files().size());
  }

  Trial& trial;
  const std::string path;
  const std::filesystem::file_time_type old_time{std::chrono::hours(-1'400'000)};
};

constexpr FLAC__IOCallbacks kFileCallbacks = {
    [](void* to, size_t size, size_t count, void* file) {
      return std::fread(to, size, count, static_cast<FILE*>(file));
    },
    [](const void* from, size_t size, size_t count, void* file) {
      return std::fwrite(from, size, count, static_cast<FILE*>(file));
    },
    [](void* file, FLAC__int64 offset, int whence) {
      return fseeko(static_cast<FILE*>(file), offset, whence);
    },
    [](void* file) -> FLAC__int64 { return ftello(static_cast<FILE*>(file)); },
    [](void* file) { return std::feof(static_cast<FILE*>(file)); },
    nullptr};

void see_place(Trial& trial, FLAC__Metadata_SimpleIterator* iterator) {
  CALL(metadata_simple_iterator_status, iterator);
  CALL(metadata_simple_iterator_is_last, iterator);
  CALL(metadata_simple_iterator_get_block_offset, iterator);
  CALL(metadata_simple_iterator_get_block_type, iterator);
  CALL(metadata_simple_iterator_get_block_length, iterator);
}

/// Returns false if the block cannot be read, after which libFLAC has lost its place.
bool edit_at_level_1(Trial& trial, FLAC__Metadata_SimpleIterator* iterator) {
  const bool uses_padding = !trial.one_in(3);
  const uint32_t kind = trial.below(4);
  if (kind == 0) {
    CALL(metadata_simple_iterator_delete_block, iterator, uses_padding);
    return true;
  }
  FLAC__StreamMetadata* block =
      trial.one_in(2) ? CALL(metadata_simple_iterator_get_block, iterator) : random_object(trial);
  if (block == nullptr) return false;
  change_object(trial, block);
  if (kind == 1) {
    CALL(metadata_simple_iterator_insert_block_after, iterator, block, uses_padding);
  } else {
    CALL(metadata_simple_iterator_set_block, iterator, block, uses_padding);
  }
  trial.see("given", block);
  CALL(metadata_object_delete, block);
  return true;
}

TEST_CASE("level 1 gives libFLAC's places and bytes") {
  compare(80, [](Trial& trial) {
    const EditedFile file(trial);
    FLAC__Metadata_SimpleIterator* iterator = CALL(metadata_simple_iterator_new);
    const bool is_read_only = trial.one_in(10);
    CALL(metadata_simple_iterator_init, iterator, file.path.c_str(), is_read_only, trial.one_in(2));
    CALL(metadata_simple_iterator_is_writable, iterator);
    bool goes_on = true;
    for (int step = 0; step < 20 && goes_on; ++step) {
      FLAC__byte id[4] = {};
      switch (trial.below(7)) {
        case 0: CALL(metadata_simple_iterator_prev, iterator); break;
        case 1:
        case 2: CALL(metadata_simple_iterator_next, iterator); break;
        case 3:
          CALL(metadata_simple_iterator_get_application_id, iterator, id);
          trial.see("id", id);
          break;
        default: goes_on = edit_at_level_1(trial, iterator);
      }
      see_place(trial, iterator);
    }
    CALL(metadata_simple_iterator_delete, iterator);
    trial.see("file", trial.sandbox.get("a.flac"), trial.sandbox.files().size());
  });
}

void see_chain(Trial& trial, FLAC__Metadata_Chain* chain) {
  FLAC__Metadata_Iterator* iterator = CALL(metadata_iterator_new);
  CALL(metadata_iterator_init, iterator, chain);
  do {
    trial.see("block", CALL(metadata_iterator_get_block, iterator));
  } while (CALL(metadata_iterator_next, iterator));
  CALL(metadata_iterator_delete, iterator);
}

void edit_chain(Trial& trial, FLAC__Metadata_Chain* chain) {
  FLAC__Metadata_Iterator* iterator = CALL(metadata_iterator_new);
  CALL(metadata_iterator_init, iterator, chain);
  for (uint32_t steps = trial.below(10); steps > 0; --steps) {
    const uint32_t kind = trial.below(10);
    FLAC__StreamMetadata* block = kind < 3 ? random_object(trial) : nullptr;
    FLAC__bool is_taken = false;
    switch (kind) {
      case 0: is_taken = CALL(metadata_iterator_set_block, iterator, block); break;
      case 1: is_taken = CALL(metadata_iterator_insert_block_before, iterator, block); break;
      case 2: is_taken = CALL(metadata_iterator_insert_block_after, iterator, block); break;
      case 3: CALL(metadata_iterator_delete_block, iterator, trial.one_in(2)); break;
      case 4: change_object(trial, CALL(metadata_iterator_get_block, iterator)); break;
      case 5: CALL(metadata_iterator_prev, iterator); break;
      default: CALL(metadata_iterator_next, iterator);
    }
    if (block != nullptr && !is_taken) CALL(metadata_object_delete, block);
    CALL(metadata_iterator_get_block_type, iterator);
  }
  CALL(metadata_iterator_delete, iterator);
  if (trial.one_in(4)) CALL(metadata_chain_merge_padding, chain);
  if (trial.one_in(3)) CALL(metadata_chain_sort_padding, chain);
}

/// Now and then it makes the wrong one of the two calls, or leaves out a callback.
void write_with_callbacks(Trial& trial, FLAC__Metadata_Chain* chain, const std::string& path,
                          bool uses_padding) {
  FLAC__IOCallbacks callbacks = kFileCallbacks;
  if (trial.one_in(15)) callbacks.seek = nullptr;
  const bool needs_copy = CALL(metadata_chain_check_if_tempfile_needed, chain, uses_padding) != 0;
  FILE* file = std::fopen(path.c_str(), "r+b");
  if (needs_copy == trial.one_in(8)) {
    CALL(metadata_chain_write_with_callbacks, chain, uses_padding, file, callbacks);
  } else {
    FILE* copy = std::fopen(trial.path("copy").c_str(), "wb");
    const bool is_written = CALL(metadata_chain_write_with_callbacks_and_tempfile, chain,
                                 uses_padding, file, callbacks, copy, kFileCallbacks) != 0;
    std::fclose(copy);
    if (is_written) std::filesystem::rename(trial.path("copy"), path);
  }
  std::fclose(file);
}

TEST_CASE("level 2 gives libFLAC's blocks and bytes") {
  compare(120, [](Trial& trial) {
    const EditedFile file(trial);
    FLAC__Metadata_Chain* chain = CALL(metadata_chain_new);
    const bool is_by_name = trial.one_in(2);
    for (int round = 0; round < 3; ++round) {
      if (!is_by_name) {
        FILE* handle = std::fopen(file.path.c_str(), "rb");
        const bool is_read =
            CALL(metadata_chain_read_with_callbacks, chain, handle, kFileCallbacks);
        std::fclose(handle);
        if (!is_read) break;
      } else if (round == 0 || trial.one_in(2)) {
        if (!CALL(metadata_chain_read, chain, file.path.c_str())) break;
      }
      edit_chain(trial, chain);
      const bool uses_padding = !trial.one_in(4);
      if (is_by_name == trial.one_in(15)) {
        write_with_callbacks(trial, chain, file.path, uses_padding);
      } else if (trial.version >= 14 && round == 2 && trial.one_in(2)) {
        if (CALL(metadata_chain_write_new_file, chain, trial.path("new").c_str(), uses_padding)) {
          trial.see("new", trial.sandbox.get("new"));
        }
      } else {
        CALL(metadata_chain_write, chain, uses_padding, trial.one_in(2));
      }
      CALL(metadata_chain_status, chain);
      see_chain(trial, chain);
      file.see();
    }
    CALL(metadata_chain_delete, chain);
  });
}

/// A file that is cut short, has a wrong number in its tags or a flipped bit at its start, or is
/// missing.
std::string faulty_file(Trial& trial) {
  Bytes comment = write_vorbis_comment({"TITLE=Tide", "A=b"}, "v");
  const uint32_t fault = trial.below(3);
  if (fault == 0) comment[trial.one_of({0, 5, 6, 9, 23})] += trial.one_of({-1, 1, 3, 60});
  Bytes file = random_file(trial, {Block{BlockType::kVorbisComment, comment}});
  if (fault == 1) file.resize(trial.below(std::min<size_t>(file.size(), 300)));
  if (fault == 2) file[trial.below(4)] ^= 1 << trial.below(8);
  trial.see("fault", fault, file);
  return trial.one_in(40) ? trial.path("none") : trial.put("a.flac", file);
}

/// The same sort of file as `random_file`, in Ogg.
Bytes random_ogg_file(Trial& trial) {
  Description description;
  description.format = kCd;
  description.metadata.tags = {"TITLE=Tide"};
  for (uint32_t more = trial.below(4); more > 0; --more) {
    const Block block = random_block(trial);
    if (block.type != BlockType::kVorbisComment) description.metadata.blocks.push_back(block);
  }
  flac::Settings settings = flac::settings_for(0, kCd);
  settings.is_ogg = true;
  Surroundings around;
  MemorySink sink;
  const auto writer = flac::make_writer(sink, description, settings, around.context);
  writer->write(Pcm::copy_of(make_pcm(Signal::kTones, kCd, 100)));
  writer->finish(description);
  return sink.bytes;
}

std::string any_file(Trial& trial) {
  if (trial.one_in(20)) return trial.path("none");
  Bytes file = trial.one_in(3) ? random_ogg_file(trial)
                               : random_file(trial, {random_block(trial), random_block(trial)});
  if (trial.one_in(8)) file.resize(trial.below(file.size()));
  trial.see("file", file);
  return trial.put("a.flac", file);
}

TEST_CASE("level 0 finds the blocks that libFLAC finds") {
  compare(200, [](Trial& trial) {
    const std::string path = any_file(trial);
    FLAC__StreamMetadata info{};
    if (CALL(metadata_get_streaminfo, path.c_str(), &info)) trial.see("info", &info);
    FLAC__StreamMetadata* found[3] = {};
    CALL(metadata_get_tags, path.c_str(), &found[0]);
    CALL(metadata_get_cuesheet, path.c_str(), &found[1]);
    const auto type = static_cast<FLAC__StreamMetadata_Picture_Type>(trial.one_of({-1, -1, 1}));
    const char* media_type = trial.one_in(4) ? "image/png" : nullptr;
    const FLAC__byte* description = trial.one_in(4) ? as_bytes("front").data() : nullptr;
    uint32_t limits[4];
    for (uint32_t& limit : limits) limit = trial.one_in(6) ? 1 : UINT32_MAX;
    CALL(metadata_get_picture, path.c_str(), &found[2], type, media_type, description, limits[0],
         limits[1], limits[2], limits[3]);
    for (FLAC__StreamMetadata* block : found) {
      trial.see("found", block);
      if (block != nullptr) CALL(metadata_object_delete, block);
    }
  });
}

TEST_CASE("level 2 reads Ogg as libFLAC does, and refuses to write it") {
  compare(100, [](Trial& trial) {
    const std::string path = any_file(trial);
    FLAC__Metadata_Chain* chain = CALL(metadata_chain_new);
    FILE* handle = trial.one_in(2) ? std::fopen(path.c_str(), "rb") : nullptr;
    if (handle != nullptr
            ? CALL(metadata_chain_read_ogg_with_callbacks, chain, handle, kFileCallbacks)
            : CALL(metadata_chain_read_ogg, chain, path.c_str())) {
      see_chain(trial, chain);
      CALL(metadata_chain_check_if_tempfile_needed, chain, false);
      CALL(metadata_chain_write, chain, true, false);
    }
    CALL(metadata_chain_status, chain);
    CALL(metadata_chain_delete, chain);
    if (handle != nullptr) std::fclose(handle);
  });
}

TEST_CASE("levels 1 and 2 meet a faulty file as libFLAC does") {
  compare(300, [](Trial& trial) {
    const std::string path = faulty_file(trial);
    FLAC__Metadata_Chain* chain = CALL(metadata_chain_new);
    if (CALL(metadata_chain_read, chain, path.c_str())) see_chain(trial, chain);
    CALL(metadata_chain_status, chain);
    CALL(metadata_chain_delete, chain);

    FLAC__Metadata_SimpleIterator* iterator = CALL(metadata_simple_iterator_new);
    for (FLAC__bool is_at_block =
             CALL(metadata_simple_iterator_init, iterator, path.c_str(), true, false);
         is_at_block; is_at_block = CALL(metadata_simple_iterator_next, iterator)) {
      see_place(trial, iterator);
    }
    CALL(metadata_simple_iterator_status, iterator);
    CALL(metadata_simple_iterator_delete, iterator);
  });
}

}  // namespace
}  // namespace mochi::test
