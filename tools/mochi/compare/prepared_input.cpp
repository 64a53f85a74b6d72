#include "compare/prepared_input.h"

#include "api/engine/transcode.h"
#include "audio/edits.h"
#include "containers/read/spool.h"
#include "inputs/open_item.h"
#include "system/output_file.h"

namespace mochi::cli {
namespace {

bool peers_read(Container container) {
  return container == Container::kWav || container == Container::kRf64 ||
         container == Container::kWave64 || container == Container::kAiff ||
         container == Container::kAifc;
}

/// WavPack stores the extension, so a file keeps its own if that is truthful.
std::string extension_for(const fs::path& path, Container container) {
  const Format* named = format_named_by(path);
  return named && named->container == container ? extension_of(path)
                                                : format_of(container).extension();
}

void write_plain_wav(AudioReader& reader, const fs::path& path, StreamContext& context) {
  OutputFile file(path, /*may_replace=*/true);
  transfer(reader,
           *make_writer(file, reader.description(), {&format_of(Container::kWav)}, context));
  file.commit();
}

}  // namespace

std::optional<PreparedInput> prepare_input(const Item& item, const fs::path& folder,
                                           StreamContext& context) {
  InputFile file(item.input);
  Input direct(file);
  // Audio of unknown length would get a longer header than the same audio from a file.
  std::optional<containers::SpooledInput> spooled;
  Input& input = file.size() ? direct : spooled.emplace(direct).input();
  std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kAnyAudio, context);
  if (!reader) return std::nullopt;

  PreparedInput prepared = {folder / "plain.wav", "wav", reader->description().format};
  if (file.size() && !is_standard_stream(item.input) && peers_read(reader->container())) {
    prepared.path = item.input;
    prepared.extension = extension_for(item.input, reader->container());
    const size_t piece = (size_t{1} << 20) / prepared.format.frame_bytes();
    while (!reader->read(piece).empty()) {
    }
  } else {
    reader = edit(std::move(reader), [](Description& whole) { whole.envelope.reset(); });
    write_plain_wav(*reader, prepared.path, context);
  }
  prepared.bytes = fs::file_size(prepared.path);
  prepared.samples = reader->description().frames.value_or(0) * prepared.format.channels;
  return prepared;
}

}  // namespace mochi::cli
