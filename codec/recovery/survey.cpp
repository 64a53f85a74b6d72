#include "recovery/survey.h"

#include <array>

#include "dense/dense.h"
#include "dense/file/record.h"
#include "flac/reader.h"

namespace mochi::recovery {

const Host& host_by_content(Input& file) {
  const bool is_dense = dense::is_dense(peek_at(file, 0, dense::kSignature.size())) ||
                        (!flac::is_flac(file) && dense::ends_as_dense(file));
  return is_dense ? dense_host() : flac_host();
}

Survey::Survey(Input& file, Search search)
    : host(&host_by_content(file)), outline(host->outline(file)) {
  // A damaged piece breaks the chain of .mochi's records, though readers step over it.
  if (outline.is_whole || (search == Search::kCarriers && host != &dense_host())) {
    found = find_pieces(file, outline.searched);
    return;
  }
  found = find_pieces(file, std::array{Extent{0, size_of_file(file)}});
  if (found && !outline.audio && !outline.format) {
    host = found->label.container == Container::kMochi ? &dense_host() : &flac_host();
  }
}

}  // namespace mochi::recovery
