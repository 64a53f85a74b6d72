#include "harness.h"

#include <dlfcn.h>
#include <xxhash.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <sstream>

#include "support/catch.h"
#include "support/skip.h"

namespace mochi::test {
namespace {

std::optional<uint32_t> number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::optional<uint32_t>(std::stoul(text)) : std::nullopt;
}

std::vector<std::string> lines_of(const std::function<void(Trial&)>& scenario, Trial trial) {
  for (const std::string& name : trial.sandbox.files()) std::filesystem::remove(trial.path(name));
  // Only the stand-in's leaks count. libFLAC 1.5 has some, as when an encoder is used again.
  const auto tell_leak_sanitizer = [&](const char* function) {
    void* const found = dlsym(RTLD_DEFAULT, function);
    const bool is_real = &trial.library != &Library::stand_in(trial.version);
    if (found != nullptr && is_real) reinterpret_cast<void (*)()>(found)();
  };
  tell_leak_sanitizer("__lsan_disable");
  scenario(trial);
  tell_leak_sanitizer("__lsan_enable");
  return trial.lines();
}

/// Returns whether they are the same.
bool check_same(const std::vector<std::string>& real, const std::vector<std::string>& ours) {
  constexpr ptrdiff_t kLinesShown = 12;
  REQUIRE_FALSE(real.empty());
  const auto [in_real, in_ours] = std::ranges::mismatch(real, ours);
  if (in_real == real.end() && in_ours == ours.end()) return true;
  std::string before;
  for (auto line = in_real - std::min(in_real - real.begin(), kLinesShown); line != in_real;
       ++line) {
    before += "          " + *line + '\n';
  }
  FAIL_CHECK(before << "libFLAC:  " << (in_real != real.end() ? *in_real : "(the end)")
                    << "\nstand-in: " << (in_ours != ours.end() ? *in_ours : "(the end)"));
  return false;
}

}  // namespace

Library::Library(std::string path)
    : path_(std::move(path)), handle_(dlopen(path_.c_str(), RTLD_NOW | RTLD_LOCAL)) {
  if (handle_ == nullptr) FAIL(dlerror());
  // A libFLAC that this program were linked to would take the calls that another makes to itself.
  REQUIRE(dlsym(RTLD_DEFAULT, "FLAC__VERSION_STRING") == nullptr);
}

const Library* Library::real(int version) {
  static std::map<int, Library> loaded;
  const char* path = version == 12 ? MOCHI_REAL_LIBFLAC_12 : MOCHI_REAL_LIBFLAC_14;
  if (!std::filesystem::exists(path)) return nullptr;
  if (!loaded.contains(version)) loaded.emplace(version, Library(path));
  return &loaded.at(version);
}

const Library& Library::stand_in(int version) {
  static const Library older(MOCHI_BUILD_DIR "/libflac/libFLAC.so.12");
  static const Library newer(MOCHI_BUILD_DIR "/libflac/libFLAC.so.14");
  return version == 12 ? older : newer;
}

void* Library::symbol(const std::string& name) const {
  void* address = dlsym(handle_, name.c_str());
  if (address == nullptr) FAIL(path_ << " lacks " << name);
  return address;
}

std::string Trial::put(const std::string& name, ByteView contents) const {
  sandbox.put(name, contents);
  return path(name);
}

std::string Trial::describe(ByteView bytes) {
  std::ostringstream out;
  out << '[' << bytes.size() << ':' << std::hex;
  for (const uint8_t byte : bytes.first(std::min<size_t>(bytes.size(), 6))) out << +byte << ',';
  out << '#' << (XXH3_64bits(bytes.data(), bytes.size()) & 0xFFFFFFFF) << ']';
  return out.str();
}

std::string Trial::describe(const FLAC__StreamMetadata* object) {
  if (object == nullptr) return "null";
  std::string text;
  const auto add = [&](const auto&... values) { ((text += describe(values) + ' '), ...); };
  const auto bytes = [](const void* start, size_t size) {
    return ByteView(static_cast<const uint8_t*>(start), start != nullptr ? size : 0);
  };
  const auto& [info, table, comment, sheet, picture] =
      std::tie(object->data.stream_info, object->data.seek_table, object->data.vorbis_comment,
               object->data.cue_sheet, object->data.picture);
  add("type", object->type, "last", object->is_last, "length", object->length);
  switch (object->type) {
    case FLAC__METADATA_TYPE_STREAMINFO:
      add(info.min_blocksize, info.max_blocksize, info.min_framesize, info.max_framesize,
          info.sample_rate, info.channels, info.bits_per_sample, info.total_samples,
          bytes(info.md5sum, 16));
      break;
    case FLAC__METADATA_TYPE_PADDING: break;
    case FLAC__METADATA_TYPE_APPLICATION:
      add(bytes(object->data.application.id, 4),
          bytes(object->data.application.data, object->length - 4));
      break;
    case FLAC__METADATA_TYPE_SEEKTABLE:
      for (const auto& point : std::span(table.points, table.num_points)) {
        add("point", point.sample_number, point.stream_offset, point.frame_samples);
      }
      break;
    case FLAC__METADATA_TYPE_VORBIS_COMMENT:
      add(bytes(comment.vendor_string.entry, comment.vendor_string.length));
      for (const auto& entry : std::span(comment.comments, comment.num_comments)) {
        add(bytes(entry.entry, entry.length + (entry.length > 0 ? 1 : 0)));  // With its zero.
      }
      break;
    case FLAC__METADATA_TYPE_CUESHEET:
      add(+sheet.media_catalog_number, sheet.lead_in, sheet.is_cd);
      for (const auto& track : std::span(sheet.tracks, sheet.num_tracks)) {
        add("track", track.offset, track.number, +track.isrc, +track.type, +track.pre_emphasis);
        for (const auto& index : std::span(track.indices, track.num_indices)) {
          add(index.offset, index.number);
        }
      }
      break;
    case FLAC__METADATA_TYPE_PICTURE:
      add(picture.type, picture.mime_type, reinterpret_cast<const char*>(picture.description),
          picture.width, picture.height, picture.depth, picture.colors,
          bytes(picture.data, picture.data_length));
      break;
    default: add(bytes(object->data.unknown.data, object->length));
  }
  return text;
}

void compare(uint32_t seeds, const std::function<void(Trial&)>& scenario, int first_version) {
  const std::optional<uint32_t> only_seed = number_in_environment("LIBFLAC_SEED");
  if (seeds > 1) seeds = number_in_environment("LIBFLAC_SEEDS").value_or(seeds);
  const uint32_t end = only_seed ? *only_seed + 1 : seeds;
  const Sandbox sandbox;
  for (int version = first_version; version <= 14; version += 2) {
    if (static_cast<int>(number_in_environment("LIBFLAC_VERSION").value_or(version)) != version) {
      continue;
    }
    const Library* real = Library::real(version);
    if (real == nullptr) {
      skip("there is no real libFLAC.so." + std::to_string(version) + " to compare with");
      continue;
    }
    for (uint32_t seed = only_seed.value_or(0); seed < end; ++seed) {
      INFO("LIBFLAC_VERSION=" << version << " LIBFLAC_SEED=" << seed);
      const auto expected = lines_of(scenario, {*real, version, seed, sandbox});
      if (!check_same(expected,
                      lines_of(scenario, {Library::stand_in(version), version, seed, sandbox}))) {
        break;
      }
    }
  }
}

}  // namespace mochi::test
