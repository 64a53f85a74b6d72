#include "containers/envelope/true_sizes.h"

#include <algorithm>

#include "containers/families/wav.h"
#include "containers/read/head.h"
#include "containers/read/tail.h"
#include "containers/syntax/samples.h"
#include "containers/tags/id3.h"
#include "mochi/memory.h"

namespace mochi::containers {
namespace {

/// Where the file starts in its head, after any tags and junk.
size_t start_of_family(ByteView head) {
  MemorySource source(head);
  Input input(source);
  for (size_t at = leading_id3_bytes(input); at < head.size(); ++at) {
    if (family_of(head.subspan(at)) != nullptr) return at;
  }
  throw Error(ErrorKind::kDamaged, "the file has no header");
}

class SizeMender {
 public:
  SizeMender(const Envelope& envelope, const AudioFormat& format, uint64_t frames)
      : envelope_(envelope),
        start_(start_of_family(envelope.head)),
        survey_(survey_head(envelope.head, start_, *family_of(slice(envelope.head, start_)))),
        dialect_(survey_.family.dialect),
        head_(envelope.head.begin(), envelope.head.end()),
        frames_(frames),
        frame_bytes_(stored_frame_bytes(format, envelope.layout)),
        audio_bytes_(frames * frame_bytes_) {}

  Envelope run() {
    if (!survey_.has_audio_chunk) return envelope_;
    const uint64_t chunk_bytes = head_.size() - survey_.audio_chunk_start + audio_bytes_;
    mend_tail(chunk_bytes);
    if (!dialect_.has_chunks) {
      put(head_, start_ + 8, 4, audio_bytes_);  // AU's largest size means "to the end".
      return result();
    }
    put_size(survey_.audio_chunk_start, chunk_bytes);
    put_frames(head_, survey_.chunks);
    const std::vector<Chunk> tail_chunks = chunks_in_tail(tail_, 0, padding_, dialect_);
    put_frames(tail_, tail_chunks);
    if (dialect_.has_form) mend_form(tail_chunks);
    return result();
  }

 private:
  Envelope result() {
    return {envelope_.container, envelope_.layout, std::move(head_), std::move(tail_)};
  }

  /// A value that the field cannot hold becomes its largest.
  void put(Bytes& part, uint64_t offset, size_t size, uint64_t value) const {
    if (offset + size > part.size()) return;
    codes::store(&part[offset], std::min(value, UINT64_MAX >> (64 - 8 * size)), size,
                 dialect_.order);
  }

  void put_size(uint64_t body, uint64_t size) {
    put(head_, body - dialect_.size_bytes, dialect_.size_bytes,
        size + (dialect_.size_counts_header ? dialect_.header_bytes() : 0));
  }

  void put_frames(Bytes& part, const std::vector<Chunk>& chunks) const {
    for (const Chunk& chunk : chunks) {
      if (chunk.id == "COMM" && &dialect_ == &kIff && chunk.size >= 6) {
        put(part, chunk.start + 2, 4, frames_);
      } else if (chunk.id == "fact" && chunk.size >= 4) {
        put(part, chunk.start, chunk.size >= dialect_.size_bytes ? dialect_.size_bytes : 4,
            frames_);
      }
    }
  }

  /// What precedes the first chunk or tag is padding, or part of a frame.
  void mend_tail(uint64_t chunk_bytes) {
    const ByteView tail = envelope_.tail;
    const bool size_was_right = survey_.audio_bytes / frame_bytes_ == frames_;
    const size_t partial = size_was_right ? survey_.audio_bytes % frame_bytes_ : 0;
    padding_ = dialect_.padding(chunk_bytes);
    const std::vector<Chunk> chunks =
        chunks_in_tail(tail, partial, dialect_.padding(audio_bytes_ + partial), dialect_);
    size_t rest = tail.size() - measure_tail(tail, dialect_);
    if (!chunks.empty()) {
      rest = std::min<size_t>(rest, chunks.front().start - dialect_.header_bytes());
    }
    // Any more is somebody's own data, which is not ours to drop.
    if (rest >= frame_bytes_ + dialect_.alignment) rest = padding_;
    tail_.resize(padding_);
    if (rest == padding_) std::ranges::copy(tail.first(rest), tail_.begin());
    append(tail_, tail.subspan(rest));
  }

  /// Tags that were appended to the file stay outside its form.
  void mend_form(const std::vector<Chunk>& tail_chunks) {
    uint64_t end = padding_;
    if (!tail_chunks.empty()) {
      end = std::min<uint64_t>(tail_chunks.back().end() + dialect_.padding(tail_chunks.back().size),
                               tail_.size());
    }
    const uint64_t body = start_ + dialect_.header_bytes();
    const uint64_t size = head_.size() - body + audio_bytes_ + end;
    const Chunk* sizes = find_chunk(survey_.chunks, "ds64");
    if (sizes != nullptr && sizes->size >= 24 && envelope_.container == Container::kRf64) {
      return put_long_sizes(sizes->start, size);
    }
    if (size < UINT32_MAX || dialect_.size_bytes == 8) return put_size(body, size);
    if (&dialect_ != &kRiff) {
      throw Error(ErrorKind::kUnsupported, "this kind of file cannot state more than 4 GiB");
    }
    Bytes chunk;
    append_chunk(chunk, "ds64", Bytes(kDs64Bytes), kRiff);
    const size_t first = start_ + dialect_.form_bytes();
    head_.insert(head_.begin() + static_cast<ptrdiff_t>(first), chunk.begin(), chunk.end());
    std::ranges::copy(as_bytes("RF64"), &head_[start_]);
    envelope_.container = Container::kRf64;
    put_long_sizes(first + dialect_.header_bytes(), size + chunk.size());
  }

  void put_long_sizes(uint64_t ds64, uint64_t form_bytes) {
    put_size(start_ + dialect_.header_bytes(), UINT32_MAX);
    put_size(head_.size(), UINT32_MAX);
    put(head_, ds64, 8, form_bytes);
    put(head_, ds64 + 8, 8, audio_bytes_);
    put(head_, ds64 + 16, 8, frames_);
  }

  Envelope envelope_;
  const size_t start_;
  const Head survey_;
  const Dialect& dialect_;
  Bytes head_;
  Bytes tail_;
  const uint64_t frames_;
  const size_t frame_bytes_;
  const uint64_t audio_bytes_;
  size_t padding_ = 0;
};

}  // namespace

Envelope with_true_sizes(const Envelope& envelope, const AudioFormat& format, uint64_t frames) {
  return SizeMender(envelope, format, frames).run();
}

bool ends_in_bare_audio(const Description& description) {
  if (!description.tail_may_be_audio || !description.envelope) return false;
  const ByteView head = description.envelope->head;
  const Dialect& dialect = family_of(head.subspan(start_of_family(head)))->dialect;
  return chunks_in_tail(description.envelope->tail, 0, 0, dialect).empty();
}

}  // namespace mochi::containers
