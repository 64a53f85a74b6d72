#include "flac/writer.h"

#include <xxhash.h>

#include <algorithm>
#include <utility>

#include "containers/envelope/envelope_blocks.h"
#include "containers/envelope/foreign_blocks.h"
#include "flac/encode/batch_scheduler.h"
#include "flac/encode/block_splitter.h"
#include "flac/encode/packager.h"
#include "flac/encode/seek_table.h"
#include "flac/ogg.h"
#include "flac/syntax/channel_mask_tag.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {
namespace {

/// Room for tags should not outweigh a short clip. A pipe may yet bring chunks that need it.
size_t default_padding(const Description& description) {
  if (description.padding) return *description.padding;
  constexpr uint64_t kUsualPadding = 8192;
  constexpr uint64_t kAudioPerPaddingByte = 1024;
  const uint64_t audio_bytes =
      description.frames.value_or(UINT32_MAX) * description.format.frame_bytes();
  return std::min(audio_bytes / kAudioPerPaddingByte, kUsualPadding);
}

/// The blocks that do not depend on the frames: the tags, pictures and the like, and kept chunks.
BlockList metadata_blocks(const Description& description, const Settings& settings) {
  Metadata comment = {.tags = description.metadata.tags, .blocks = {}};
  tag_channel_mask(comment, description.format);
  BlockList blocks = {Block{BlockType::kVorbisComment, write_vorbis_comment(comment.tags)}};
  blocks.insert(blocks.end(), description.metadata.blocks.begin(),
                description.metadata.blocks.end());
  if (!settings.stores_plain_envelope && containers::has_plain_envelope(description)) return blocks;
  std::vector<Block> chunks = containers::envelope_to_blocks(description);
  if (!settings.adds_chunk_checksums && !chunks.empty() &&
      containers::is_foreign_block(chunks[0])) {
    chunks.pop_back();  // The checksums come last.
  }
  blocks.insert(blocks.end(), chunks.begin(), chunks.end());
  return blocks;
}

/// Tells two lists apart without keeping either, as kept chunks may be very large.
uint64_t hash_of(const BlockList& blocks) {
  uint64_t hash = 0;
  for (const Block& block : blocks) {
    hash = XXH3_64bits_withSeed(block.body.data(), block.body.size(),
                                hash + static_cast<uint8_t>(block.type));
  }
  return hash;
}

StreamInfo announce(const Description& description, const Settings& settings) {
  const std::optional<uint64_t> samples =
      settings.trusts_claimed_length ? description.expected_frames() : description.frames;
  return {
      .min_block_size = settings.variable_blocks ? BlockSplitter::kSmallest : settings.block_size,
      .max_block_size = settings.block_size,
      .format = description.format,
      .samples = samples.value_or(0)};
}

/// The header is valid from the start, so a file whose writer dies plays up to its last frame.
class Writer final : public AudioWriter {
 public:
  Writer(Sink& sink, const Description& description, const Settings& settings,
         StreamContext& context)
      : settings_(settings),
        context_(context),
        can_rewrite_(sink.can_rewrite()),
        announced_frames_(description.frames),
        info_(announce(description, settings)),
        seek_table_(can_rewrite_ && !settings.is_ogg ? settings.seek_plan : SeekPlan{},
                    description),
        packager_(settings.is_ogg ? make_ogg_packager(sink, settings.ogg_serial, context.is_live)
                                  : make_native_packager(sink)),
        scheduler_(info_.format, description.frames, settings_, settings.md5 && can_rewrite_,
                   context, [this](const EncodeBatch& batch) { emit(batch); }) {
    BlockList blocks = metadata_blocks(description, settings);
    metadata_hash_ = hash_of(blocks);
    const size_t padding = settings.padding.value_or(default_padding(description));
    if (padding > 0) blocks.push_back(padding_block(padding));
    metadata_room_ = size_of(blocks);
    const BlockList first = front();
    blocks.insert(blocks.begin(), first.begin(), first.end());
    packager_->write_header(blocks);
  }

  size_t preferred_frames() const override { return scheduler_.preferred_frames(); }
  void write(Pcm pcm) override { scheduler_.add(pcm); }

  void finish(const Description& whole) override {
    info_.md5 = scheduler_.finish();
    packager_->finish();
    if (can_rewrite_) {
      info_.samples = samples_written_;
      if (settings_.adapts_block_size) {
        info_.min_block_size = info_.max_block_size = scheduler_.block_size();
      }
      packager_->rewrite(0, front());
    } else if (info_.samples != 0 && info_.samples != samples_written_) {
      throw Error(
          ErrorKind::kDamaged,
          "the audio is not as long as was announced, and a header in a pipe cannot be corrected");
    }
    if (!update_metadata(whole) && !lacks_only_the_length(whole)) {
      context_.note(
          NoteCode::kLostOriginal,
          "what followed the audio in the pipe could not be kept, so decoding will not give an "
          "exact copy");
    }
  }

 private:
  void emit(const EncodeBatch& batch) {
    packager_->write_frames(batch.bytes, batch.frames);
    for (const FrameSpan& frame : batch.frames) {
      seek_table_.add_frame(samples_written_, frame.header.block_size, frame_bytes_ + frame.offset);
      info_.min_frame_size =
          samples_written_ == 0 ? frame.size : std::min(info_.min_frame_size, frame.size);
      info_.max_frame_size = std::max(info_.max_frame_size, frame.size);
      samples_written_ += frame.header.block_size;
    }
    frame_bytes_ += batch.bytes.size();
  }

  /// The blocks that depend on the frames. They come first.
  BlockList front() const {
    BlockList blocks = {to_block(info_)};
    if (!seek_table_.empty()) blocks.emplace_back(seek_table_.to_block());
    return blocks;
  }

  /// Returns whether the header now has all of `whole`'s metadata.
  bool update_metadata(const Description& whole) {
    BlockList blocks = metadata_blocks(whole, settings_);
    return hash_of(blocks) == metadata_hash_ ||
           (can_rewrite_ && fit_by_padding(blocks, metadata_room_) &&
            packager_->rewrite(front().size(), blocks));
  }

  /// Kept chunks restore with or without a length.
  bool lacks_only_the_length(Description whole) const {
    whole.frames = announced_frames_;
    return hash_of(metadata_blocks(whole, settings_)) == metadata_hash_;
  }

  const Settings settings_;
  StreamContext& context_;
  const bool can_rewrite_;
  const std::optional<uint64_t> announced_frames_;
  StreamInfo info_;
  SeekTable seek_table_;
  const std::unique_ptr<Packager> packager_;
  uint64_t metadata_hash_ = 0;  // Of the blocks that were written, without their padding.
  size_t metadata_room_ = 0;    // Their size, with it.
  uint64_t samples_written_ = 0;
  uint64_t frame_bytes_ = 0;
  BatchScheduler scheduler_;
};

}  // namespace

std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                         const Settings& settings, StreamContext& context) {
  validate(settings, description.format);
  Settings fitted = context.is_live ? for_live_input(settings, description.format) : settings;
  fitted.adapts_block_size &= sink.can_rewrite() && !context.is_live && !settings.variable_blocks;
  return std::make_unique<Writer>(sink, description, fitted, context);
}

}  // namespace mochi::flac
