#include "recovery/file_scan.h"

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

FileScan::FileScan(Input& file, Search search)
    : host(&host_by_content(file)), structure(host->read_structure(file)) {
  // A damaged packet breaks the chain of .mochi's records, though readers step over it.
  if (structure.is_whole || (search == Search::kCarriers && host != &dense_host())) {
    found = find_packets(file, structure.searched);
    return;
  }
  found = find_packets(file, std::array{Extent{0, size_of_file(file)}});
  if (found && !structure.audio && !structure.format) {
    host = found->label.container == Container::kMochi ? &dense_host() : &flac_host();
  }
}

}  // namespace mochi::recovery
