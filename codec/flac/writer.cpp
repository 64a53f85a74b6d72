#include "flac/writer.h"

#include <algorithm>

#include "base/pipeline.h"
#include "containers/envelope/envelope_blocks.h"
#include "flac/encode/block_splitter.h"
#include "flac/encode/encode_batch.h"
#include "flac/encode/seek_table.h"
#include "flac/id3_tags.h"
#include "flac/ogg.h"
#include "flac/syntax/channel_mask_tag.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {
namespace {

/// Samples of all channels in a batch: with its output, about what a second-level cache holds.
constexpr size_t kBatchSamples = size_t{128} << 10;
constexpr uint64_t kUsualPadding = 8192;

class NativePackager final : public Packager {
 public:
  explicit NativePackager(Sink& sink) : sink_(sink) {}

  void write_blocks(std::span<const Block> blocks) override {
    sink_.write(write_stream_header(blocks));
  }
  void write_frames(ByteView bytes, std::span<const FrameSpan> /*frames*/) override {
    sink_.write(bytes);
  }
  void finish() override {}
  bool rewrite_blocks(std::span<const Block> blocks) override {
    sink_.rewrite(0, write_stream_header(blocks));
    return true;
  }

 private:
  Sink& sink_;
};

std::vector<Block> blocks_for(const Description& description, const Settings& settings) {
  Metadata metadata = description.metadata;
  tag_channel_mask(metadata, description.format);
  std::vector<Block> blocks;
  append_metadata(blocks, metadata);
  if (settings.stores_plain_envelope || !containers::has_plain_envelope(description)) {
    for (Block& block : containers::envelope_to_blocks(description)) {
      blocks.push_back(std::move(block));
    }
  }
  return blocks;
}

/// Pads the blocks to just `size` bytes, if that is possible.
bool pad_to(std::vector<Block>& blocks, size_t size) {
  const size_t used = size_of(blocks);
  if (used == size) return true;
  if (used + kBlockHeaderBytes > size || size - used - kBlockHeaderBytes > kMaxBlockBytes) {
    return false;
  }
  blocks.push_back({BlockType::kPadding, Bytes(size - used - kBlockHeaderBytes)});
  return true;
}

class Writer final : public AudioWriter {
 public:
  Writer(Sink& sink, const Description& description, const Settings& settings,
         StreamContext& context)
      : settings_(settings),
        context_(context),
        can_rewrite_(sink.can_rewrite()),
        announced_frames_(description.frames),
        info_{.min_block_size =
                  settings.variable_blocks ? BlockSplitter::kSmallest : settings.block_size,
              .max_block_size = settings.block_size,
              .format = description.format,
              .samples = (settings.trusts_claimed_length ? description.expected_frames()
                                                         : description.frames)
                             .value_or(0)},
        seek_table_(can_rewrite_ && !settings.ogg_serial ? settings.seek_plan : SeekPlan{},
                    description.format.rate, description.expected_frames()),
        kept_(blocks_for(description, settings)),
        packager_(settings.ogg_serial ? make_ogg_packager(sink, *settings.ogg_serial)
                                      : std::make_unique<NativePackager>(sink)),
        batcher_(preferred_frames() * description.format.frame_bytes()),
        pipeline_(context.pool) {
    if (settings.md5 && can_rewrite_) md5_.emplace(context.md5);
    std::vector<Block> blocks = header_with(kept_);
    // Room for tags should not outweigh a short clip. A pipe may yet bring chunks that need it.
    const uint64_t audio_bytes =
        description.frames.value_or(UINT32_MAX) * info_.format.frame_bytes();
    const uint64_t padding = settings.padding.value_or(std::min(audio_bytes / 1024, kUsualPadding));
    if (padding > 0) blocks.push_back({BlockType::kPadding, Bytes(padding)});
    header_size_ = size_of(blocks);
    packager_->write_blocks(blocks);
  }

