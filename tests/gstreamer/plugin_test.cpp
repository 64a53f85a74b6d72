#include <gst/gst.h>

#include <thread>

#include "api/fixtures.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/program.h"

namespace mochi::test {
namespace {

constexpr GstClockTime kPatience = 60 * GST_SECOND;

/// A pipeline that plays a file into memory, as fast as it can.
class Player {
 public:
  enum class Route : uint8_t { kPlaybin, kPlaybin3, kStream };

  /// `wanted_caps` are all that the sink takes, if they are given.
  Player(ByteView file, Route route, const char* wanted_caps = nullptr) {
    g_setenv("GST_REGISTRY", MOCHI_BUILD_DIR "/gstreamer-registry.bin", TRUE);
    g_setenv("GST_PLUGIN_PATH", MOCHI_BUILD_DIR "/gstreamer", TRUE);
    gst_init(nullptr, nullptr);
    box_.put("audio", file);  // With no extension, so that the contents must tell the type.
    const std::string path = box_.path("audio").string();
    sink_ = gst_element_factory_make("appsink", nullptr);
    g_object_set(sink_, "sync", FALSE, "max-buffers", 4, nullptr);
    if (wanted_caps != nullptr) gst_util_set_object_arg(G_OBJECT(sink_), "caps", wanted_caps);
    if (route == Route::kStream) {  // A queue cannot be pulled from.
      const std::string text =
          "filesrc location=" + path + " ! queue ! decodebin ! identity name=end";
      pipeline_ = gst_parse_launch(text.c_str(), nullptr);
      gst_bin_add(GST_BIN(pipeline_), sink_);
      GstElement* const end = gst_bin_get_by_name(GST_BIN(pipeline_), "end");
      gst_element_link(end, sink_);
      gst_object_unref(end);
    } else {
      pipeline_ =
          gst_element_factory_make(route == Route::kPlaybin ? "playbin" : "playbin3", nullptr);
      g_object_set(pipeline_, "uri", ("file://" + path).c_str(), "audio-sink", sink_, nullptr);
      gst_util_set_object_arg(G_OBJECT(pipeline_), "flags",
                              wanted_caps != nullptr ? "audio" : "audio+native-audio");
    }
    // playbin3 of GStreamer 1.22 stalls on one file in some hundreds, whatever its format.
    for (int tries = route == Route::kPlaybin3 ? 3 : 1; tries > 0 && !has_opened; --tries) {
      gst_element_set_state(pipeline_, GST_STATE_NULL);
      has_opened = pause();
    }
  }
  Player(const Player&) = delete;
  ~Player() {
    gst_element_set_state(pipeline_, GST_STATE_NULL);
    gst_object_unref(pipeline_);
  }

  gint64 duration(GstFormat format = GST_FORMAT_TIME) const {
    gint64 value = -1;
    gst_element_query_duration(pipeline_, format, &value);
    return value;
  }

  gint64 position(GstFormat format = GST_FORMAT_TIME) const {
    gint64 value = -1;
    gst_element_query_position(pipeline_, format, &value);
    return value;
  }

  gint64 convert(GstFormat from, gint64 value, GstFormat to) const {
    gint64 converted = -1;
    gst_element_query_convert(pipeline_, from, value, to, &converted);
    return converted;
  }

  bool send(GstEvent* seek) const { return gst_element_send_event(pipeline_, seek) && settles(); }

  bool seek(uint64_t first, uint64_t end) const {
    const auto time = [](uint64_t frame) {
      return static_cast<gint64>(frame * GST_SECOND / 44100);
    };
    return send(gst_event_new_seek(1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                                   time(first), GST_SEEK_TYPE_SET, time(end)));
  }

  bool pause() const {
    gst_element_set_state(pipeline_, GST_STATE_PAUSED);
    return settles();
  }

  /// To the end, or until it has given `enough` bytes.
  Bytes play(size_t enough = SIZE_MAX) {
    gst_element_set_state(pipeline_, GST_STATE_PLAYING);
    return listen(enough);
  }

