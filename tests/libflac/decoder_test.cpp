// The stream decoder, on sound, damaged and cut streams.
#include <algorithm>
#include <array>
#include <cstdlib>

#include "decoder_client.h"
#include "support/catch.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

void set_up(DecoderClient& client) {
  Trial& trial = client.trial;
  CALL(stream_decoder_set_md5_checking, client.decoder, !trial.one_in(3));
  for (uint32_t more = trial.below(4); more > 0; --more) client.set_random_filter();
  client.piece = trial.one_of<size_t>({7, 1000, SIZE_MAX});
}

/// Where a flush leaves a decoder depends on how far it has read ahead, so a client moves too.
void seek_or_flush(DecoderClient& client, uint64_t sample) {
  Trial& trial = client.trial;
  trial.see("seek to", sample);
  const bool is_found = CALL(stream_decoder_seek_absolute, client.decoder, sample);
  if (!is_found &&
      CALL(stream_decoder_get_state, client.decoder) >= FLAC__STREAM_DECODER_SEEK_ERROR) {
    CALL(stream_decoder_flush, client.decoder);
    client.offset = 0;
    CALL(stream_decoder_reset, client.decoder);
  }
}

void make_random_call(DecoderClient& client, uint64_t samples) {
  Trial& trial = client.trial;
  FLAC__StreamDecoder* const decoder = client.decoder;
  switch (trial.below(12)) {
    case 0: CALL(stream_decoder_process_until_end_of_metadata, decoder); break;
    case 1: CALL(stream_decoder_process_until_end_of_stream, decoder); break;
    case 2: CALL(stream_decoder_skip_single_frame, decoder); break;
    case 3:
    case 4: seek_or_flush(client, trial.below(samples + samples / 8)); break;
    case 5:
      client.offset = 0;  // A client that cannot seek must see to this itself.
      CALL(stream_decoder_reset, decoder);
      break;
    case 6: client.set_random_filter(); break;
    default:
      for (uint32_t more = trial.one_of({1, 1, 25}); more > 0; --more) {
        CALL(stream_decoder_process_single, decoder);
      }
  }
  client.see_state();
}

void decode_to_the_end(DecoderClient& client) {
  Trial& trial = client.trial;
  for (int tries = 0; tries < 3; ++tries) {
    CALL(stream_decoder_process_until_end_of_stream, client.decoder);
    client.see_state();
  }
  CALL(stream_decoder_finish, client.decoder);
}

TEST_CASE("decoder: any calls on a sound stream") {
  compare(60, [](Trial& trial) {
    TrialStream stream = random_stream(trial, trial.one_in(3), /*may_vary_blocks=*/true);
    if (!stream.is_ogg && trial.one_in(5)) {
      std::fill(&stream.bytes[22], &stream.bytes[26], 0);  // No length.
    }
    DecoderClient client(trial, stream);
    for (int round = 0; round < 2; ++round) {
      CALL(stream_decoder_process_single, client.decoder);
      set_up(client);
      client.frames_until_abort = trial.one_in(4) ? std::optional(trial.below(60)) : std::nullopt;
      client.init_any_way();
      CALL(stream_decoder_set_md5_checking, client.decoder, true);
      for (uint32_t more = trial.below(12); more > 0; --more) {
        make_random_call(client, stream.samples);
      }
      if (trial.one_in(2)) CALL(stream_decoder_process_until_end_of_stream, client.decoder);
      CALL(stream_decoder_finish, client.decoder);
      client.see_state();
    }
  });
}

TEST_CASE("decoder: frames that are damaged, missing, repeated or cut") {
  compare(120, [](Trial& trial) {
    TrialStream stream = random_stream(trial, false);
    Bytes& bytes = stream.bytes;
    const std::vector<size_t>& offsets = stream.frame_offsets;
    const auto any_frame = [&] {
      return static_cast<ptrdiff_t>(offsets[trial.below(offsets.size())]);
    };
    const ptrdiff_t frame = any_frame();
    const ptrdiff_t other = any_frame();
    const ptrdiff_t at =
        frame + trial.below(std::min<size_t>(bytes.size() - frame, trial.one_of({12, 400})));
    const uint32_t kind = trial.below(8);
    trial.see("damage", kind, frame, at);
    switch (kind) {
      case 0:
        bytes.erase(bytes.begin() + std::min(frame, other), bytes.begin() + std::max(frame, other));
        break;
      case 1: append(bytes, Bytes(bytes.begin() + frame, bytes.end())); break;
      case 2: bytes.resize(at); break;
      case 3: bytes.erase(bytes.begin(), bytes.begin() + (trial.one_in(2) ? frame : at)); break;
      case 4: append(bytes, "TAG" + std::string(125, ' ')); break;
      default: bytes[at] ^= 1 << trial.below(8);
    }
    DecoderClient client(trial, stream);
    client.sees_only_first_errors = true;
    set_up(client);
    // In a pipe, libFLAC can go back over a faulty frame only if that is still in its buffer.
    client.init_with_callbacks(/*can_seek=*/kind > 1 || trial.one_in(2));
    decode_to_the_end(client);
  });
}

