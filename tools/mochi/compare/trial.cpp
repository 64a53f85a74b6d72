#include "compare/trial.h"

#include <algorithm>

#include "api/engine/same_audio.h"
#include "api/session.h"
#include "compare/process.h"
#include "inputs/audio_file.h"
#include "platform/interrupts.h"
#include "report/words.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

std::optional<std::string> difference_of_files(const fs::path& original, const fs::path& copy) {
  Session session(1);
  const AudioFile expected(original, session.context);
  try {
    return audio_difference(*expected.reader, *AudioFile(copy, session.context).reader);
  } catch (const Error& error) {
    return "what it decoded cannot be read: " + error_text(error);
  }
}

/// Unless it is told, ffmpeg writes 16 bits whatever it decodes.
std::string ffmpeg_pcm(const AudioFormat& format) {
  const std::string bits = std::to_string(8 * format.sample_bytes());
  switch (format.type) {
    case SampleType::kALaw: return "pcm_alaw";
    case SampleType::kMuLaw: return "pcm_mulaw";
    case SampleType::kFloat: return "pcm_f" + bits + "le";
    default: return format.bits <= 8 ? "pcm_u8" : "pcm_s" + bits + "le";
  }
}

Ending convert(const Command& command, const fs::path& in, const fs::path& out,
               const AudioFormat& format, unsigned threads) {
  Launch launch = {{}, in, out, out.parent_path() / "log", threads};
  for (std::string word : command) {
    if (word.find("{in}") != std::string::npos) launch.input.clear();
    if (word.find("{out}") != std::string::npos) launch.output.clear();
    word = replaced(word, "{threads}", std::to_string(threads));
    word = replaced(word, "{pcm}", ffmpeg_pcm(format));
    launch.words.push_back(replaced(replaced(word, "{in}", in.string()), "{out}", out.string()));
  }
  Ending ending = run_process(launch);
  if (!ending.failure && (!fs::is_regular_file(out) || fs::is_empty(out))) {
    ending.failure = "it wrote nothing";
  }
  return ending;
}

Result run_once(const Setting& setting, const PreparedInput& prepared, const TrialRules& rules) {
  const platform::TemporaryName scratch(rules.folder / "run");
  const fs::path& folder = scratch.path();
  const fs::path input = folder / ("input." + prepared.extension);
  const fs::path packed = folder / ("packed." + setting.extension);
  const fs::path decoded = folder / ("decoded." + prepared.extension);
  fs::create_directory(folder);
  fs::copy_file(prepared.path, input);

  Figures figures = {prepared.bytes, prepared.samples};
  const Ending encoding = convert(setting.encode, input, packed, prepared.format, rules.threads);
  if (encoding.failure) return {figures, Verdict::kRefused, *encoding.failure};
  figures.output_bytes = fs::file_size(packed);
  figures.encode_seconds = encoding.seconds;
  fs::remove(input);

  const Ending decoding = convert(setting.decode, packed, decoded, prepared.format, rules.threads);
  if (decoding.failure) return {figures, Verdict::kUndecodable, *decoding.failure};
  figures.decode_seconds = decoding.seconds;

  if (const auto difference = difference_of_files(prepared.path, decoded)) {
    return {figures, Verdict::kChanged, *difference};
  }
  return {figures};
}

}  // namespace

Result run_trial(const Setting& setting, const PreparedInput& prepared, const TrialRules& rules) {
  Result best = run_once(setting, prepared, rules);
  for (unsigned run = 1; run < rules.runs && best.is_verified(); ++run) {
    Result next = run_once(setting, prepared, rules);
    if (!next.is_verified()) return next;
    for (double Figures::*seconds : {&Figures::encode_seconds, &Figures::decode_seconds}) {
      best.figures.*seconds = std::min(best.figures.*seconds, next.figures.*seconds);
    }
  }
  return best;
}

}  // namespace mochi::cli