  /// The same, once it is playing.
  Bytes listen(size_t enough = SIZE_MAX) {
    Bytes audio;
    for (GstSample* sample = nullptr; audio.size() < enough; gst_sample_unref(sample)) {
      g_signal_emit_by_name(sink_, "try-pull-sample", kPatience, &sample);
      if (sample == nullptr) return audio;
      gchar* const text = gst_caps_to_string(gst_sample_get_caps(sample));
      caps = text;
      g_free(text);
      GstBuffer* const buffer = gst_sample_get_buffer(sample);
      const GstSegment* const segment = gst_sample_get_segment(sample);
      const GstClockTime end = GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer);
      running_time = gst_segment_to_running_time(segment, GST_FORMAT_TIME, end);
      const size_t size = gst_buffer_get_size(buffer);
      audio.resize(audio.size() + size);
      gst_buffer_extract(buffer, 0, &audio[audio.size() - size], size);
    }
    return audio;
  }

  /// The messages of this type that have come, as text.
  std::string messages(GstMessageType type) const {
    std::string all;
    while (GstMessage* const message = gst_bus_pop_filtered(GST_ELEMENT_BUS(pipeline_), type)) {
      gchar* const text = gst_structure_to_string(gst_message_get_structure(message));
      all += text;
      g_free(text);
      if (type == GST_MESSAGE_WARNING) {  // A structure does not print the GError in it.
        GError* error = nullptr;
        gst_message_parse_warning(message, &error, nullptr);
        all += error->message;
        g_error_free(error);
      }
      gst_message_unref(message);
    }
    return all;
  }

  /// A change of state fails before its error is on the bus.
  bool awaits_error() const {
    GstMessage* const message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline_), kPatience, GST_MESSAGE_ERROR);
    if (message == nullptr) return false;
    gst_message_unref(message);
    return true;
  }

  bool has_opened = false;
  std::string caps;
  /// When a sink that kept time would have finished what `play` gave.
  GstClockTime running_time = 0;

 private:
  bool settles() const {
    return gst_element_get_state(pipeline_, nullptr, nullptr, kPatience) ==
           GST_STATE_CHANGE_SUCCESS;
  }

  Sandbox box_;
  GstElement* pipeline_ = nullptr;
  GstElement* sink_ = nullptr;
};

using Route = Player::Route;

struct Tune {
  static constexpr size_t kFrames = 441'000;

  const Bytes pcm = make_pcm(Signal::kTones, kStereo, kFrames);
  Bytes file = encode(pcm, kStereo, {FileFormat::kMochi, 0});
};

TEST_CASE_METHOD(Tune, "a file plays whole, with its length") {
  Player player(file, GENERATE(Route::kPlaybin, Route::kPlaybin3, Route::kStream));
  REQUIRE(player.has_opened);
  CHECK(player.duration() == 10 * GST_SECOND);
  CHECK(difference(player.play(), pcm) == "");
  CHECK(player.messages(GST_MESSAGE_WARNING).find("mochidec") == std::string::npos);
}

TEST_CASE_METHOD(Tune, "a file opens whichever thread is first") {
  for (int i = 0; i < 100; ++i) REQUIRE(Player(file, Route::kPlaybin).has_opened);
}

