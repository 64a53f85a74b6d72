// The layers of the source tree, as docs/architecture.md describes them.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/catch.h"

namespace mochi::test {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string_view>;

/// From the bottom up. A folder may include itself and those before it. A name that ends in a slash
/// takes in the folders below it; any other folder needs a line of its own.
// clang-format off
const Names kLayers = {
    "codec/include/",
    "codec/platform/",
    "codec/base",
    "codec/codes",
    "codec/kernels/",
    "codec/metadata",
    "codec/predict",
    "codec/audio",
    "codec/containers/syntax", "codec/containers/families", "codec/containers/tags",
    "codec/containers/read", "codec/containers/envelope", "codec/containers",
    "codec/dense/rows", "codec/dense/transform", "codec/dense/stored", "codec/dense/adaptive",
    "codec/dense/chunk", "codec/dense/file", "codec/dense",
    "codec/flac/syntax", "codec/flac/decode", "codec/flac/recover", "codec/flac/encode", "codec/flac",
    "codec/recovery/code", "codec/recovery/hosts", "codec/recovery/flips", "codec/recovery",
    "codec/extras/charset", "codec/extras/id3/", "codec/extras/loudness", "codec/extras/ogg",
    "codec/extras/sndfile", "codec/extras/unicode",
    "codec/api/formats", "codec/api/engine", "codec/api", "codec/api/c",
    "tools/mochi/system", "tools/mochi/report", "tools/mochi/inputs", "tools/mochi/jobs",
    "tools/mochi/flac_compat/options", "tools/mochi/flac_compat",
    "tools/mochi/analyze", "tools/mochi/compare", "tools/mochi/split", "tools/mochi/verbs",
    "tools/mochi",
    "tools/libflac/common", "tools/libflac/",
    "tools/benchmarks", "tools/windows/extras", "tools/macos/",
};
// clang-format on

/// These see the library as any user does.
const Names kFrontEnds = {"tools/python/", "tools/web/", "tools/gstreamer/"};

/// The program is a caller of codec/api. Only two verbs, whose job it is, look inside a format.
const Names kFormatInsides = {"codec/flac/",     "codec/dense/",  "codec/containers/",
                              "codec/recovery/", "codec/extras/", "codec/kernels/",
                              "codec/predict/"};
const Names kMeasuringVerbs = {"tools/mochi/analyze", "tools/mochi/compare"};

struct Library {
  Names headers;  ///< How their names begin.
  Names users;
};

/// A header that is neither ours, nor standard, nor one of these, counts as the operating system's.
const std::vector<Library> kLibraries = {
    {{"hwy/", "cpuid.h"}, {"codec/kernels/"}},
    {{"xxhash.h"}, {"codec/"}},
    {{"sndfile.h"}, {"codec/extras/sndfile", "tools/benchmarks"}},
    {{"id3v", "tpropertymap.h", "attachedpictureframe.h", "textidentificationframe.h",
      "unknownframe.h", "taglib/"},
     {"codec/extras/id3/module"}},
    {{"tfile.h"}, {"tools/windows/extras"}},
    {{"ogg/"}, {"codec/extras/ogg"}},
    {{"ebur128.h"}, {"codec/extras/loudness"}},
    {{"uchardet"}, {"codec/extras/charset"}},
    {{"utf8proc.h"}, {"codec/extras/unicode"}},
    {{"iconv.h"}, {"codec/extras/charset", "codec/platform/"}},
    {{"CLI/", "fmt/", "nlohmann/"}, {"tools/mochi/", "tools/benchmarks"}},
    {{"benchmark/"}, {"tools/benchmarks"}},
    {{"FLAC/"}, {"tools/benchmarks", "tools/libflac/common"}},
    {{"nanobind/", "Python.h"}, {"tools/python/"}},
    {{"gst/"}, {"tools/gstreamer/"}},
};

const Names kStandardCHeaders = {"stdbool.h", "stddef.h", "stdint.h", "stdlib.h", "string.h"};

const fs::path kRoot = MOCHI_SOURCE_DIR;

/// The place of the first name that covers a folder.
std::optional<size_t> place_in(const Names& names, const std::string& folder) {
  const auto found = std::ranges::find_if(names, [&](std::string_view name) {
    return name.ends_with('/') ? (folder + '/').starts_with(name) : folder == name;
  });
  if (found == names.end()) return std::nullopt;
  return found - names.begin();
}

/// The folder of one of our own headers, as the compiler would find it from `folder`.
std::optional<std::string> home_of(const std::string& header, const std::string& folder) {
  for (const fs::path start : {folder.c_str(), "codec/include", "codec", "tools/mochi", "tools"}) {
    if (fs::is_regular_file(kRoot / start / header)) {
      return (start / header).lexically_normal().parent_path().generic_string();
    }
  }
  return std::nullopt;
}

bool may_include(const std::string& folder, const std::string& header) {
  if (const std::optional<std::string> home = home_of(header, folder)) {
    if (const std::optional<size_t> front_end = place_in(kFrontEnds, folder)) {
      return place_in(kFrontEnds, *home) == front_end || home->starts_with("codec/include/");
    }
    if (place_in({"tools/mochi/"}, folder) && !place_in(kMeasuringVerbs, folder) &&
        place_in(kFormatInsides, *home)) {
      return false;
    }
    const std::optional<size_t> layer = place_in(kLayers, *home);
    return layer && layer <= place_in(kLayers, folder);
  }
  for (const auto& [headers, users] : kLibraries) {
    if (std::ranges::any_of(headers, [&](auto start) { return header.starts_with(start); })) {
      return place_in(users, folder).has_value();
    }
  }
  const bool is_standard = header.find_first_of("./") == std::string::npos ||
                           std::ranges::count(kStandardCHeaders, header) > 0;
  return is_standard || place_in({"codec/platform/"}, folder);
}

std::vector<std::string> headers_included_by(const fs::path& file) {
  std::vector<std::string> headers;
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    if (!line.starts_with("#include")) continue;
    const size_t start = line.find_first_of("<\"") + 1;
    headers.push_back(line.substr(start, line.find_first_of(">\"", start) - start));
  }
  return headers;
}

