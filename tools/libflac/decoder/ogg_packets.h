#pragma once

#include <optional>
#include <vector>

#include "base/extent.h"
#include "base/input.h"
#include "extras/ogg/pages.h"
#include "libflac/decoder/client.h"

namespace mochi::libflac {

/// The packets of one Ogg stream, end to end, which makes a native stream. Unlike mochi's own
/// reader, and like libFLAC, it passes over other streams and damaged pages without a word.
class OggPackets final : public Source {
 public:
  /// Without a `serial` it takes the first stream. With `follows_chain` it goes on to further ones.
  OggPackets(ClientSource& client, std::optional<int> serial, bool follows_chain);
  OggPackets(const OggPackets&) = delete;
  ~OggPackets() override;

  size_t read(std::span<uint8_t> into) override;
  /// As ClientSource::ending.
  FLAC__StreamDecoderState ending() const { return ending_.value_or(client_.ending()); }

  /// Forgets all that was read ahead, as the client may have moved.
  void flush();
  /// After FLAC__STREAM_DECODER_END_OF_LINK.
  void start_next_link();
  /// Goes on at the page at `offset`, which is in the link `number`. If `serial` is none, it is
  /// that link's first page.
  void go_to(uint64_t offset, size_t number, std::optional<int> serial);
  /// The client has gone back to the start of the file.
  void restart();

  std::optional<int> serial() const { return serial_; }
  size_t link_number() const { return link_number_; }
  /// The last granule position of each link, once all have been read through.
  const std::vector<uint64_t>* link_lengths() const { return has_all_ ? &lengths_ : nullptr; }

 private:
  bool next_packet();
  bool next_page();
  void take(flac::OggPage page);
  void select(std::optional<int> serial);

  ClientSource& client_;
  const std::optional<int> chosen_serial_;
  const bool follows_chain_;
  Input file_;
  flac::PageReader pages_;
  ogg_stream_state stream_{};
  ByteView packet_;  // What is left of it.

  std::optional<int> serial_;
  bool is_past_first_pages_ = false;
  bool has_last_page_ = false;
  std::optional<flac::OggPage> next_links_page_;
  std::optional<FLAC__StreamDecoderState> ending_;  // Where it is not the client's.

  size_t link_number_ = 0;
  std::vector<uint64_t> lengths_;
  bool has_all_ = false;
};

/// A link of a chain, as a pass over all the pages of a file finds it.
struct OggLink {
  Extent pages;
  std::optional<int> serial{};  ///< Of its FLAC stream.
  uint64_t samples = 0;
};

std::vector<OggLink> index_links(Input& file);

}  // namespace mochi::libflac
