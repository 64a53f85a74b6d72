// The C++ and C calls against the program, on the table of inputs that every front end takes.
#include <fstream>
#include <sstream>

#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/formats.h"
#include "mochi/memory.h"
#include "mochi/mochi.h"
#include "support/catch.h"
#include "support/program.h"
#include "system/json.h"

namespace mochi::test {
namespace {

struct Made {
  Bytes packed;
  Bytes restored;
  std::vector<std::string> warnings;  ///< Of compressing.

  bool operator==(const Made&) const = default;
};

Made by_program(const std::string& input, const std::string& format) {
  const Sandbox folder;
  const Result result = folder.ok("mochi encode --json '" + input + "' -o packed --format " +
                                  format + " && mochi decode packed -o restored");
  return {folder.get("packed"), folder.get("restored"),
          cli::Json::parse(result.out)["warnings"].get<std::vector<std::string>>()};
}

Made by_cpp(ByteView input, FileFormat format) {
  Made made;
  MemorySource source(input);
  MemorySink packed;
  compress(Context().on_warning([&](const std::string& text) { made.warnings.push_back(text); }),
           source, packed, {.format = format});
  MemorySource again(packed.bytes);
  MemorySink restored;
  restore(again, restored);
  return {packed.bytes, restored.bytes, made.warnings};
}

mochi_sink sink_into(Bytes& bytes) {
  return {&bytes,
          [](void* to, const void* data, size_t size) {
            append(*static_cast<Bytes*>(to), ByteView(static_cast<const uint8_t*>(data), size));
            return 0;
          },
          [](void* to, uint64_t offset, const void* data, size_t size) {
            std::copy_n(static_cast<const uint8_t*>(data), size,
                        &static_cast<Bytes*>(to)->at(offset));
            return 0;
          }};
}

Made by_c(ByteView input, FileFormat format) {
  Made made;
  mochi_context* context = mochi_context_new(0);
  const auto hear = [](void* to, const char* text) {
    static_cast<Made*>(to)->warnings.emplace_back(text);
  };
  mochi_context_on_warning(context, hear, &made);
  mochi_options* options = mochi_options_new();
  mochi_options_set_context(options, context);
  mochi_options_set_file_format(options, static_cast<int>(format));
  const mochi_source source = mochi_memory_source(input.data(), input.size());
  const mochi_sink packed = sink_into(made.packed);
  CHECK(mochi_compress(&source, &packed, options, nullptr) == MOCHI_OK);
  const mochi_source again = mochi_memory_source(made.packed.data(), made.packed.size());
  const mochi_sink restored = sink_into(made.restored);
  CHECK(mochi_restore(&again, &restored, nullptr, nullptr) == MOCHI_OK);
  mochi_options_free(options);
  mochi_context_free(context);
  return made;
}

TEST_CASE("C++ and C give the bytes and the warnings of the program") {
  std::ifstream table(MOCHI_TESTDATA "/front_ends.tsv");
  size_t rows = 0;
  for (std::string line; std::getline(table, line);) {
    if (line.starts_with('#')) continue;
    INFO(line);
    std::string name;
    std::string extension;
    std::string words;
    std::istringstream fields(line);
    std::getline(fields >> name >> extension >> std::ws, words);
    const std::string input = MOCHI_TESTDATA "/" + name;
    const FileFormat format = format_for_extension(extension).value_or(FileFormat::kOther);

    const Made expected = by_program(input, extension);
    CHECK((expected.warnings.empty() ? "-" : expected.warnings.back()).find(words) !=
          std::string::npos);
    CHECK(expected.warnings.empty() == (words == "-"));
    CHECK((by_cpp(Sandbox::read(input), format) == expected));
    CHECK((by_c(Sandbox::read(input), format) == expected));
    ++rows;
  }
  CHECK(rows > 0);
}

}  // namespace
}  // namespace mochi::test