/// Of C and C++, relative to the root.
std::vector<fs::path> sources_in(const std::string& tree) {
  std::vector<fs::path> sources;
  for (auto entry = fs::recursive_directory_iterator(kRoot / tree); entry != fs::end(entry);
       ++entry) {
    const fs::path& path = entry->path();
    const std::string name = path.filename().string();
    if (name.starts_with('.') || name == "node_modules" || name == "build") {
      entry.disable_recursion_pending();
    } else if (name.ends_with(".h") || name.ends_with(".cpp") || name.ends_with(".c")) {
      sources.push_back(path.lexically_relative(kRoot));
    }
  }
  return sources;
}

TEST_CASE("every folder has its layer, and includes only what that allows") {
  const std::vector<fs::path> sources = sources_in(GENERATE("codec", "tools"));
  REQUIRE_FALSE(sources.empty());
  for (const fs::path& source : sources) {
    const std::string folder = source.parent_path().generic_string();
    if (!place_in(kLayers, folder) && !place_in(kFrontEnds, folder)) {
      FAIL_CHECK(folder << " is missing from the table of layers");
      continue;
    }
    for (const std::string& header : headers_included_by(kRoot / source)) {
      INFO(source.generic_string() << " includes " << header);
      CHECK(may_include(folder, header));
    }
  }
}

TEST_CASE("the rules of the layers refuse what they should") {
  CHECK(may_include("codec/audio", "base/buffer.h"));
  CHECK_FALSE(may_include("codec/base", "audio/pcm.h"));
  CHECK_FALSE(may_include("codec/base", "../audio/pcm.h"));
  CHECK_FALSE(may_include("codec/dense/stored", "dense/chunk/chunk.h"));
  CHECK_FALSE(may_include("codec/api", "report/words.h"));
  CHECK_FALSE(may_include("tools/mochi/verbs", "flac/reader.h"));
  CHECK(may_include("tools/mochi/analyze", "flac/reader.h"));
  CHECK(may_include("codec/platform/posix", "unistd.h"));
  CHECK_FALSE(may_include("tools/mochi", "unistd.h"));
  CHECK_FALSE(may_include("codec/predict", "hwy/highway.h"));
  CHECK_FALSE(may_include("codec/extras/ogg", "sndfile.h"));
  CHECK(may_include("tools/python", "mochi/decoder.h"));
  CHECK_FALSE(may_include("tools/python", "base/buffer.h"));
  CHECK_FALSE(place_in(kLayers, "codec/flac/unlisted"));
}

}  // namespace
}  // namespace mochi::test
