// .mochi, for the table.
#include "api/formats/target.h"
#include "dense/chunk/levels.h"
#include "dense/dense.h"

namespace mochi {

constinit const Codec kMochiCodec = {
    .is_compressed = true,
    .max_level = dense::kMaxLevel,
    .recognises = [](Input& input) { return dense::is_dense(input.peek(16)); },
    .open = [](Input& input, const ReadOptions& /*options*/,
               StreamContext& context) { return dense::open_reader(input, context); },
    .open_without_start =
        [](Input& input, StreamContext& context) {
          return dense::ends_as_dense(input) ? dense::open_reader(input, context) : nullptr;
        },
    .make_writer =
        [](Sink& sink, const Description& description, const Target& target,
           StreamContext& context) {
          return dense::make_writer(sink, description, target.level, target.verify, context);
        },
    .has_end_mark = dense::ends_as_dense,
    .coded_bytes = [](Input& file, StreamContext& /*context*/) { return dense::chunk_bytes(file); },
    .stored_metadata =
        [](Input& file, StreamContext& context) {
          return StoredMetadata{dense::open_reader(file, context)->description().metadata};
        },
    .copy_with_edit =
        [](Input& file, Sink& sink, const HeaderEdit& edit) {
          dense::copy_with_metadata(file, sink, edit.metadata.value(), edit.drops_kept_chunks);
        },
};

}  // namespace mochi
