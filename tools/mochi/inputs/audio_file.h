#pragma once

#include <memory>

#include "api/formats/formats.h"
#include "system/files.h"

namespace mochi::cli {

/// Any kind of audio file, open for reading.
struct AudioFile {
  AudioFile(const fs::path& path, StreamContext& context)
      : file(path), reader(open_audio(input, context)) {}

  InputFile file;
  Input input{file};
  std::unique_ptr<AudioReader> reader;
};

}  // namespace mochi::cli
