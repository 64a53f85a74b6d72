#include "decoder_client.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

template <class T>
ByteView raw(const T* items, size_t count) {
  return {reinterpret_cast<const uint8_t*>(items), count * sizeof(T)};
}

struct StreamRecipe {
  AudioFormat format;
  uint32_t block_size;
  bool is_ogg;
  Bytes pcm{};
};

/// The real library writes the streams, so that a change to mochi's encoder does not draw other
/// cases, among which a rare one would meet a fault of libFLAC's.
Bytes encode_with_libflac(Trial& draws, const StreamRecipe& recipe) {
  Trial trial(*Library::real(draws.version), draws.version, draws.below(1'000'000), draws.sandbox);
  const AudioFormat& format = recipe.format;
  FLAC__StreamEncoder* const encoder = CALL(stream_encoder_new);
  CALL(stream_encoder_set_streamable_subset, encoder, false);
  CALL(stream_encoder_set_channels, encoder, format.channels);
  CALL(stream_encoder_set_bits_per_sample, encoder, format.bits);
  CALL(stream_encoder_set_sample_rate, encoder, format.rate);
  CALL(stream_encoder_set_compression_level, encoder, trial.one_of({0, 2, 5}));
  if (trial.one_in(4)) CALL(stream_encoder_set_max_lpc_order, encoder, 32);
  CALL(stream_encoder_set_blocksize, encoder, recipe.block_size);
  CALL(stream_encoder_set_ogg_serial_number, encoder, 1 + trial.below(1'000'000));

  std::array<FLAC__StreamMetadata, 3> blocks{};
  std::array<FLAC__StreamMetadata_SeekPoint, 3> points = {{{0, 0, 0}, {500, 0, 0}, {3000, 0, 0}}};
  blocks[0].type = FLAC__METADATA_TYPE_PADDING;
  blocks[0].length = trial.below(30);
  blocks[1].type = FLAC__METADATA_TYPE_APPLICATION;
  blocks[1].length = 4;
  std::fill_n(blocks[1].data.application.id, 4, 'a' + trial.below(2));
  blocks[2].type = FLAC__METADATA_TYPE_SEEKTABLE;
  blocks[2].length = 3 * FLAC__STREAM_METADATA_SEEKPOINT_LENGTH;
  blocks[2].data.seek_table = {3, points.data()};
  std::array pointers = {&blocks[0], &blocks[1], &blocks[2]};
  CALL(stream_encoder_set_metadata, encoder, pointers.data(), 2 + trial.below(2));

  const auto init =
      recipe.is_ogg ? FUNCTION(stream_encoder_init_ogg_file) : FUNCTION(stream_encoder_init_file);
  REQUIRE(init(encoder, trial.path("made").c_str(), nullptr, nullptr) ==
          FLAC__STREAM_ENCODER_INIT_STATUS_OK);
  std::vector<int32_t> samples;
  for (size_t at = 0; at < recipe.pcm.size(); at += format.sample_bytes()) {
    samples.push_back(static_cast<int32_t>(
        codes::load_signed(&recipe.pcm[at], format.sample_bytes(), ByteOrder::kLittle)));
  }
  CALL(stream_encoder_process_interleaved, encoder, samples.data(),
       samples.size() / format.channels);
  REQUIRE(CALL(stream_encoder_finish, encoder));
  CALL(stream_encoder_delete, encoder);
  return trial.sandbox.get("made");
}

/// libFLAC reads these, but does not write them.
Bytes encode_variable_blocks(const StreamRecipe& recipe) {
  flac::Settings settings = flac::settings_for(0, recipe.format);
  settings.variable_blocks = true;
  settings.block_size = 512;
  return write_flac(recipe.pcm, recipe.format, settings);
}

}  // namespace

TrialStream random_stream(Trial& trial, bool is_ogg, bool may_vary_blocks) {
  StreamRecipe recipe = {
      .format = {trial.one_of({44100u, 8000u, 96001u}), trial.one_of<uint16_t>({1, 2, 2, 2, 3}),
                 trial.one_of<uint8_t>({8, 13, 16, 16, 24, 32})},
      .block_size = trial.one_of({40u, 96u, 192u}),
      .is_ogg = is_ogg};
  for (int part = 0; part < 3; ++part) {
    const Signal signal = kSignals[trial.below(std::size(kSignals))];
    const size_t length = 1 + trial.below(60 * recipe.block_size);
    append(recipe.pcm, make_pcm(signal, recipe.format, length, trial.below(99)));
  }
  const bool varies_blocks = may_vary_blocks && !is_ogg && trial.one_in(6);
  TrialStream stream = {
      varies_blocks ? encode_variable_blocks(recipe) : encode_with_libflac(trial, recipe), is_ogg,
      recipe.pcm.size() / recipe.format.frame_bytes()};
  if (is_ogg) return stream;
  stream.frame_offsets = Dissection(stream.bytes).offsets;
  if (trial.one_in(5)) std::fill(&stream.bytes[26], &stream.bytes[42], 0);  // No MD5.
  return stream;
}

