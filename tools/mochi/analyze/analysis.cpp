#include "analyze/analysis.h"

#include "api/formats/target.h"
#include "containers/read/spool.h"
#include "inputs/open_item.h"

namespace mochi::cli {
namespace {

/// Shows all the audio to `survey`, and to `writer` if there is one.
void read_through(AudioReader& reader, SampleSurvey& survey, AudioWriter* writer) {
  const size_t piece = writer != nullptr ? writer->preferred_frames()
                                         : frames_per_piece(reader.description().format);
  for (Pcm pcm = reader.read(piece); !pcm.empty(); pcm = reader.read(piece)) {
    survey.add(pcm.bytes());
    if (writer != nullptr) writer->write(pcm);
  }
  if (writer != nullptr) writer->finish(reader.description());
}

Analysis finish_analysis(const Item& item, const AudioReader& reader, const SampleSurvey& survey,
                         Input& compressed, const StreamContext& context) {
  const Description whole = {reader.description().format, survey.frames(), {}, {}, {}};
  const bool is_flac = is_compressed(reader.container())
                           ? reader.container() != Container::kMochi
                           : default_format(whole.format).container == Container::kFlac;
  StreamContext muted = {context.pool, context.md5};  // The first reading gave the warnings.
  return {item.input.string(),
          reader.container_name(),
          !is_compressed(reader.container()),
          is_flac,
          whole.format,
          survey.frames(),
          compressed.size().value_or(0),
          (is_flac ? dissect_flac : dissect_mochi)(compressed, whole, muted),
          survey.findings()};
}

std::optional<Analysis> analyze_input(const Item& item, Input& input, StreamContext& context) {
  const std::unique_ptr<AudioReader> reader = open_item(input, item, Wanted::kAnyAudio, context);
  if (!reader) return std::nullopt;
  const Description& description = reader->description();
  SampleSurvey survey(description.format);
  if (is_compressed(reader->container())) {
    read_through(*reader, survey, nullptr);
    input.seek(0);
    return finish_analysis(item, *reader, survey, input, context);
  }
  const Target target = {&default_format(description.format)};
  containers::Spool spool;
  read_through(*reader, survey, make_writer(spool, description, target, context).get());
  Input encoded(spool);
  return finish_analysis(item, *reader, survey, encoded, context);
}

}  // namespace

std::optional<Analysis> analyze(const Item& item, StreamContext& context) {
  InputFile file(item.input);
  Input input(file);
  if (input.size()) return analyze_input(item, input, context);
  containers::SpooledInput copy(input);
  return analyze_input(item, copy.input(), context);
}

}  // namespace mochi::cli