  size_t preferred_frames() const override {
    const size_t blocks = kBatchSamples / info_.format.channels / settings_.block_size;
    return std::max<size_t>(blocks, 1) * settings_.block_size;
  }

  void write(Pcm pcm) override {
    const auto encode = [&](kernels::Md5Rider* rider) {
      batcher_.add(pcm, [&](Pcm batch) { submit(std::move(batch), rider); });
    };
    // Hashed piece by piece, so that a clip shorter than a batch is hashed with others.
    md5_ ? md5_->add_during(pcm, encode) : encode(nullptr);
  }

  void finish(const Description& whole) override {
    if (Pcm rest = batcher_.take_rest(); !rest.empty()) submit(std::move(rest), nullptr);
    while (!pipeline_.empty()) emit(pipeline_.pop());
    packager_->finish();

    if (can_rewrite_) {
      info_.samples = samples_written_;
      if (md5_) info_.md5 = md5_->finish();
      if (rewrite_header(blocks_for(whole, settings_))) return;
      rewrite_header(kept_);
    } else if (info_.samples != 0 && info_.samples != samples_written_) {
      throw Error(
          ErrorKind::kDamaged,
          "the audio is not as long as was announced, and a header in a pipe cannot be corrected");
    }
    Description as_announced = whole;  // Kept chunks restore with or without a length.
    as_announced.frames = announced_frames_;
    if (blocks_for(as_announced, settings_) != kept_) {
      context_.note(
          "what followed the audio in the pipe could not be kept, so decoding will not give an "
          "exact copy");
    }
  }

 private:
  void submit(Pcm batch, kernels::Md5Rider* rider) {
    const size_t samples = batch.size() / info_.format.frame_bytes();
    pipeline_.push({&info_.format, &settings_, samples_taken_, std::move(batch), rider});
    samples_taken_ += samples;
    while (pipeline_.full()) emit(pipeline_.pop());
  }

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

  std::vector<Block> header_with(const std::vector<Block>& rest) const {
    std::vector<Block> blocks = {to_block(info_)};
    if (!seek_table_.empty()) blocks.push_back(seek_table_.to_block());
    blocks.insert(blocks.end(), rest.begin(), rest.end());
    return blocks;
  }

  bool rewrite_header(const std::vector<Block>& rest) {
    std::vector<Block> blocks = header_with(rest);
    return pad_to(blocks, header_size_) && packager_->rewrite_blocks(blocks);
  }

  const Settings settings_;
  StreamContext& context_;
  const bool can_rewrite_;
  const std::optional<uint64_t> announced_frames_;
  StreamInfo info_;
  SeekTable seek_table_;
  const std::vector<Block> kept_;
  size_t header_size_ = 0;
  std::unique_ptr<Packager> packager_;
  std::optional<Md5> md5_;
  Batcher batcher_;
  uint64_t samples_taken_ = 0;
  uint64_t samples_written_ = 0;
  uint64_t frame_bytes_ = 0;
  Pipeline<EncodeBatch> pipeline_;
};

}  // namespace

std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                         const Settings& settings, StreamContext& context) {
  validate(settings, description.format);
  return std::make_unique<Writer>(sink, description, settings, context);
}

void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata) {
  sink.write(input.read(size_of_id3v2_tags(input)));
  if (!starts_with(input.peek(kSignature.size()), kSignature)) {
    throw Error(ErrorKind::kUnsupported,
                "only a native FLAC file with a header can be tagged; encode it again");
  }
  StreamHeader old;
  read_stream_header(input, old);

  std::vector<Block> blocks = {to_block(old.info)};
  if (old.seek_table) blocks.push_back(*old.seek_table);
  append_metadata(blocks, metadata, old.vendor);
  if (old.padding > 0) {
    blocks.push_back({BlockType::kPadding, Bytes(std::min(old.padding, kMaxBlockBytes))});
  }
  sink.write(write_stream_header(blocks));

  copy_rest(input, sink);
}

}  // namespace mochi::flac