TEST_CASE("decoder: a seek beside damage") {
  compare(30, [](Trial& trial) {
    TrialStream stream = random_stream(trial, false);
    stream.bytes[stream.frame_offsets[stream.frame_offsets.size() / 2] + 4] ^= 1;
    DecoderClient client(trial, stream);
    client.sees_only_first_errors = true;
    client.init_with_callbacks(true);
    seek_or_flush(client, trial.below(stream.samples));
    decode_to_the_end(client);
  });
}

TEST_CASE("decoder: what precedes the signature, and damaged metadata") {
  compare(100, [](Trial& trial) {
    TrialStream stream = random_stream(trial, false);
    Bytes& bytes = stream.bytes;
    const size_t at = trial.below(stream.frame_offsets[0]);
    const uint32_t kind = trial.below(4);
    trial.see("damage", kind, at);
    if (kind == 0) {
      const std::string front = trial.one_of<std::string>(
          {{"ID3\3\0\0\0\0\0\2ab", 12}, {"ID3\3\0\0\0\0\0\2abcd", 14}, "junk", "fLI"});
      bytes.insert(bytes.begin(), front.begin(), front.end());
    } else if (kind == 1) {
      bytes.resize(at % 64);  // Within the blocks that are always read.
    } else {
      bytes[at] ^= 1 << trial.below(8);
    }
    DecoderClient client(trial, stream);
    client.sees_only_first_errors = true;
    set_up(client);
    client.init_any_way();
    CALL(stream_decoder_process_until_end_of_metadata, client.decoder);
    if (CALL(stream_decoder_get_state, client.decoder) != FLAC__STREAM_DECODER_READ_METADATA) {
      decode_to_the_end(client);
    }
  });
}

TEST_CASE("decoder: a client that hands over one frame at a time, and flushes to move") {
  compare(15, [](Trial& trial) {
    const TrialStream stream = random_stream(trial, false);
    std::vector<size_t> offsets = stream.frame_offsets;
    offsets.push_back(stream.bytes.size());
    DecoderClient client(trial, stream);
    client.limit = offsets[0];
    client.init_with_callbacks(false);
    CALL(stream_decoder_process_until_end_of_metadata, client.decoder);
    for (size_t frame = 0; frame + 1 < offsets.size(); ++frame) {
      if (trial.one_in(30)) {
        CALL(stream_decoder_flush, client.decoder);
        frame += trial.below(offsets.size() - 1 - frame);
        client.offset = offsets[frame];
      }
      client.limit = offsets[frame + 1] - (trial.one_in(80) ? 3 : 0);
      CALL(stream_decoder_process_single, client.decoder);
      client.see_last_frame();
      client.see_state();
    }
  });
}

TEST_CASE("decoder: Ogg that is damaged, cut, or holds two streams") {
  compare(40, [](Trial& trial) {
    TrialStream stream = random_stream(trial, true);
    const Bytes second = random_stream(trial, true).bytes;
    Bytes& bytes = stream.bytes;
    const size_t at = bytes.size() - 1 - trial.below(bytes.size() / 2);
    DecoderClient client(trial, stream);
    const uint32_t kind = trial.below(4);
    trial.see("damage", kind, at);
    if (kind == 0) bytes[at] ^= 1;
    if (kind == 1) bytes.resize(at);
    if (kind >= 2) append(bytes, second);
    if (kind == 3) {
      const auto serial =
          static_cast<long>(codes::load_unsigned(&second[14], 4, ByteOrder::kLittle));
      CALL(stream_decoder_set_ogg_serial_number, client.decoder, serial);
    }
    set_up(client);
    client.init_any_way();
    decode_to_the_end(client);
  });
}

