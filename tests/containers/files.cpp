#include "containers/files.h"

#include <algorithm>
#include <bit>

#include "api/formats/formats.h"

namespace mochi::test {

File little(uint64_t value, size_t size) {
  File bytes;
  for (size_t i = 0; i < size; ++i) bytes += static_cast<char>(value >> 8 * i);
  return bytes;
}

File big(uint64_t value, size_t size) {
  const File bytes = little(value, size);
  return {bytes.rbegin(), bytes.rend()};
}

File chunk(const File& id, const File& body, std::optional<uint32_t> size) {
  return id + little(size.value_or(body.size()), 4) + body + File(size ? 0 : body.size() % 2, 0);
}

File big_chunk(const File& id, const File& body, std::optional<uint32_t> size) {
  return id + big(size.value_or(body.size()), 4) + body + File(size ? 0 : body.size() % 2, 0);
}

File riff(const File& chunks, std::optional<uint32_t> size) {
  return chunk("RIFF", "WAVE" + chunks, size.value_or(chunks.size() + 4));
}

File form(const File& kind, const File& chunks) {
  return big_chunk("FORM", kind + chunks, chunks.size() + 4);
}

File fmt_body(uint32_t bits, uint32_t channels, uint32_t tag, uint32_t align) {
  if (align == 0) align = (bits + 7) / 8 * channels;
  return little(tag, 2) + little(channels, 2) + little(44100, 4) + little(44100 * align, 4) +
         little(align, 2) + little(bits, 2);
}

File fmt(uint32_t bits, uint32_t channels, uint32_t tag, uint32_t align) {
  return chunk("fmt ", fmt_body(bits, channels, tag, align));
}

File extensible(uint32_t bits, uint32_t valid, uint32_t channels, uint32_t mask) {
  return chunk("fmt ", fmt_body(bits, channels, 0xFFFE) + little(22, 2) + little(valid, 2) +
                           little(mask, 4) + "\1\0\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71"s);
}

File comm(uint32_t frames, uint32_t bits, const File& type, uint32_t channels) {
  return big_chunk("COMM", big(channels, 2) + big(frames, 4) + big(bits, 2) + "\x40\x0E\xAC\x44" +
                               File(6, 0) + (type.empty() ? "" : type + File(2, 0)));
}

File ssnd(const File& audio, uint32_t offset) {
  return big_chunk("SSND", big(offset, 4) + big(0, 4) + File(offset, 'x') + audio);
}

File caf_chunk(const File& id, const File& body, std::optional<uint64_t> size) {
  return id + big(size.value_or(body.size()), 8) + body;
}

File caf_start(uint32_t bits, uint32_t channels, const File& id, uint32_t flags, double rate,
               uint32_t word) {
  if (word == 0) word = (bits + 7) / 8;
  return "caff\0\1\0\0"s + caf_chunk("desc", big(std::bit_cast<uint64_t>(rate), 8) + id +
                                                 big(flags, 4) + big(uint64_t{word} * channels, 4) +
                                                 big(1, 4) + big(channels, 4) + big(bits, 4));
}

File caf_data(const File& audio, std::optional<uint64_t> size) {
  return caf_chunk("data", big(1, 4) + audio, size);
}

File au_header(uint32_t size, uint32_t encoding, uint32_t rate, const File& note) {
  return ".snd" + big(24 + note.size(), 4) + big(size, 4) + big(encoding, 4) + big(rate, 4) +
         big(2, 4) + note;
}

File id3v2_frame(const File& id, const File& body) {
  return id + big(body.size(), 4) + File(2, 0) + body;
}

File id3v2(const File& frames, char version, char flags) {
  File tag = "ID3"s + version + '\0' + flags;
  for (const int shift : {21, 14, 7, 0}) tag += static_cast<char>(frames.size() >> shift & 0x7F);
  return tag + frames;
}

File id3v1(const File& title) { return "TAG" + title + File(125 - title.size(), 0); }

File tones(const AudioFormat& format, size_t frames) {
  return File(as_text(format.type == SampleType::kInteger
                          ? make_pcm(Signal::kTones, format, frames)
                          : random_bytes(frames * format.frame_bytes())));
}

File stored(const File& pcm, const AudioFormat& format, const SampleLayout& layout) {
  File bytes;
  for (size_t at = 0; at < pcm.size(); at += format.sample_bytes()) {
    uint64_t sample =
        codes::load_signed(&as_bytes(pcm)[at], format.sample_bytes(), ByteOrder::kLittle);
    if (layout.is_unsigned) sample += uint64_t{1} << (format.bits - 1);
    bytes += (layout.order == ByteOrder::kBig ? big : little)(sample << layout.shift, layout.bytes);
  }
  return bytes;
}

Reading read_file(const File& file, Medium medium, const ReadOptions& options) {
  MemorySource memory(as_bytes(file));
  PipeSource pipe(as_bytes(file));
  Input input(medium == Medium::kFile ? static_cast<Source&>(memory) : pipe);
  Surroundings around;
  const auto reader = containers::open_reader(input, options, around.context);
  if (!reader) throw Error(ErrorKind::kUsage, "not audio", {.byte = input.position()});
  Reading reading;
  reading.at_start = reader->description();
  reading.audio = as_text(read_all(*reader));
  reading.whole = reader->description();
  reading.notes = around.notes;
  return reading;
}

containers::Target target_named(std::string_view extension) {
  const Format* format = format_with_extension(extension);
  if (format == nullptr) throw Error(ErrorKind::kUsage, "no format has this extension");
  return {.container = format->container,
          .sndfile_type = format->sndfile_type,
          .is_bw64 = format->public_name == FileFormat::kBw64};
}

File write_file(const Description& at_start, const Description& whole, const File& audio,
                const containers::Target& target, Medium medium) {
  MemorySink memory;
  PipeSink pipe;
  Surroundings around;
  const auto writer =
      containers::make_writer(medium == Medium::kFile ? static_cast<Sink&>(memory) : pipe, at_start,
                              target, around.context);
  for (Pcm pcm = Pcm::copy_of(as_bytes(audio)); !pcm.empty();) {
    writer->write(pcm.take(333 * whole.format.frame_bytes()));
  }
  writer->finish(whole);
  return File(as_text(medium == Medium::kFile ? memory.bytes : pipe.bytes));
}

File restore(const Reading& reading) {
  return write_file(reading.at_start, reading.whole, reading.audio,
                    {reading.whole.envelope.value_or(Envelope()).container}, Medium::kPipe);
}

}  // namespace mochi::test
