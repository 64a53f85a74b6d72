#include <algorithm>

#include "base/input.h"
#include "platform/output_file.h"
#include "support/catch.h"
#include "support/program.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

using FileNames = std::vector<std::string>;

/// Fails every read that touches the bytes from 1024 to 2047.
class FailingDisk final : public platform::InputFile {
 public:
  using InputFile::InputFile;

 private:
  size_t read_at(uint64_t offset, std::span<uint8_t> into) override {
    if (offset < 2048 && offset + into.size() > 1024) {
      throw SystemError("read it", std::make_error_code(std::errc::io_error));
    }
    return InputFile::read_at(offset, into);
  }
};

template <class Call>
SystemError failure_of(const Call& call) {
  try {
    call();
  } catch (const SystemError& error) {
    return error;
  }
  throw std::logic_error("nothing failed");
}

TEST_CASE_METHOD(Sandbox, "failures carry the system's code, and name no flag") {
  put("old", "precious");
  CHECK(failure_of([&] { platform::InputFile{path("absent")}; }).code() ==
        std::errc::no_such_file_or_directory);
  CHECK(failure_of([&] { platform::InputFile{path()}; }).code() == std::errc::is_a_directory);
  const SystemError exists = failure_of([&] { platform::OutputFile(path("old"), {}); });
  CHECK(exists.code() == std::errc::file_exists);
  CHECK(exists.what() == path("old").string() + " exists");
}

TEST_CASE_METHOD(Sandbox, "an output has no name until it is committed, and replaces no newcomer") {
  platform::OutputFile first(path("a"), {});
  platform::OutputFile second(path("a"), {});
  first.write(as_bytes("whale"));
  first.rewrite(2, as_bytes("o"));
  CHECK(!has("a"));
  first.commit(platform::Durability::kOnDisk);
  CHECK(failure_of([&] { second.commit(); }).code() == std::errc::file_exists);
  CHECK(as_text(get("a")) == "whole");
}

TEST_CASE_METHOD(Sandbox, "a partial file stays if it holds anything, and replaces no other") {
  for (const std::string_view text : {"one", "", "two"}) {
    platform::OutputFile(path("a.flac"), {.keeps_partial = true}).write(as_bytes(text));
  }
  CHECK(files() == FileNames{"a.2.partial.flac", "a.partial.flac"});
  CHECK(as_text(get("a.partial.flac")) == "one");
}

TEST_CASE_METHOD(Sandbox, "an unreadable sector is damage at its offset") {
  Bytes bytes = random_bytes(5000);
  put("a", bytes);
  FailingDisk file(path("a"));
  Input input(file);

  SECTION("which stops a plain reading after all that comes before it") {
    CHECK(input.read(1024) == Bytes(bytes.begin(), bytes.begin() + 1024));
    const SystemError error = failure_of([&] { input.read(1); });
    CHECK(error.kind() == ErrorKind::kDamaged);
    CHECK(error.position().byte == 1024);
  }
  SECTION("or gives zeros, and is reported once") {
    std::vector<uint64_t> places;
    file.read_past_bad_sectors(
        [&](const Error& error) { places.push_back(error.position().byte.value_or(0)); });
    std::fill(bytes.begin() + 1024, bytes.begin() + 2048, 0);
    CHECK(input.read(9999) == bytes);
    input.seek(0);
    CHECK(input.read(9999) == bytes);
    CHECK(places == std::vector<uint64_t>{1024});
  }
}

}  // namespace
}  // namespace mochi::test
