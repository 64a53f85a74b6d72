// Replacing, skipping and deleting files.
#include <sys/xattr.h>

#include <algorithm>

#include "mochi/decoder.h"
#include "platform/edit_lock.h"
#include "platform/input_file.h"
#include "support/catch.h"
#include "support/skip.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav, "a run never replaces a file that it wrote") {
  const std::string threads = GENERATE("-j1", "-j2");
  put("b.wav", make_wav(ByteView(pcm).first(40'000), kCd));
  ok("echo old >a.flac && ln -s a.flac b.flac");
  const Result result = run("mochi encode -f --delete-input a.wav b.wav " + threads);
  CHECK(result.status == 2);
  CHECK(result.says("this run has written"));
  CHECK(has("a.wav") != has("b.wav"));
  CHECK(decode(get("a.flac")).pcm.size() == (has("b.wav") ? pcm.size() : 40'000));
}

TEST_CASE_METHOD(WithWav, "a change that keeps the size and the time still prevents deletion") {
  const platform::InputFile input(path("a.wav"));
  ok("touch -r a.wav then && sleep 0.02 && printf X | dd of=a.wav bs=1 seek=99 conv=notrunc && "
     "touch -r then a.wav");
  CHECK_THROWS_WITH(platform::remove_file(path("a.wav"), input.status()),
                    "it changed while it was being read, so it was not deleted");
  CHECK(has("a.wav"));
}

TEST_CASE_METHOD(WithWav, "deleting one hard link is no change to the other") {
  ok("ln a.wav b.wav && mochi encode -j1 --delete-input a.wav b.wav -o new/deep/");
  CHECK(files() == std::vector<std::string>{"new/deep/a.flac", "new/deep/b.flac"});
}

TEST_CASE_METHOD(WithWav, "the flac verb deletes nothing that it may not have read whole") {
  ok("mochi encode a.wav && mochi decode a.flac -o b.voc && printf APETAGEX1234 >>a.flac");
  CHECK(run("mochi flac --delete-input-file b.voc").says("not deleted"));
  CHECK(run("mochi flac --delete-input-file a.flac -o c.flac").says("not deleted"));
  CHECK(run("mochi flac -d --delete-input-file a.flac -o c.wav").says("not deleted"));
  const Bytes tagged = get("a.flac");
  CHECK(run("mochi flac -f a.flac").status == 1);
  CHECK(get("a.flac") == tagged);
  CHECK(has("b.voc"));
}

TEST_CASE_METHOD(WithWav, "resuming writes again what a power cut left incomplete") {
  const std::string name = GENERATE("b.flac", "b.oga", "b.mochi", "b.wav", "b.aiff", "b.raw");
  const bool encodes = name == "b.flac" || name == "b.oga" || name == "b.mochi";
  Bytes audio(pcm.begin(), pcm.begin() + 80'004);
  audio.resize(audio.size() + 2000);  // Zeros at the end are no sign of harm.
  put("a.wav", make_wav(audio, kCd));
  const std::string resume = std::string(encodes ? "mochi encode a.wav" : "mochi decode a.flac") +
                             " --skip-existing -o " + name;
  ok("mochi encode a.wav && " + resume);
  const Bytes whole = get(name);
  CHECK(ok(resume).says("skipped"));

  for (const size_t kept : {size_t{0}, size_t{3}, whole.size() / 2, whole.size() - 2100}) {
    for (const size_t size : {kept, whole.size()}) {
      CAPTURE(name, kept, size);
      Bytes remnant(whole.begin(), whole.begin() + kept);
      remnant.resize(size);
      put(name, remnant);
      CHECK(ok(resume).says("was incomplete"));
      CHECK(as_text(get(name)).compare(as_text(whole)) == 0);
    }
  }
}

TEST_CASE_METHOD(WithWav, "resuming replaces nothing else without -f") {
  put("a.flac", "precious");
  CHECK(ok("mochi encode --skip-existing a.wav").says("skipped"));
  CHECK(as_text(get("a.flac")) == "precious");

  ok("mochi encode -f -T OTHER=recording a.wav && truncate -s 50000 a.flac");
  CHECK(run("mochi encode --skip-existing a.wav").status == 2);
  CHECK(get("a.flac").size() == 50'000);
  ok("mochi encode -f --skip-existing a.wav && mochi test a.flac");
}

#ifdef __linux__

struct WithAttributes : WithWav {
  static constexpr const char* kAccessList = "system.posix_acl_access";
  /// Version 2; then owner rw, user 1234 r, group none, mask r, others none.
  static constexpr std::string_view kOneReader{
      "\2\0\0\0\1\0\6\0\xFF\xFF\xFF\xFF\2\0\4\0\xD2\4\0\0\4\0\0\0\xFF\xFF\xFF\xFF"
      "\x10\0\4\0\xFF\xFF\xFF\xFF\x20\0\0\0\xFF\xFF\xFF\xFF",
      44};

  bool set(const std::string& name, const char* key, std::string_view value) const {
    const bool is_set = setxattr(path(name).c_str(), key, value.data(), value.size(), 0) == 0;
    if (!is_set) skip(std::string("the disk has no ") + key);
    return is_set;
  }
  std::string attribute(const std::string& name, const char* key) const {
    std::string value(256, '\0');
    value.resize(std::max<ssize_t>(getxattr(path(name).c_str(), key, value.data(), 256), 0));
    return value;
  }
};

TEST_CASE_METHOD(WithAttributes, "a file that is replaced in place keeps who may read it") {
  const std::string edit = GENERATE("mochi tag -T A=b a.flac", "mochi encode -f a.flac",
                                    "mochi flac -f --no-preserve-modtime a.flac");
  ok("mochi encode a.wav && chmod 640 a.flac");
  SECTION("its access list and extended attributes") {
    if (!set("a.flac", kAccessList, kOneReader) || !set("a.flac", "user.rating", "5")) return;
    CHECK(!ok(edit).says("carried over"));
    CHECK(attribute("a.flac", kAccessList) == kOneReader);
    CHECK(attribute("a.flac", "user.rating") == "5");
  }
  SECTION("and gains no list from its folder") {
    if (!set("", "system.posix_acl_default", kOneReader)) return;
    ok(edit);
    CHECK(attribute("a.flac", kAccessList).empty());
  }
  CHECK(ok("stat -c %a a.flac").out == "640\n");
}

TEST_CASE_METHOD(WithAttributes, "a new output does not give its group what a list's mask allows") {
  if (!set("a.wav", kAccessList, kOneReader)) return;
  ok("mochi encode a.wav");
  CHECK(attribute("a.flac", kAccessList) == kOneReader);
}

#endif

}  // namespace
}  // namespace mochi::test
