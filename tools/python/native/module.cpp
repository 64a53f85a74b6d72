// mochi._native: the library's classes, for the Python files beside it. _native.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "calls.h"
#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/formats.h"
#include "mochi/version.h"
#include "python_io.h"

namespace mochi::python {
namespace {

using Array = nb::ndarray<nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using ConstArray = nb::ndarray<nb::ro, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Tags = std::vector<std::string>;

/// `array` has a row for each frame.
template <class Result, class AnyArray>
Result samples_in(const AnyArray& array, size_t channels) {
  if (array.shape(1) != channels) throw nb::value_error("the number of channels does not match");
  void* const data = const_cast<void*>(static_cast<const void*>(array.data()));
  const size_t frames = array.shape(0);
  if (array.dtype() == nb::dtype<int16_t>()) return {static_cast<int16_t*>(data), frames};
  if (array.dtype() == nb::dtype<int32_t>()) return {static_cast<int32_t*>(data), frames};
  if (array.dtype() == nb::dtype<float>()) return {static_cast<float*>(data), frames};
  if (array.dtype() == nb::dtype<double>()) return {static_cast<double*>(data), frames};
  throw nb::value_error("dtype must be float64, float32, int32 or int16");
}

class Reader {
 public:
  Reader(nb::handle file, nb::handle name, bool verify, unsigned threads)
      : calls_(name, threads), origin_(file) {
    // As in soundfile, asking for a dtype allows rounding to it.
    calls_.context().check_whole_stream(verify).allow_rounding(true);
    calls_.run([&] { decoder_.emplace(calls_.context(), origin_.source()); });
  }

  const Decoder& decoder() const {
    calls_.require_idle();
    return decoder_.value();
  }
  std::optional<uint64_t> file_bytes() { return origin_.source().size(); }

  nb::list tags() const {
    nb::list all;
    for (const std::string& tag : decoder().tags()) all.append(lenient_str(tag));
    return all;
  }

  FileFormat file_format() {
    FileFormat format{};
    calls_.run([&] { format = decoder_.value().info().format; });
    return format;
  }

  size_t read(uint64_t start, const Array& into) {
    const auto samples = samples_in<Samples>(into, decoder().format().channels);
    size_t frames = 0;
    calls_.run([&] {
      decoder_.value().seek(start);
      frames = decoder_.value().read_samples(samples);
    });
    return frames;
  }

 private:
  Calls calls_;
  Origin origin_;
  std::optional<Decoder> decoder_;
};

class Writer {
 public:
  Writer(nb::handle file, nb::handle name, unsigned threads)
      : calls_(name, threads), destination_(file) {
    calls_.run([&] { destination_.sink(); });
  }

  void start(const AudioFormat& format, const EncodeOptions& options,
             std::optional<uint64_t> frames, bool may_round) {
    calls_.run([&] {
      channels_ = format.channels;
      encoder_.emplace(calls_.context().allow_rounding(may_round), destination_.sink(), format,
                       options, frames);
    });
  }

  void write(const ConstArray& from) {
    const auto samples = samples_in<ConstSamples>(from, channels_);
    calls_.run([&] { encoder_.value().write_samples(samples); });
  }

  /// Finishing and committing are separate runs, so that a warning that Python turns into an error
  /// leaves no file.
  void finish() {
    calls_.run([&] { encoder_.value().finish(); });
    calls_.run([&] { destination_.commit(); });
  }

 private:
  Calls calls_;
  Destination destination_;
  size_t channels_ = 0;
  std::optional<Encoder> encoder_;
};

/// Restores the file if there are no options.
void transcode(nb::handle file, nb::handle name, nb::handle out, nb::handle out_name,
               const std::optional<EncodeOptions>& options, unsigned threads) {
  Calls reading(name, threads);
  Calls writing(out_name, 1);
  Origin origin(file);
  Destination destination(out);
  reading.run([&] { origin.source(); });
  writing.run([&] { destination.sink(); });
  reading.run([&] {
    if (!options) return restore(reading.context(), origin.source(), destination.sink());
    compress(reading.context(), origin.source(), destination.sink(), *options);
  });
  writing.run([&] { destination.commit(); });
}

/// The package is built without Ogg.
std::optional<FileFormat> writable_format(const std::string& extension) {
  const std::optional<FileFormat> format = format_for_extension(extension);
  return format != FileFormat::kOggFlac ? format : std::nullopt;
}

void define_values(nb::module_& module) {
  nb::enum_<FileFormat>(module, "FileFormat")
      .value("FLAC", FileFormat::kFlac)
      .value("MOCHI", FileFormat::kMochi)
      .value("WAV", FileFormat::kWav)
      .value("RF64", FileFormat::kRf64)
      .value("W64", FileFormat::kWave64)
      .value("AIFF", FileFormat::kAiff)
      .value("CAF", FileFormat::kCaf)
      .value("AU", FileFormat::kAu)
      .value("AIFC", FileFormat::kAifc)
      .value("BW64", FileFormat::kBw64);
  nb::enum_<SampleType>(module, "SampleType")
      .value("INTEGER", SampleType::kInteger)
      .value("FLOAT", SampleType::kFloat)
      .value("ALAW", SampleType::kALaw)
      .value("ULAW", SampleType::kMuLaw);
  nb::class_<AudioFormat>(module, "AudioFormat")
      .def(nb::init<uint32_t, uint16_t, uint8_t, SampleType>())
      .def_ro("rate", &AudioFormat::rate)
      .def_ro("channels", &AudioFormat::channels)
      .def_ro("bits", &AudioFormat::bits)
      .def_ro("type", &AudioFormat::type);
  nb::class_<EncodeOptions>(module, "EncodeOptions")
      .def("__init__", [](EncodeOptions* self, FileFormat format, int level, const Tags& tags) {
        new (self) EncodeOptions{.format = format, .level = level, .tags = tags};
      });
}

}  // namespace
}  // namespace mochi::python

NB_MODULE(_native, module) {
  using namespace mochi::python;
  nb::set_leak_warnings(false);  // A file that is still open when Python exits is no fault of ours.
  define_values(module);
  const auto name = nb::arg("name").none();

  nb::class_<Reader>(module, "Reader")
      .def(nb::init<nb::handle, nb::handle, bool, unsigned>(), nb::arg("file"), name,
           nb::arg("verify"), nb::arg("threads"))
      .def("format", [](const Reader& reader) { return reader.decoder().format(); })
      .def("frames", [](const Reader& reader) { return reader.decoder().frames(); })
      .def("file_bytes", &Reader::file_bytes)
      .def("file_format", &Reader::file_format)
      .def("tags", &Reader::tags)
      .def("read", &Reader::read, nb::arg("start"), nb::arg("into").noconvert());
  nb::class_<Writer>(module, "Writer")
      .def(nb::init<nb::handle, nb::handle, unsigned>(), nb::arg("file"), name, nb::arg("threads"))
      .def("start", &Writer::start, nb::arg("format"), nb::arg("options"), nb::arg("frames").none(),
           nb::arg("may_round"))
      .def("write", &Writer::write, nb::arg("samples").noconvert())
      .def("finish", &Writer::finish);
  module.def("transcode", transcode, nb::arg("file"), name, nb::arg("out"),
             nb::arg("out_name").none(), nb::arg("options").none(), nb::arg("threads"));
  module.def("format_for_extension", writable_format);
  module.def("obstacle_to_holding", mochi::obstacle_to_holding);
  module.def("usable_cores", [] { return mochi::Context().threads(); });
  module.def("version", mochi::version);
}
