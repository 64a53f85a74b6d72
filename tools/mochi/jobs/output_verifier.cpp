#include "jobs/output_verifier.h"

#include <algorithm>

#include "api/formats/formats.h"
#include "containers/envelope/envelope_blocks.h"
#include "inputs/audio_file.h"
#include "jobs/same_audio.h"

namespace mochi::cli {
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
  explicit ComparingSink(const fs::path& path) : file_(path), input_(file_) {}

  void write(ByteView bytes) override {
    require_match(std::ranges::equal(input_.peek(bytes.size()), bytes));
    input_.skip(bytes.size());
  }
  void finish() { require_match(input_.at_end()); }

 private:
  InputFile file_;
  Input input_;
};

void require_same_bytes(const OutputVerifier& verifier) {
  StreamContext context = verifier.job_context.stream_context(verifier.item);
  const AudioFile output(verifier.output, context);
  ComparingSink original(verifier.item.input);
  const Description& description = output.reader->description();
  const auto writer =
      containers::make_writer(original, description, original_target(description), context);
  while (transfer(*output.reader, *writer)) {
  }
  original.finish();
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

}  // namespace

void OutputVerifier::require_same_contents() const {
  const SecondReading original(item, job_context);
  require_match(original.reader != nullptr);
  StreamContext context = job_context.stream_context(item);
  const AudioFile copy(output, context);
  require_match(!audio_difference(*original.reader, *copy.reader));
  require_match(!is_compressed(original.reader->container()) ||
                keeps_metadata(original.reader->description(), copy.reader->description()));
}

std::optional<Error> OutputVerifier::obstacle_to_deletion(const AudioReader& input) const {
  const Description& description = input.description();
  if (description.has_leftovers) return kept_because("the output lacks some parts of it");
  if (!is_compressed(container)) {
    return std::nullopt;  // Decoding has verified the input's checksums.
  }
  const bool is_exact = job_context.options.deletion == Deletion::kIfRestorable;
  if (is_exact && description.envelope && !is_compressed(input.container())) {
    require_same_bytes(*this);
    return std::nullopt;
  }
  require_same_contents();
  if (description.tail_may_be_audio && !description.envelope) {
    return kept_because("bytes that may be audio were dropped");
  }
  if (is_exact && !is_compressed(input.container())) {
    return kept_because("the output has all the audio, but would not decode to this very file");
  }
  // Reading it twice shows nothing: libsndfile misreads some files without an error.
  if (input.container() == Container::kSndfile) {
    return kept_because("mochi cannot confirm that it read all of " + input.container_name());
  }
  return std::nullopt;
}

}  // namespace mochi::cli
