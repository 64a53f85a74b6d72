// A program on the installed libFLAC++: it writes a file, tags it and reads it back. It prints the
// vendor that the file names, and fails if anything else is not as it wrote it.
#include <FLAC++/all.h>

#include <cstdio>
#include <vector>

namespace {

class Reader final : public FLAC::Decoder::File {
 public:
  std::vector<FLAC__int32> samples;
  bool has_errors = false;

 private:
  FLAC__StreamDecoderWriteStatus write_callback(const FLAC__Frame* frame,
                                                const FLAC__int32* const channels[]) override {
    samples.insert(samples.end(), channels[0], channels[0] + frame->header.blocksize);
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }
  void error_callback(FLAC__StreamDecoderErrorStatus /*status*/) override { has_errors = true; }
};

bool write(const char* path, const std::vector<FLAC__int32>& samples) {
  FLAC::Encoder::File encoder;
  return encoder.set_channels(1) && encoder.set_verify(true) &&
         encoder.init(path) == FLAC__STREAM_ENCODER_INIT_STATUS_OK &&
         encoder.process_interleaved(samples.data(), samples.size()) && encoder.finish();
}

bool add_title(const char* path) {
  FLAC::Metadata::Chain chain;
  FLAC::Metadata::Iterator iterator;
  if (!chain.read(path)) return false;
  iterator.init(chain);
  if (!iterator.next()) return false;
  auto* comment = dynamic_cast<FLAC::Metadata::VorbisComment*>(iterator.get_block());
  const bool is_added = comment != nullptr && comment->append_comment({"TITLE", "Tide"});
  delete comment;
  return is_added && chain.write();
}

}  // namespace

int main() {
  const char* path = "round_trip.flac";
  std::vector<FLAC__int32> samples(100'000);
  for (size_t i = 0; i < samples.size(); ++i) samples[i] = static_cast<FLAC__int32>(i * i % 9973);
  FLAC::Metadata::VorbisComment tags;
  Reader reader;
  const bool holds = write(path, samples) && add_title(path) &&
                     FLAC::Metadata::get_tags(path, tags) &&
                     tags.find_entry_from(0, "title") == 0 && reader.set_md5_checking(true) &&
                     reader.init(path) == FLAC__STREAM_DECODER_INIT_STATUS_OK &&
                     reader.process_until_end_of_stream() && reader.finish() &&
                     !reader.has_errors && reader.samples == samples;
  std::puts(reinterpret_cast<const char*>(tags.get_vendor_string()));
  return holds ? 0 : 1;
}