DecoderClient::DecoderClient(Trial& its_trial, const TrialStream& stream)
    : trial(its_trial), decoder(CALL(stream_decoder_new)), stream_(stream) {}

DecoderClient::~DecoderClient() { CALL(stream_decoder_delete, decoder); }

void DecoderClient::set_random_filter() {
  const auto type = static_cast<FLAC__MetadataType>(trial.below(7));
  const Bytes id(4, 'a' + trial.below(2));
  switch (trial.below(7)) {
    case 0: CALL(stream_decoder_set_metadata_respond, decoder, type); break;
    case 1: CALL(stream_decoder_set_metadata_ignore, decoder, type); break;
    case 2: CALL(stream_decoder_set_metadata_respond_application, decoder, id.data()); break;
    case 3: CALL(stream_decoder_set_metadata_ignore_application, decoder, id.data()); break;
    case 4: CALL(stream_decoder_set_metadata_ignore_all, decoder); break;
    default: CALL(stream_decoder_set_metadata_respond_all, decoder);
  }
}

void DecoderClient::init_any_way() {
  const uint32_t way = trial.below(4);
  if (way < 2) return init_with_callbacks(way == 0 || trial.one_in(2));
  const std::string name = trial.put("a.flac", stream_.bytes);
  if (way == 2) {
    const auto init = stream_.is_ogg ? FUNCTION(stream_decoder_init_ogg_file)
                                     : FUNCTION(stream_decoder_init_file);
    trial.see("no file",
              init(decoder, trial.path("none").c_str(), write, take_metadata, take_error, this));
    trial.see("init", init(decoder, name.c_str(), write, take_metadata, take_error, this));
  } else {
    const auto init = stream_.is_ogg ? FUNCTION(stream_decoder_init_ogg_FILE)
                                     : FUNCTION(stream_decoder_init_FILE);
    trial.see("init", init(decoder, std::fopen(name.c_str(), "rb"), write, take_metadata,
                           take_error, this));
  }
}

void DecoderClient::init_with_callbacks(bool can_seek) {
  const FLAC__StreamDecoderSeekCallback seek = [](auto*, FLAC__uint64 to, void* data) {
    of(data).offset = std::min<size_t>(to, of(data).stream_.bytes.size());
    return FLAC__STREAM_DECODER_SEEK_STATUS_OK;
  };
  const auto tell = [](auto*, FLAC__uint64* at, void* data) {
    *at = of(data).offset;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
  };
  const auto length = [](auto*, FLAC__uint64* size, void* data) {
    *size = of(data).stream_.bytes.size();
    return FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
  };
  const auto eof = [](auto*, void* data) -> FLAC__bool {
    return of(data).offset == of(data).stream_.bytes.size();
  };
  const auto init = stream_.is_ogg ? FUNCTION(stream_decoder_init_ogg_stream)
                                   : FUNCTION(stream_decoder_init_stream);
  offset = 0;
  is_seekable = can_seek;
  trial.see("no eof", init(decoder, read, seek, tell, length, nullptr, write, take_metadata,
                           take_error, this));
  for (const char* time : {"init", "again"}) {
    trial.see(time, can_seek,
              init(decoder, read, can_seek ? seek : nullptr, tell, length, eof, write,
                   take_metadata, take_error, this));
  }
  trial.see("data", FUNCTION(stream_decoder_get_client_data)(decoder) == this);
}

void DecoderClient::see_last_frame() {
  if (last_frame_ == nullptr) return;
  trial.see("still there",
            raw(last_channels_[0], std::exchange(last_frame_, nullptr)->header.blocksize));
}

void DecoderClient::see_state() {
  const FLAC__StreamDecoderState state = FUNCTION(stream_decoder_get_state)(decoder);
  FLAC__uint64 position = 0;
  const bool is_placed = state <= FLAC__STREAM_DECODER_READ_FRAME && !has_seen_error_;
  if (is_placed) FUNCTION(stream_decoder_get_decode_position)(decoder, &position);
  trial.see("state", FUNCTION(stream_decoder_get_resolved_state_string)(decoder), "at", position,
            FUNCTION(stream_decoder_get_md5_checking)(decoder));
  if (is_placed) trial.see("total", FUNCTION(stream_decoder_get_total_samples)(decoder));
}