TEST_CASE_METHOD(Tune, "seeking is exact to the sample, also back from the end") {
  Player player(file, GENERATE(Route::kPlaybin, Route::kPlaybin3));
  for (const size_t first : {size_t{300'001}, kFrames - 9000, size_t{7}}) {
    REQUIRE(player.seek(first, first + 9000));
    CHECK(difference(player.play(), Bytes(&pcm[4 * first], pcm.data() + 4 * (first + 9000))) == "");
  }
}

GstEvent* seek_to(GstFormat format, gint64 start, GstSeekType type = GST_SEEK_TYPE_SET) {
  return gst_event_new_seek(1, format, GST_SEEK_FLAG_FLUSH, type, start, GST_SEEK_TYPE_NONE, -1);
}

GstEvent* change_of_speed(double rate, GstSeekFlags flags) {
  return gst_event_new_seek(rate, GST_FORMAT_TIME, flags, GST_SEEK_TYPE_NONE, -1,
                            GST_SEEK_TYPE_NONE, -1);
}

TEST_CASE_METHOD(Tune, "a change of speed goes on from the place that is heard") {
  Player player(file, Route::kPlaybin);
  player.play(pcm.size() / 2);
  REQUIRE(player.pause());
  const gint64 heard = player.position();  // By the clock, and so far behind the decoder.
  REQUIRE(heard > 0);
  REQUIRE(player.send(change_of_speed(2, GST_SEEK_FLAG_FLUSH)));
  CHECK(player.position() == heard);
  const gint64 first = player.convert(GST_FORMAT_TIME, heard, GST_FORMAT_BYTES);
  CHECK(difference(player.play(), Bytes(pcm.begin() + first, pcm.end())) == "");
  CHECK(static_cast<gint64>(player.running_time) == (10 * GST_SECOND - heard) / 2);
}

TEST_CASE_METHOD(Tune, "a change of speed without a flush loses and repeats nothing") {
  Player player(file, Route::kPlaybin);
  Bytes played = player.play(pcm.size() / 3);
  // The seek waits for room in the queues.
  std::thread listener([&] { append(played, player.listen()); });
  const bool has_changed = player.send(change_of_speed(2, GST_SEEK_FLAG_NONE));
  listener.join();
  CHECK(has_changed);
  CHECK(difference(played, pcm) == "");
  CHECK(player.running_time > 6 * GST_SECOND);
  CHECK(player.running_time <= 10 * GST_SECOND);
}

TEST_CASE_METHOD(Tune, "a seek that is refused changes nothing") {
  Player player(file, Route::kPlaybin);
  REQUIRE(player.seek(44100, 88200));
  CHECK_FALSE(player.send(change_of_speed(2, GST_SEEK_FLAG_INSTANT_RATE_CHANGE)));
  CHECK_FALSE(player.send(change_of_speed(-1, GST_SEEK_FLAG_FLUSH)));
  CHECK_FALSE(player.send(seek_to(GST_FORMAT_TIME, 5 * GST_SECOND)));  // Past the segment's stop.
  CHECK_FALSE(player.send(seek_to(GST_FORMAT_BUFFERS, 1)));
  CHECK(difference(player.play(), Bytes(&pcm[size_t{4} * 44100], &pcm[size_t{4} * 88200])) == "");
  CHECK(player.running_time == GST_SECOND);
}

TEST_CASE_METHOD(Tune, "the position in percent is that of the audio") {
  const Player player(file, GENERATE(Route::kPlaybin, Route::kPlaybin3));
  CHECK(player.position(GST_FORMAT_PERCENT) == 0);
  REQUIRE(player.send(seek_to(GST_FORMAT_TIME, 4 * GST_SECOND)));
  CHECK(player.position(GST_FORMAT_PERCENT) == 40 * GST_FORMAT_PERCENT_SCALE);
}

TEST_CASE_METHOD(Tune, "queries and seeks may count samples, or bytes of raw audio") {
  Player player(file, Route::kPlaybin);
  CHECK(player.duration(GST_FORMAT_DEFAULT) == kFrames);
  CHECK(player.convert(GST_FORMAT_DEFAULT, 44100, GST_FORMAT_TIME) == GST_SECOND);
  CHECK(player.convert(GST_FORMAT_TIME, GST_SECOND, GST_FORMAT_BYTES) == 176'400);
  constexpr gint64 kFirst = kFrames - 9001;
  for (GstEvent* const seek :
       {seek_to(GST_FORMAT_DEFAULT, kFirst), seek_to(GST_FORMAT_BYTES, 4 * kFirst),
        seek_to(GST_FORMAT_DEFAULT, -9001, GST_SEEK_TYPE_END)}) {
    REQUIRE(player.send(seek));
    CHECK(player.position(GST_FORMAT_DEFAULT) >= kFirst);
    CHECK(difference(player.play(), Bytes(pcm.begin() + 4 * kFirst, pcm.end())) == "");
    CHECK(player.position(GST_FORMAT_DEFAULT) == kFrames);
  }
}

TEST_CASE("channels without speakers are mixed down, with a warning") {
  const AudioFormat format = GENERATE(values<AudioFormat>({
      {44100, 2, 16, SampleType::kInteger, 0},
      {44100, 4, 16, SampleType::kInteger, 0},
      {44100, 3, 16, SampleType::kInteger, 0x4},
      {44100, 6, 16, SampleType::kInteger, 0x80000003},
      {44100, 9, 16},
      {44100, 28, 16},
  }));
  CAPTURE(format.channels);
  Bytes pcm(100 * format.frame_bytes());
  pcm[pcm.size() - 1] = 0x40;  // Only the last channel sounds, which has no speaker in the file.
  Player player(encode(pcm, format, {FileFormat::kMochi, 0}), Route::kPlaybin,
                "audio/x-raw,format=S16LE,layout=interleaved,channels=2");
  REQUIRE(player.has_opened);
  const Bytes played = player.play();
  REQUIRE(played.size() == 400);
  if (format.channels <= 8) CHECK(std::max(played[397], played[399]) > 4);
  CHECK(player.messages(GST_MESSAGE_WARNING).find("guessed") != std::string::npos);
}

TEST_CASE_METHOD(Tune, "a stream refuses to seek, and plays on") {
  Player player(file, Route::kStream);
  CHECK_FALSE(player.seek(9, 99));
  CHECK(player.play().size() == pcm.size());
}

TEST_CASE_METHOD(Tune, "damage is a warning and silence") {
  file[file.size() / 2] ^= 1;
  Player player(file, GENERATE(Route::kPlaybin, Route::kStream));
  const Bytes played = player.play();
  CHECK(difference(played, decode_with(Context(1).on_damage([](auto&&...) {}), file)) == "");
  CHECK(played.size() == pcm.size());
  const std::string warnings = player.messages(GST_MESSAGE_WARNING);
  CHECK(warnings.find("mochidec") != std::string::npos);
  CHECK(warnings.find("silenced") != std::string::npos);
}

TEST_CASE("a signature before nonsense is an error") {
  Bytes file = random_bytes(9000);
  std::ranges::copy(as_bytes("moCh"), file.begin());
  const Player player(file, GENERATE(Route::kPlaybin, Route::kStream));
  CHECK_FALSE(player.has_opened);
  CHECK(player.awaits_error());
}

TEST_CASE("tags, the cover and the speakers reach the player") {
  // Left, right, top centre and top front left, which GStreamer has the other way round.
  const AudioFormat format = {44100, 4, 16, SampleType::kInteger, 0x1803};
  MemorySink sink;
  Encoder encoder(Context(1), sink, format, {.format = FileFormat::kMochi, .tags = {"TITLE=Tide"}},
                  1, std::vector<Picture>{{.data = tiny_gif()}});
  encoder.write(Bytes{1, 0, 2, 0, 3, 0, 4, 0});
  encoder.finish();
  Player player(sink.bytes, GENERATE(Route::kPlaybin, Route::kStream));
  CHECK(player.play() == Bytes{1, 0, 2, 0, 4, 0, 3, 0});
  CHECK(player.caps.find("channel-mask=(bitmask)0x0000000000009003") != std::string::npos);
  const std::string tags = player.messages(GST_MESSAGE_TAG);
  CHECK(tags.find("Tide") != std::string::npos);
  CHECK(tags.find("image") != std::string::npos);
}

/// In the narrowest type that holds it.
template <class T>
Bytes samples_of(Decoder& decoder) {
  std::vector<T> all(decoder.frames().value() * decoder.format().channels + 1);
  all.resize(decoder.read_samples({all.data(), *decoder.frames()}) * decoder.format().channels);
  const auto* const bytes = reinterpret_cast<const uint8_t*>(all.data());
  return {bytes, bytes + all.size() * sizeof(T)};
}

TEST_CASE("the golden files play as the library decodes them") {
  size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(MOCHI_TESTDATA "/golden")) {
    if (entry.path().extension() != ".mochi") continue;
    CAPTURE(entry.path());
    const Bytes file = Sandbox::read(entry.path());
    MemorySource source(file);
    Decoder decoder(source);
    const AudioFormat& format = decoder.format();
    const Bytes expected =
        format.type == SampleType::kFloat
            ? (format.bits == 32 ? samples_of<float>(decoder) : samples_of<double>(decoder))
            : (format.bits <= 16 ? samples_of<int16_t>(decoder) : samples_of<int32_t>(decoder));
    CHECK(difference(Player(file, Route::kStream).play(), expected) == "");
    ++count;
  }
  CHECK(count > 10);
}

}  // namespace
}  // namespace mochi::test
