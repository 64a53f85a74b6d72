#include "libflac/metadata/stream.h"

#include <algorithm>
#include <cerrno>

#include "containers/tags/id3.h"
#include "platform/attributes.h"
#include "platform/output_file.h"

namespace mochi::libflac {
namespace {

FILE* as_file(FLAC__IOHandle handle) { return static_cast<FILE*>(handle); }

constexpr FLAC__IOCallbacks kStdio = {
    .read = [](void* to, size_t size, size_t count,
               void* file) { return std::fread(to, size, count, as_file(file)); },
    .write = nullptr,
    .seek = [](void* file, FLAC__int64 offset,
               int whence) { return fseeko(as_file(file), offset, whence); },
    .tell = [](void* file) -> FLAC__int64 { return ftello(as_file(file)); },
    .eof = [](void* file) { return std::feof(as_file(file)); },
    .close = nullptr};

void write_in_place(const std::string& path, uint64_t offset, ByteView bytes, bool keeps_times) {
  Status failure = FLAC__METADATA_CHAIN_STATUS_ERROR_OPENING_FILE;
  try {
    platform::File file = platform::File::open_to_write(path, path);
    failure = FLAC__METADATA_CHAIN_STATUS_WRITE_ERROR;
    const platform::FileStatus before = file.status();
    file.write_at(offset, bytes);
    if (keeps_times) platform::set_times(file, before.accessed, before.modified);
    file.close();
  } catch (const Error&) {
    throw Refusal{failure};
  }
}

/// Makes the file `to`, whole or not at all. If it is `from` itself, it keeps its attributes.
void write_anew(const std::string& from, Extent old, ByteView fresh, const std::string& to,
                bool keeps_times) {
  const bool replaces = from == to;
  Status failure = FLAC__METADATA_CHAIN_STATUS_ERROR_OPENING_FILE;
  try {
    const platform::InputFile original(from);
    platform::OutputFile output(
        to, {.may_replace = true,
             .audience = replaces ? platform::Audience::kOwner : platform::Audience::kUsual});
    failure = FLAC__METADATA_CHAIN_STATUS_WRITE_ERROR;
    Stream::open(from, "rb").copy_to(output, old, fresh);
    if (replaces) {
      static_cast<void>(output.succeed(original));  // No status tells of a lost attribute.
    }
    if (keeps_times) output.copy_times(original.status());
    failure = FLAC__METADATA_CHAIN_STATUS_RENAME_ERROR;
    output.commit();
  } catch (const Error&) {
    throw Refusal{failure};
  }
}

}  // namespace

Object to_checked_object(const flac::PlacedBlock& block, ByteView body) {
  if (block.type == flac::kForbiddenBlockType) {
    throw Refusal{FLAC__METADATA_CHAIN_STATUS_MEMORY_ALLOCATION_ERROR};  // So libFLAC has it.
  }
  Object object;
  bool is_sound = false;
  try {
    object = to_object(block.type, body, block.is_last, &is_sound);
  } catch (const Error&) {
    throw Refusal{FLAC__METADATA_CHAIN_STATUS_READ_ERROR};  // libFLAC reads on past the block.
  }
  if (block.type == BlockType::kSeekTable) is_sound = measure(*object) == object->length;
  if (block.type == BlockType::kCueSheet) is_sound = object->data.cue_sheet.num_tracks > 0;
  if (!is_sound && is_version_14()) throw Refusal{FLAC__METADATA_CHAIN_STATUS_BAD_METADATA};
  return object;
}

Stream Stream::open(const std::string& path, const char* mode) {
  FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) throw Refusal{FLAC__METADATA_CHAIN_STATUS_ERROR_OPENING_FILE};
  Stream stream(file, kStdio);
  stream.file_.reset(file);
  return stream;
}

Bytes Stream::read(size_t size) {
  Bytes bytes(size);
  if (size > 0 && read_some(bytes) != size) {
    throw Refusal{FLAC__METADATA_CHAIN_STATUS_READ_ERROR};
  }
  return bytes;
}

void Stream::write(ByteView bytes) {
  if (!bytes.empty() && callbacks_.write(bytes.data(), 1, bytes.size(), handle_) != bytes.size()) {
    throw Refusal{FLAC__METADATA_CHAIN_STATUS_WRITE_ERROR};
  }
}

void Stream::seek(uint64_t offset) {
  if (callbacks_.seek(handle_, static_cast<int64_t>(offset), SEEK_SET) != 0) {
    throw Refusal{FLAC__METADATA_CHAIN_STATUS_SEEK_ERROR};
  }
}

uint64_t Stream::find_first_block() {
  const auto read_mark = [&](size_t size) {
    Bytes bytes(size);
    errno = 0;
    bytes.resize(read_some(bytes));
    if (errno != 0) throw Refusal{FLAC__METADATA_CHAIN_STATUS_READ_ERROR};
    return bytes;
  };
  seek(0);
  uint64_t start = 0;
  Bytes mark = read_mark(flac::kSignature.size());
  if (starts_with(mark, "ID3")) {
    append(mark, read_mark(containers::kId3v2HeaderBytes - mark.size()));
    if (mark.size() > 3) {
      mark[3] = 3;  // libFLAC takes any version for ID3v2.3, which has no footer.
    }
    start = containers::id3v2_size(mark);
    seek(start);
    mark = read_mark(flac::kSignature.size());
  }
  if (as_text(mark) != flac::kSignature) throw Refusal{FLAC__METADATA_CHAIN_STATUS_NOT_A_FLAC_FILE};
  return start + flac::kSignature.size();
}

flac::PlacedBlock Stream::read_header(uint64_t offset) {
  return flac::read_block_header(read(flac::kBlockHeaderBytes), offset).value();
}

Object Stream::read_object(const flac::PlacedBlock& block) {
  if (block.type != BlockType::kPadding) return to_checked_object(block, read(block.body.size));
  seek(block.body.end());
  Object padding =
      blank_object(FLAC__METADATA_TYPE_PADDING, static_cast<uint32_t>(block.body.size));
  padding->is_last = block.is_last;
  return padding;
}

void Stream::copy_to(Sink& sink, Extent old, ByteView fresh) {
  constexpr size_t kStepBytes = size_t{256} << 10;
  seek(0);
  for (uint64_t left = old.offset; left > 0; left -= std::min<uint64_t>(left, kStepBytes)) {
    sink.write(read(std::min<uint64_t>(left, kStepBytes)));
  }
  sink.write(fresh);
  seek(old.end());
  for (Bytes step(kStepBytes); callbacks_.eof(handle_) == 0;) {
    const size_t size = read_some(step);
    if (size == 0 && callbacks_.eof(handle_) == 0) {
      throw Refusal{FLAC__METADATA_CHAIN_STATUS_READ_ERROR};
    }
    sink.write(ByteView(step).first(size));
  }
}

void splice_file(const std::string& path, Extent old, ByteView fresh, bool keeps_times) {
  if (fresh.size() == old.size) return write_in_place(path, old.offset, fresh, keeps_times);
  write_anew(path, old, fresh, path, keeps_times);
}

void splice_copy(const std::string& path, Extent old, ByteView fresh,
                 const std::string& copy_path) {
  write_anew(path, old, fresh, copy_path, /*keeps_times=*/false);
}

}  // namespace mochi::libflac
