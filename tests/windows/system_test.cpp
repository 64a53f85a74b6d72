// What a script outside Wine cannot reach: Windows' own pipes, and the floating-point environment.
#include <array>
#include <cfloat>
#include <thread>

#include "platform/float_control.h"
#include "platform/interrupts.h"
#include "platform/output_file.h"
#include "platform/windows/calls.h"
#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

using namespace std::chrono_literals;
using platform::File;

TEST_CASE("a pipe is waited for without losing a byte, and ends only when it is closed") {
  HANDLE near_end = nullptr;
  HANDLE far_end = nullptr;
  REQUIRE(CreatePipe(&near_end, &far_end, nullptr, 0));
  const platform::OwnedHandle reading(near_end);
  HANDLE usual = GetStdHandle(STD_INPUT_HANDLE);
  SetStdHandle(STD_INPUT_HANDLE, near_end);
  File pipe = File::standard(platform::StandardStream::kInput, "it");
  SetStdHandle(STD_INPUT_HANDLE, usual);
  CHECK(pipe.status().kind == platform::FileKind::kStream);
  CHECK_FALSE(platform::has_input_within(pipe, 10ms));

  const std::jthread writer([far_end] {
    for (const std::string_view text : {"a", "", "b"}) {
      std::this_thread::sleep_for(30ms);
      DWORD written = 0;
      WriteFile(far_end, text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
    }
    CloseHandle(far_end);
  });
  platform::GracefulStop::wait_for_input_or_request(pipe);
  CHECK(platform::has_input_within(pipe, 0ms));
  std::string heard;
  for (std::array<uint8_t, 1> byte{}; pipe.read(byte) > 0;) heard += static_cast<char>(byte[0]);
  CHECK(heard == "ab");
}

TEST_CASE("reading at an offset does not move the place of writing") {
  File file = File::create_temporary("it");
  std::array<uint8_t, 4> bytes{};
  file.write(as_bytes("ab"));
  CHECK(file.read_at(0, std::span(bytes).first(1)) == 1);
  file.write(as_bytes("c"));
  file.write_at(0, as_bytes("A"));
  file.write(as_bytes("d"));
  CHECK(file.read_at(0, bytes) == 4);
  CHECK(as_text(bytes) == "Abcd");
  CHECK(file.read_at(4, bytes) == 0);
}

TEST_CASE_METHOD(Sandbox, "a file that is open is replaced, and nothing else stays") {
  put("声", "old");
  CHECK(path("声").filename().native() == L"声");
  {
    const platform::InputFile old(path("声"));
    platform::OutputFile output(path("声"), {.may_replace = true});
    output.write(as_bytes("new"));
    output.commit(platform::Durability::kOnDisk);
  }
  CHECK(files() == std::vector<std::string>{"声"});
  CHECK(as_text(get("声")) == "new");
}

TEST_CASE_METHOD(Sandbox, "an edit waits for a scanner that has the old file open") {
  put("a", "old");
  const platform::InputFile old(path("a"));
  platform::OutputFile output(path("a"), {.may_replace = true});
  CHECK(output.succeed(old).empty());
  output.write(as_bytes("new"));
  HANDLE scanned = CreateFileW(path("a").c_str(), GENERIC_READ, FILE_SHARE_READ, nullptr,
                               OPEN_EXISTING, 0, nullptr);
  REQUIRE(scanned != INVALID_HANDLE_VALUE);
  const std::jthread scanner([scanned] {
    std::this_thread::sleep_for(100ms);
    CloseHandle(scanned);
  });
  output.commit();
  CHECK(as_text(get("a")) == "new");
}

TEST_CASE_METHOD(Sandbox, "one editor has a file's lock at a time, and readers are not held up") {
  put("a", "old");
  const File second = File::open_to_read(path("a"), "it");
  {
    const File first = File::open_to_read(path("a"), "it");
    CHECK(first.try_lock());
    CHECK_FALSE(second.try_lock());
    CHECK(as_text(get("a")) == "old");
  }
  CHECK(second.try_lock());
}

TEST_CASE("a host's flushing of subnormal numbers is undone, and then restored") {
  const volatile float smallest = FLT_MIN;
  const auto keeps_subnormals = [&] {
    const volatile float half = smallest / 2;
    return half != 0;
  };
  _controlfp(_DN_FLUSH, _MCW_DN);
  const platform::FloatControl hosts = platform::reset_float_control();
  CHECK(keeps_subnormals());
  platform::set_float_control(hosts);
  CHECK_FALSE(keeps_subnormals());
  platform::reset_float_control();
}

}  // namespace
}  // namespace mochi::test
