// Editing a chain in memory: its iterators, and the tidying of its padding.
#include <iterator>
#include <utility>

#include "libflac/metadata/chain.h"

using namespace mochi;
using namespace mochi::libflac;

struct FLAC__Metadata_Iterator {
  FLAC__Metadata_Chain* chain = nullptr;
  std::list<Object>::iterator here{};

  bool is_at_first() const { return here == chain->blocks.begin(); }

  /// Takes over `block` only if it returns true.
  bool insert(std::list<Object>::iterator before, FLAC__StreamMetadata* block) {
    if (block->type == FLAC__METADATA_TYPE_STREAMINFO) return false;
    return succeeds([&] {
      here = chain->blocks.emplace(before, block);
      chain->mark_last();
    });
  }
};

void FLAC__metadata_chain_merge_padding(FLAC__Metadata_Chain* chain) {
  // `unique` drops the second of each pair for which this holds.
  chain->blocks.unique([](const Object& kept, const Object& next) {
    const bool joins = kept->type == FLAC__METADATA_TYPE_PADDING && next->type == kept->type;
    if (joins) kept->length += flac::kBlockHeaderBytes + next->length;
    return joins;
  });
  chain->mark_last();
}

void FLAC__metadata_chain_sort_padding(FLAC__Metadata_Chain* chain) {
  chain->blocks.sort([](const Object& one, const Object& other) {
    return one->type != FLAC__METADATA_TYPE_PADDING && other->type == FLAC__METADATA_TYPE_PADDING;
  });
  FLAC__metadata_chain_merge_padding(chain);
}

FLAC__Metadata_Iterator* FLAC__metadata_iterator_new() {
  return guard([] { return new FLAC__Metadata_Iterator; });
}

void FLAC__metadata_iterator_delete(FLAC__Metadata_Iterator* iterator) { delete iterator; }

void FLAC__metadata_iterator_init(FLAC__Metadata_Iterator* iterator, FLAC__Metadata_Chain* chain) {
  *iterator = {chain, chain->blocks.begin()};
}

FLAC__bool FLAC__metadata_iterator_next(FLAC__Metadata_Iterator* iterator) {
  if (iterator->chain == nullptr || iterator->chain->blocks.empty() ||
      std::next(iterator->here) == iterator->chain->blocks.end()) {
    return false;
  }
  ++iterator->here;
  return true;
}

FLAC__bool FLAC__metadata_iterator_prev(FLAC__Metadata_Iterator* iterator) {
  if (iterator->chain == nullptr || iterator->is_at_first()) return false;
  --iterator->here;
  return true;
}

FLAC__MetadataType FLAC__metadata_iterator_get_block_type(const FLAC__Metadata_Iterator* iterator) {
  return (*iterator->here)->type;
}

FLAC__StreamMetadata* FLAC__metadata_iterator_get_block(FLAC__Metadata_Iterator* iterator) {
  return iterator->chain->blocks.empty() ? nullptr : iterator->here->get();
}

FLAC__bool FLAC__metadata_iterator_set_block(FLAC__Metadata_Iterator* iterator,
                                             FLAC__StreamMetadata* block) {
  return FLAC__metadata_iterator_delete_block(iterator, false) &&
         FLAC__metadata_iterator_insert_block_after(iterator, block);
}

FLAC__bool FLAC__metadata_iterator_delete_block(FLAC__Metadata_Iterator* iterator,
                                                FLAC__bool replace_with_padding) {
  if (iterator->is_at_first()) return false;
  const auto deleted = iterator->here--;
  if (replace_with_padding) {
    turn_into_padding(**deleted);
  } else {
    iterator->chain->blocks.erase(deleted);
    iterator->chain->mark_last();
  }
  return true;
}

FLAC__bool FLAC__metadata_iterator_insert_block_before(FLAC__Metadata_Iterator* iterator,
                                                       FLAC__StreamMetadata* block) {
  return !iterator->is_at_first() && iterator->insert(iterator->here, block);
}

FLAC__bool FLAC__metadata_iterator_insert_block_after(FLAC__Metadata_Iterator* iterator,
                                                      FLAC__StreamMetadata* block) {
  return iterator->insert(std::next(iterator->here), block);
}
