#include "api/engine/edit.h"

#include <algorithm>
#include <utility>

namespace mochi {
namespace {

const Codec& compressed_codec_of(Input& file, const StreamContext& context) {
  StreamContext quiet = context;
  quiet.note = [](NoteCode /*code*/, const std::string& /*text*/) {};
  file.seek(0);
  const std::unique_ptr<AudioReader> reader = open_audio(file, quiet);
  require_compressed(*reader);
  return format_of(reader->container()).codec;
}

bool has_pictures(const Metadata& metadata) {
  return std::ranges::count(metadata.blocks, BlockType::kPicture, &Block::type) > 0;
}

/// A reader fills in from ID3 the keys that a file lacks, and the pictures if it has none.
void note_what_id3_supplies(const Metadata& own, const Metadata& in_id3, StreamContext& context) {
  constexpr size_t kLongestList = 200;
  std::string names = has_pictures(in_id3) && !has_pictures(own) ? "a picture" : "";
  for (const auto& [key, values] : values_by_key(in_id3.tags)) {
    if (names.size() < kLongestList && !find_tag(own, key)) {
      names += (names.empty() ? "" : ", ") + key;
    }
  }
  if (names.empty()) return;
  context.note(NoteCode::kAdvice, "its ID3 tag is not edited, and still supplies " + names +
                                      "; encode it again to move those into its own tags");
}

}  // namespace

Edit::Edit(Input& file, const MetadataEdit& edit, StreamContext& context)
    : file_(file), codec_(compressed_codec_of(file, context)) {
  file.seek(0);
  StoredMetadata stored = codec_.stored_metadata(file, context);
  metadata_ = std::move(stored.own);
  changes_metadata_ = edit.apply(metadata_);
  note_what_id3_supplies(metadata_, stored.in_id3, context);
}

void Edit::write(Sink& sink, HeaderEdit further) const {
  further.metadata = metadata_;
  file_.seek(0);
  codec_.copy_with_edit(file_, sink, further);
}

std::optional<HeaderPatch> Edit::patch() const {
  file_.seek(0);
  return codec_.header_patch ? codec_.header_patch(file_, metadata_) : std::nullopt;
}

}  // namespace mochi
