// Files that are changed where they lie change only as was asked.
#include "mochi/decoder.h"
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

struct Keeping : WithWav {
  Keeping() {
    append(take, std::string_view("iXML\4\0\0\0<a/>", 12));
    codes::store(&take[4], take.size() - 8, 4, ByteOrder::kLittle);
    put("take.wav", take);
  }

  /// With a title in ID3v2.3 before it.
  void put_with_id3(const std::string& name, const std::string& title, const Bytes& flac) const {
    using namespace std::string_literals;
    const auto size = static_cast<char>(title.size() + 1);
    put(name, "ID3\3\0\0\0\0\0"s + static_cast<char>(size + 10) + "TIT2\0\0\0"s + size + "\0\0\0"s +
                  title + std::string(as_text(flac)));
  }
  std::string end_of(const std::string& name) const { return ok("tail -c 20000 " + name).out; }
  std::string identity_of(const std::string& name) const {
    return ok("stat -c '%i %y' " + name).out;
  }

  Bytes take = wav;
};

TEST_CASE_METHOD(Keeping, "--replace shrinks each file in its own format, and adds none") {
  const std::vector<std::string> names = {"a.flac", "b.oga", "c.mochi", "d.song"};
  std::vector<Bytes> before;
  for (const std::string& name : names) {
    ok("mochi encode -0 take.wav -o " + name);
    before.push_back(get(name));
  }
  ok("ln -s a.flac link.flac");
  const std::vector<std::string> listed = files();
  CHECK(ok("mochi encode -r --replace .").says("4 of 4 files"));
  CHECK(files() == listed);
  for (size_t i = 0; i < names.size(); ++i) {
    CHECK(get(names[i]).size() < before[i].size());
    CHECK(as_text(get(names[i])).starts_with(as_text(before[i]).substr(0, 4)));
    ok("mochi decode -o - " + names[i] + " | cmp - take.wav");
  }
  CHECK(ok("mochi encode -0 -r --replace .").says("4 kept"));
  for (const char* wrong : {"a.wav", "a.flac -o b.flac", "a.flac --format mochi", "- <a.flac"}) {
    CHECK(run(std::string("mochi encode --replace ") + wrong).status == 2);
  }
}

