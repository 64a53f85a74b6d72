#pragma once

#include <memory>
#include <utility>

#include "api/engine/read_back.h"
#include "api/limited_reader.h"
#include "api/named_files.h"
#include "api/session.h"

namespace mochi {

/// What each public call on a whole file sets up around the engine.
struct FileCall {
  FileCall(const Context& context, Source& source) : session(context), file(source) {
    record_in(result, session.context);
  }

  /// With the context's limit on the length of the audio.
  std::unique_ptr<AudioReader> limited(std::unique_ptr<AudioReader> reader) const {
    return limit_length(std::move(reader), session.rules.most_decoded_bytes);
  }
  std::unique_ptr<AudioReader> open(const ReadOptions& options = {}) {
    return limited(open_audio(input, session.context, options));
  }
  void transcode(std::unique_ptr<AudioReader> reader, TranscodeRequest request, Sink& sink) {
    Transcode transcode(input, std::move(reader), std::move(request), session.context, result);
    transcode.run(sink);
    if (NamedFiles::conclude(file, sink, session.context.note)) {
      require_nothing_left_behind(transcode);
    }
  }

  Session session;
  const ScratchMemory::Scope scope = session.enter();
  Source& file;
  Input input{file};
  TranscodeResult result;
};

}  // namespace mochi
