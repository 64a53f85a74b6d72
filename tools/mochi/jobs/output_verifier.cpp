#include "jobs/output_verifier.h"

#include <algorithm>

#include "api/formats.h"
#include "containers/envelope/envelope_blocks.h"

namespace mochi::cli {
namespace {

constexpr size_t kComparedFrames = 16384;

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

/// The output, read from the start.
struct Readback {
  explicit Readback(const OutputVerifier& verifier)
      : context{verifier.job_context.pool, verifier.job_context.md5},
        file(verifier.output),
        input(file),
        reader(open_audio(input, context)) {}

  StreamContext context;
  InputFile file;
  Input input;
  std::unique_ptr<AudioReader> reader;
};

void require_same_bytes(const OutputVerifier& verifier) {
  Readback output(verifier);
  ComparingSink original(verifier.item.input);
  const Description& description = output.reader->description();
  const auto writer =
      containers::make_writer(original, description, original_target(description), output.context);
  while (transfer(*output.reader, *writer)) {
  }
  original.finish();
}

void require_same_audio(AudioReader& first, AudioReader& second) {
  Pcm unmatched;
  for (Pcm pcm; !(pcm = first.read(kComparedFrames)).empty();) {
    while (!pcm.empty()) {
      if (unmatched.empty()) unmatched = second.read(kComparedFrames);
      const Pcm piece = unmatched.take(pcm.size());
      require_match(!piece.empty() &&
                    std::ranges::equal(piece.bytes(), pcm.take(piece.size()).bytes()));
    }
  }
  require_match(unmatched.empty() && second.read(kComparedFrames).empty());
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
  Readback copy(*this);
  InputFile file(item.input);
  Input input(file);
  const std::unique_ptr<AudioReader> original = job_context.recipe.open(input, item, copy.context);
  require_match(original != nullptr);
  require_same_audio(*original, *copy.reader);
  require_match(!is_compressed(original->container()) ||
                keeps_metadata(original->description(), copy.reader->description()));
}

std::optional<Error> OutputVerifier::obstacle_to_deletion(const AudioReader& input) const {
  if (!is_compressed(container)) {
    return std::nullopt;  // Decoding has verified the input's checksums.
  }
  const Description& description = input.description();
  const bool is_exact = job_context.options.deletion == Deletion::kIfRestorable;
  if (is_exact && description.envelope && !is_compressed(input.container())) {
    require_same_bytes(*this);
    return std::nullopt;
  }
  require_same_contents();
  if (description.tail_may_be_audio && !description.envelope) {
    return Error(ErrorKind::kUnsupported,
                 "bytes that may be audio were dropped, so it was not deleted");
  }
  if (!is_exact || (is_compressed(input.container()) && !description.has_leftovers)) {
    return std::nullopt;
  }
  return Error(ErrorKind::kUnsupported,
               "the output has all the audio, but would not decode to this very file, so it was "
               "not deleted");
}

void delete_unchanged(const fs::path& path, const FileStatus& was) {
  std::error_code failure;
  const std::optional<FileStatus> now = platform::status_of(path, failure);
  if (!now || now->id != was.id || now->size != was.size || now->modified != was.modified ||
      now->changed != was.changed) {
    throw Error(ErrorKind::kIo, "it changed while it was being read, so it was not deleted");
  }
  fs::remove(path, failure);
  if (failure) throw platform::SystemError("delete it", failure);
}

}  // namespace mochi::cli
