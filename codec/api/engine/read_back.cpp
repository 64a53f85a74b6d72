#include "api/engine/read_back.h"

#include <algorithm>

#include "api/engine/same_audio.h"
#include "containers/envelope/envelope_blocks.h"
#include "metadata/charset.h"

namespace mochi {
namespace {

Error kept_because(const std::string& reason) {
  return {ErrorKind::kUnsupported, reason + ", so it was not deleted"};
}

void require_match(bool matches) {
  if (matches) return;
  throw Error(ErrorKind::kIo,
              "the output does not read back as the input, so the input is kept; "
              "did it change in the meantime?");
}

/// Compares all that it is given with a file.
class ComparingSink final : public Sink {
 public:
  explicit ComparingSink(Input& file) : file_(file) { file.seek(0); }

  void write(ByteView bytes) override {
    is_same_ = is_same_ && std::ranges::equal(file_.peek(bytes.size()), bytes);
    file_.skip(bytes.size());
  }
  bool has_matched() { return is_same_ && file_.at_end(); }

 private:
  Input& file_;
  bool is_same_ = true;
};

bool restores_the_original(ReadBack& files) {
  files.output.seek(0);
  const std::unique_ptr<AudioReader> reader = open_audio(files.output, files.context);
  const Description& description = reader->description();
  ComparingSink original(files.original);
  transfer(*reader,
           *make_writer(original, description, {&original_format(description)}, files.context));
  return original.has_matched();
}

template <class Range>
bool holds_all(Range whole, Range part) {
  std::ranges::sort(whole);
  std::ranges::sort(part);
  return std::ranges::includes(whole, part);
}

bool keeps_metadata(const Description& from, const Description& to) {
  const auto bodies = [](const Metadata& metadata) {
    std::vector<std::string_view> all;
    for (const Block& block : metadata.blocks) all.push_back(as_text(block.body));
    return all;
  };
  const bool needs_envelope = from.envelope && !containers::has_plain_envelope(from);
  return from.format == to.format && (!needs_envelope || from.envelope == to.envelope) &&
         holds_all(to.metadata.tags, from.metadata.tags) &&
         holds_all(bodies(to.metadata), bodies(from.metadata));
}

/// Throws unless the output has the audio, and the metadata that the request takes from the input.
void require_same_contents(ReadBack& files) {
  files.original.seek(0);
  files.output.seek(0);
  const std::unique_ptr<AudioReader> original = files.open_original(files.original, files.context);
  require_match(original != nullptr);
  const std::unique_ptr<AudioReader> copy = open_audio(files.output, files.context);
  require_match(!audio_difference(*original, *copy));
  require_match(
      !is_compressed(original->container()) ||
      keeps_metadata(files.transcode.revised(original->description()), copy->description()));
}

/// Refuses to give up an input whose text was read in a guessed code page, since the original bytes
/// would be gone, as for ID3 tags around a FLAC file. `outcome` is what would have become of the
/// input, such as "deleted".
std::optional<Error> obstacle_of_guessed_text(const Transcode& transcode,
                                              const std::string& outcome) {
  if (transcode.is_copy() || !transcode.result().has(NoteCode::kGuessedCodePage)) {
    return std::nullopt;
  }
  const AudioReader& input = transcode.reader();
  const bool is_in_kept_chunks = !is_compressed(input.container()) &&
                                 transcode.request().target.value().is_compressed() &&
                                 transcode.revised(input.description()).envelope;
  if (is_in_kept_chunks) return std::nullopt;
  return Error(ErrorKind::kUnsupported, "only a guess at its text would be left, so it was not " +
                                            outcome + "; " + std::string(kCharsetAdvice));
}

}  // namespace

bool ReadBack::is_identical() {
  if (output.size() != original.size()) return false;
  ComparingSink same(original);
  copy_rest(output, same);
  return same.has_matched();
}

void require_nothing_left_behind(const Transcode& transcode) {
  if (!transcode.is_copy() && transcode.reader().description().has_leftovers) {
    throw Error(
        ErrorKind::kUnsupported,
        "the output lacks some parts of it, so it cannot be replaced; encode it to another name");
  }
  if (const auto guess = obstacle_of_guessed_text(transcode, "replaced")) throw Error(*guess);
}

void ReadBack::require_fit_to_replace() {
  require_nothing_left_behind(transcode);
  if (transcode.result().damaged_places > 0) {
    throw Error(ErrorKind::kUsage, "a damaged file is never replaced; choose another name");
  }
  if (!transcode.request().copy) require_same_contents(*this);
}

std::optional<Error> ReadBack::obstacle_to_deletion(Deletion deletion) {
  const AudioReader& input = transcode.reader();
  const Description& description = input.description();
  if (transcode.result().damaged_places > 0) {
    return Error(ErrorKind::kDamaged, "the audio could not be verified, so it was not deleted");
  }
  if (description.has_leftovers) return kept_because("the output lacks some parts of it");
  // Decoding has verified the input's checksums, so only a new encoding is read back.
  if (transcode.request().target.value().is_compressed()) {
    const bool needs_same_bytes =
        deletion == Deletion::kIfRestorable && !is_compressed(input.container());
    if (needs_same_bytes && description.envelope && restores_the_original(*this)) {
      return std::nullopt;
    }
    require_same_contents(*this);
    if (description.tail_may_be_audio && !transcode.revised(description).envelope) {
      return kept_because("bytes that may be audio were dropped");
    }
    if (needs_same_bytes) {
      return kept_because("the output has all the audio, but would not decode to this very file");
    }
  }
  // libsndfile misreads some files without an error, and would misread them alike a second time.
  if (input.container() == Container::kSndfile) {
    return kept_because("mochi cannot confirm that it read all of " + input.container_name());
  }
  return obstacle_of_guessed_text(transcode, "deleted");
}

}  // namespace mochi