FLAC__StreamDecoderReadStatus DecoderClient::read(const FLAC__StreamDecoder*, FLAC__byte* into,
                                                  size_t* size, void* data) {
  DecoderClient& client = of(data);
  const Bytes& bytes = client.stream_.bytes;
  if (client.offset >= client.limit) return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
  *size = std::min({*size, client.piece, std::min(bytes.size(), client.limit) - client.offset});
  std::copy_n(bytes.data() + client.offset, *size, into);
  client.offset += *size;
  return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                   : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

FLAC__StreamDecoderWriteStatus DecoderClient::write(const FLAC__StreamDecoder* handle,
                                                    const FLAC__Frame* frame,
                                                    const FLAC__int32* const channels[],
                                                    void* data) {
  DecoderClient& client = of(data);
  Trial& trial = client.trial;
  const FLAC__FrameHeader& header = frame->header;
  client.has_seen_error_ = false;
  if (!client.sees_frames) return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  trial.see("frame", header.number.sample_number, header.blocksize, header.sample_rate,
            header.channels, header.channel_assignment, header.bits_per_sample, header.number_type,
            header.crc, frame->footer.crc);
  trial.see("getters", FUNCTION(stream_decoder_get_channels)(handle),
            FUNCTION(stream_decoder_get_channel_assignment)(handle),
            FUNCTION(stream_decoder_get_bits_per_sample)(handle),
            FUNCTION(stream_decoder_get_sample_rate)(handle),
            FUNCTION(stream_decoder_get_blocksize)(handle));
  client.see_state();
  client.last_frame_ = frame;
  client.last_channels_ = channels;
  for (uint32_t channel = 0; channel < header.channels; ++channel) {
    trial.see("samples", raw(channels[channel], header.blocksize));
    client.see_subframe(frame->subframes[channel], header.blocksize);
  }
  const bool aborts = client.frames_until_abort && (*client.frames_until_abort)-- == 0;
  return aborts ? FLAC__STREAM_DECODER_WRITE_STATUS_ABORT
                : FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

/// After a seek, `block_size` is only the part of the block that is given.
void DecoderClient::see_subframe(const FLAC__Subframe& subframe, uint32_t block_size) {
  const auto see_prediction = [&](const auto& predicted) {
    const FLAC__EntropyCodingMethod& method = predicted.entropy_coding_method;
    const auto& [order, contents] = method.data.partitioned_rice;
    trial.see("predicted", predicted.order, raw(predicted.warmup, predicted.order), method.type,
              order, raw(contents->parameters, size_t{1} << order),
              raw(contents->raw_bits, size_t{1} << order),
              raw(predicted.residual, block_size - std::min(block_size, predicted.order)));
  };
  trial.see("subframe", subframe.type, subframe.wasted_bits);
  const auto& data = subframe.data;
  switch (subframe.type) {
    case FLAC__SUBFRAME_TYPE_CONSTANT: return trial.see("constant", data.constant.value);
    case FLAC__SUBFRAME_TYPE_VERBATIM:
      return trial.see("verbatim",
                       data.verbatim.data_type == FLAC__VERBATIM_SUBFRAME_DATA_TYPE_INT64
                           ? raw(data.verbatim.data.int64, block_size)
                           : raw(data.verbatim.data.int32, block_size));
    case FLAC__SUBFRAME_TYPE_FIXED: return see_prediction(data.fixed);
    case FLAC__SUBFRAME_TYPE_LPC:
      see_prediction(data.lpc);
      trial.see("filter", data.lpc.qlp_coeff_precision, data.lpc.quantization_level,
                raw(data.lpc.qlp_coeff, data.lpc.order));
  }
}

void DecoderClient::take_metadata(const FLAC__StreamDecoder*, const FLAC__StreamMetadata* object,
                                  void* data) {
  of(data).trial.see("metadata", object);
  of(data).see_state();
}

void DecoderClient::take_error(const FLAC__StreamDecoder*, FLAC__StreamDecoderErrorStatus status,
                               void* data) {
  DecoderClient& client = of(data);
  Trial& trial = client.trial;
  if (std::exchange(client.has_seen_error_, true) && client.sees_only_first_errors) return;
  trial.see("error", status);
}

}  // namespace mochi::test
