#include <gst/gst.h>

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

  Player(ByteView file, Route route) {
    g_setenv("GST_REGISTRY", MOCHI_BUILD_DIR "/gstreamer-registry.bin", TRUE);
    g_setenv("GST_PLUGIN_PATH", MOCHI_BUILD_DIR "/gstreamer", TRUE);
    gst_init(nullptr, nullptr);
    box_.put("audio", file);  // With no extension, so that the contents must tell the type.
    const std::string path = box_.path("audio").string();
    sink_ = gst_element_factory_make("appsink", nullptr);
    g_object_set(sink_, "sync", FALSE, "max-buffers", 4, nullptr);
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
      gst_util_set_object_arg(G_OBJECT(pipeline_), "flags", "audio+native-audio");
    }
    // playbin3 of GStreamer 1.22 stalls on one file in some hundreds, whatever its format.
    for (int tries = route == Route::kPlaybin3 ? 3 : 1; tries > 0 && !has_opened; --tries) {
      gst_element_set_state(pipeline_, GST_STATE_NULL);
      gst_element_set_state(pipeline_, GST_STATE_PAUSED);
      has_opened = settles();
    }
  }
  Player(const Player&) = delete;
  ~Player() {
    gst_element_set_state(pipeline_, GST_STATE_NULL);
    gst_object_unref(pipeline_);
  }

  gint64 duration() const {
    gint64 time = -1;
    gst_element_query_duration(pipeline_, GST_FORMAT_TIME, &time);
    return time;
  }

  bool seek(uint64_t first, uint64_t end) const {
    const auto time = [](uint64_t frame) {
      return static_cast<gint64>(frame * GST_SECOND / 44100);
    };
    return gst_element_seek(pipeline_, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                            time(first), GST_SEEK_TYPE_SET, time(end)) &&
           settles();
  }

  Bytes play() {
    gst_element_set_state(pipeline_, GST_STATE_PLAYING);
    Bytes audio;
    for (GstSample* sample = nullptr;; gst_sample_unref(sample)) {
      g_signal_emit_by_name(sink_, "try-pull-sample", kPatience, &sample);
      if (sample == nullptr) return audio;
      gchar* const text = gst_caps_to_string(gst_sample_get_caps(sample));
      caps = text;
      g_free(text);
      GstBuffer* const buffer = gst_sample_get_buffer(sample);
      const size_t size = gst_buffer_get_size(buffer);
      audio.resize(audio.size() + size);
      gst_buffer_extract(buffer, 0, &audio[audio.size() - size], size);
    }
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