void see_link_lengths(DecoderClient& client) {
  Trial& trial = client.trial;
  FLAC__uint64* lengths = nullptr;
  const int32_t count = CALL(stream_decoder_get_link_lengths, client.decoder, &lengths);
  for (int32_t link = 0; link < count; ++link) trial.see("link", lengths[link]);
  std::free(lengths);
}

TEST_CASE("decoder: chained Ogg") {
  const auto scenario = [](Trial& trial) {
    TrialStream chain = random_stream(trial, true);
    for (uint32_t more = trial.below(3); more > 0; --more) {
      append(chain.bytes, random_stream(trial, true).bytes);
    }
    DecoderClient client(trial, chain);
    FLAC__StreamDecoder* const decoder = client.decoder;
    CALL(stream_decoder_set_decode_chained_stream, decoder, true);
    CALL(stream_decoder_get_decode_chained_stream, decoder);
    set_up(client);
    client.init_any_way();
    see_link_lengths(client);
    CALL(stream_decoder_process_until_end_of_metadata, decoder);
    bool has_skipped = false;
    for (uint32_t more = trial.below(6); more > 0; --more) {
      if (trial.one_in(2)) {
        CALL(stream_decoder_process_until_end_of_link, decoder);
        CALL(stream_decoder_finish_link, decoder);
      } else if (!client.is_seekable && trial.one_in(2)) {
        has_skipped |= CALL(stream_decoder_skip_single_link, decoder) != 0;
      } else {
        CALL(stream_decoder_process_single, decoder);
      }
      client.see_state();
    }
    CALL(stream_decoder_process_until_end_of_stream, decoder);
    if (!has_skipped) {
      see_link_lengths(client);  // libFLAC does not count a last link that it skips.
    }
    CALL(stream_decoder_finish, decoder);
  };
  compare(40, scenario, 14);
}

// libFLAC often fails to seek among short links, so it is given the link alone to seek in.
TEST_CASE("decoder: a seek in a chain gives what a seek in its link does") {
  const auto scenario = [](Trial& trial) {
    const std::array links = {random_stream(trial, true), random_stream(trial, true),
                              random_stream(trial, true)};
    const size_t wanted = trial.below(links.size());
    uint64_t sample = trial.below(links[wanted].samples);
    TrialStream stream = links[wanted];
    const bool is_stand_in = &trial.library == &Library::stand_in(trial.version);
    const uint64_t elsewhere = trial.below(links[0].samples + links[1].samples + links[2].samples);
    if (is_stand_in) {
      stream.bytes.clear();
      for (const TrialStream& link : links) append(stream.bytes, link.bytes);
      for (size_t before = 0; before < wanted; ++before) sample += links[before].samples;
    }
    DecoderClient client(trial, stream);
    CALL(stream_decoder_set_decode_chained_stream, client.decoder, is_stand_in);
    CALL(stream_decoder_set_metadata_ignore_all, client.decoder);
    client.init_with_callbacks(true);
    CALL(stream_decoder_process_until_end_of_metadata, client.decoder);
    client.sees_frames = false;
    if (is_stand_in) CHECK(FUNCTION(stream_decoder_seek_absolute)(client.decoder, elsewhere));
    client.sees_frames = true;
    CALL(stream_decoder_seek_absolute, client.decoder, sample);
    CALL(stream_decoder_process_until_end_of_link, client.decoder);
  };
  compare(20, scenario, 14);
}

TEST_CASE("decoder: the length is found at the end of the stream") {
  const auto scenario = [](Trial& trial) {
    TrialStream stream = random_stream(trial, trial.one_in(2));
    DecoderClient client(trial, stream);
    if (stream.is_ogg && trial.one_in(2)) {
      const TrialStream link = random_stream(trial, true);
      append(stream.bytes, link.bytes);
      stream.samples += link.samples;
      CALL(stream_decoder_set_decode_chained_stream, client.decoder, true);
    }
    client.init_any_way();
    // libFLAC gives up on some short Ogg files, so the stand-in is held to the true length instead.
    const uint64_t total = FUNCTION(stream_decoder_find_total_samples)(client.decoder);
    if (&trial.library == &Library::stand_in(trial.version)) {
      CHECK(total == (client.is_seekable ? stream.samples : 0));
    }
    see_link_lengths(client);
  };
  compare(20, scenario, 14);
}

}  // namespace
}  // namespace mochi::test