TEST_CASE_METHOD(Keeping,
                 "other padding, no chunks or a new MD5 are written around better frames") {
  ok("mochi flac -8 --no-md5-sum -P 90000 --keep-foreign-metadata take.wav && mochi protect "
     "take.flac");
  const std::string frames = end_of("take.flac");
  const size_t size = get("take.flac").size();
  CHECK(ok("mochi test take.flac").says("no MD5"));
  ok("mochi encode -0 --replace take.flac");
  CHECK(get("take.flac").size() == size);
  CHECK(ok("mochi test -q take.flac").err.empty());
  ok("mochi encode -0 --replace --padding 1000 take.flac");
  CHECK(get("take.flac").size() == size - 89'000);
  ok("mochi encode -0 --replace --plain take.flac && mochi decode take.flac -o - | cmp - a.wav");
  CHECK((end_of("take.flac") == frames));
  CHECK(ok("mochi info take.flac").out.find("whole") != std::string::npos);

  ok("mochi encode take.wav -o b.mochi");
  const size_t dense = get("b.mochi").size();
  ok("mochi encode -0 --replace --plain b.mochi && mochi decode b.mochi -o - | cmp - a.wav");
  CHECK(get("b.mochi").size() < dense);
}

TEST_CASE_METHOD(Keeping, "--plain deletes only a file that still comes back") {
  CHECK(run("mochi encode --plain --delete-input a.wav take.wav").status == 3);
  CHECK(files() == std::vector<std::string>{"a.flac", "take.flac", "take.wav"});
}

TEST_CASE_METHOD(Keeping, "an edit that changes nothing writes nothing") {
  const std::string edit =
      GENERATE("tag -T A=1", "tag --in-place -T A=1", "tag --remove NONE", "tag --replay-gain",
               "protect", "encode --replace --padding 50");
  ok("mochi encode -T A=0 -T B=2 a.wav && mochi " + edit + " a.flac && mochi tag -T C=3 a.flac");
  const std::string before = identity_of("a.flac");
  ok("mochi " + edit + " a.flac");
  CHECK(identity_of("a.flac") == before);
}

TEST_CASE_METHOD(Keeping, "--keep-time keeps the time, and parted hard links are named") {
  ok("mochi encode a.wav && touch -d @1300000000 a.flac && ln a.flac b.flac");
  CHECK(!ok("mochi tag --keep-time --in-place -T A=1 a.flac").says("hard link"));
  CHECK(ok("mochi tag --keep-time -T A=2 a.flac").says("hard link"));
  CHECK(ok("stat -c %Y a.flac b.flac").out == "1300000000\n1300000000\n");
  CHECK(ok("mochi tag b.flac").out == "A=1\n");
}

TEST_CASE_METHOD(Keeping, "a folder of links leaves an album's gain alone") {
  put("soft.wav", make_wav(make_pcm(Signal::kNoise, kCd, kFrames), kCd));
  ok("mochi encode a.wav soft.wav -o m/real/ && mkdir m/best && ln -s ../real/a.flac m/best");
  ok("mochi tag -r --replay-gain m");
  ok("mochi tag -r --replay-gain m/best && mochi tag --replay-gain m/best/*");
  ok("mochi encode soft.wav -o m/best/ && mochi tag -r --replay-gain m/best");
  CHECK(ok("mochi tag m/best/soft.flac | grep _GAIN | cut -d= -f2 | uniq | wc -l").out == "1\n");
  ok("rm m/best/soft.flac && mochi flac -f m/best/a.flac m/real/a.flac");
  CHECK(ok("for f in m/real/*; do mochi tag $f; done | grep ALBUM_GAIN | uniq | wc -l").out ==
        "1\n");
  CHECK(ok("mochi protect -r m").says("2 of 2 files"));
  CHECK(ok("mochi protect -r --skip-existing --json m").out.find("\"skipped\"") !=
        std::string::npos);
  CHECK(ok("mochi encode -r --recompress m -o mirror").says("3 of 3 files"));
}

TEST_CASE_METHOD(Keeping, "what an ID3 tag still supplies is named") {
  ok("mochi encode -T TITLE=Tide a.wav");
  put_with_id3("b.flac", "Tide", get("a.flac"));
  CHECK(ok("mochi tag -q -T A=1 b.flac").err.empty());
  CHECK(ok("mochi tag -q --remove TITLE b.flac").says("still supplies TITLE"));
}

TEST_CASE_METHOD(Keeping, "a guess at a code page never becomes the only copy") {
  const std::string command =
      GENERATE("encode --delete-input -o c.flac", "encode --replace", "encode -f", "flac -f",
               "flac -f --delete-input-file -o c.flac");
  ok("mochi encode -0 a.wav");
  put_with_id3("b.flac", "Za\xBF\xF3\xB3\xE6", get("a.flac"));
  const Bytes before = get("b.flac");
  const Result refusal = run("mochi " + command + " b.flac");
  CHECK(refusal.status != 0);
  CHECK(refusal.says("; name its code page with --charset"));
  CHECK(get("b.flac") == before);
  ok("rm -f c.flac; mochi " + command + " --charset CP1250 b.flac");
  CHECK(ok("mochi tag $(ls [bc].flac)").out == "TITLE=Zażółć\n");
}

TEST_CASE_METHOD(Keeping, "a crop past the end is told, whether or not a length was stated") {
  const std::string range = GENERATE("--skip=100001", "--until=100001", "--skip=9 --until=+100000");
  ok("mochi encode a.wav && tail -c +45 a.wav | mochi encode --raw s16le --rate 44100 --channels 2 "
     "- | cat >b.flac");
  for (const char* name : {" a.flac", " b.flac", " - <b.flac"}) {
    CHECK(run("mochi decode -o c.wav " + range + name).says("past the end"));
    CHECK(run("mochi flac -d -o c.wav " + range + name).says("past the end"));
  }
  CHECK(!has("c.wav"));
}

TEST_CASE_METHOD(Keeping, "a kept header gets true sizes when the audio turns out shorter") {
  ok("mochi flac --keep-foreign-metadata take.wav && truncate -s 50000 take.flac");
  ok("mochi flac -dF --keep-foreign-metadata take.flac -o b.wav");
  CHECK(ok("mochi encode -q b.wav").err.empty());
  CHECK(as_text(get("b.wav")).ends_with("<a/>"));
}

TEST_CASE_METHOD(Keeping, "a piped WAV that states too little keeps all its audio, or fails") {
  const auto put_stating_less = [&](size_t missing) {
    Bytes file = wav;
    codes::store(&file[40], pcm.size() - missing, 4, ByteOrder::kLittle);
    put("b.wav", file);
  };
  put_stating_less(200'000);
  ok("cat b.wav | mochi encode - -o b.flac && cat b.wav | mochi flac - -o c.flac");
  CHECK(decode(get("b.flac")).pcm == pcm);
  CHECK(decode(get("c.flac")).pcm == pcm);

  ok("{ cat a.wav; echo the end; } | mochi flac -f - -o c.flac");

  put_stating_less(400);
  ok("cat b.wav | mochi encode -f - -o b.flac && mochi decode b.flac -o - | cmp - b.wav");
  CHECK(run("cat b.wav | mochi flac - -o d.flac").status == 1);
  CHECK(ok("cat b.wav | mochi encode - | cat >d.flac").says("cannot keep the rest"));
}

}  // namespace
}  // namespace mochi::test
