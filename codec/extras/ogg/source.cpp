// Taking FLAC out of Ogg pages.
#include <algorithm>
#include <utility>

#include "extras/ogg/page_search.h"
#include "extras/ogg/pages.h"
#include "flac/ogg.h"

namespace mochi::flac {
namespace {

/// FLAC's packets, end to end, are the native stream, so the pages' bodies need no more parsing.
class PageSource final : public OggSource {
 public:
  PageSource(Input& file, StreamContext& context)
      : file_(file), context_(context), pages_(file, file.position()) {
    link_.offset = file.position();
  }

  size_t read(std::span<uint8_t> into) override {
    while (body_.empty() && advance()) {
    }
    const size_t count = std::min(into.size(), body_.size());
    std::copy_n(body_.data(), count, into.data());
    body_ = body_.subspan(count);
    return count;
  }

  bool next_link() override {
    while (advance()) {
    }
    body_ = {};
    end_of_passed_link_ = link_.granule;
    if (!next_links_page_) return false;
    link_ = {.offset = next_links_page_->offset};
    take(*std::exchange(next_links_page_, std::nullopt));
    return true;
  }

  uint64_t end_of_passed_link() const override { return end_of_passed_link_; }
  bool has_leftovers() const override { return has_leftovers_; }
  uint64_t link_offset() const override { return link_.offset; }
  void set_link_end(uint64_t offset) override { link_.end = offset; }

  void go_to_link(uint64_t offset) override {
    link_ = {.offset = offset};
    go_to_page(offset);
  }

  std::unique_ptr<FrameLocator> make_locator(Input& link, const AudioFormat& format) override {
    std::optional<Extent> audio;
    const uint64_t start = link.position();
    // The next page is not read yet, so that damage in it does not hide a sound header.
    const FirstAudioPage first =
        link_.audio.value_or(FirstAudioPage{pages_.position(), link_.bytes_taken});
    // The mapping has the first frame start a page. Where it does not, there is no way back to it.
    if (file_.size() && first.header_bytes == start) {
      audio = Extent::between(first.offset, std::min(link_.end, *file_.size()));
    }
    const auto go_to_frame = [this, &link, start, audio](uint64_t offset) {
      go_to_page(offset);
      link.resume_at(start + offset - audio.value_or(Extent()).offset);
    };
    return std::make_unique<PageLocator>(file_, audio, link_.serial.value_or(0), format,
                                         go_to_frame);
  }

  std::optional<uint64_t> end_of_sole_link() override {
    return last_granule_of_sole_stream(file_, link_.offset);
  }

 private:
  struct FirstAudioPage {
    uint64_t offset;
    uint64_t header_bytes;  // Of the native stream, before this page.
  };
  struct Link {
    uint64_t offset = 0;
    uint64_t end = UINT64_MAX;
    std::optional<int> serial{};
    std::optional<int> skeleton_serial{};
    uint64_t bytes_taken = 0;
    uint64_t granule = 0;
    std::optional<FirstAudioPage> audio{};
    // Ogg has the first pages of all its streams before the rest.
    bool is_past_first_pages = false;
    bool is_within_packet = false;
    bool has_last_flag = false;
    bool is_over = false;
  };

  void go_to_page(uint64_t offset) {
    pages_.seek(offset);
    body_ = {};
    next_links_page_.reset();
    link_.is_within_packet = link_.has_last_flag = link_.is_over = false;
  }

  /// Takes the next page of this link, if it has one.
  bool advance() {
    if (link_.is_over) return false;
    const std::optional<OggPage> page = next_page();
    if (page && !starts_link(*page)) {
      take(*page);
      return true;
    }
    link_.is_over = true;
    next_links_page_ = page;
    if (page && !page->begins_stream) {
      report("the first page of an Ogg stream is missing", page->offset);
    }
    if (link_.has_last_flag) return false;
    if (!page && pages_.has_spare_bytes()) {
      report("the Ogg stream is cut short", pages_.position());
    } else {
      context_.note(NoteCode::kIrregular,
                    "the Ogg stream's last page is not marked as such, so it may have been cut");
    }
    return false;
  }

  bool starts_link(const OggPage& page) const {
    if (page.begins_stream) return link_.is_past_first_pages || link_.has_last_flag;
    return link_.serial && page.serial != link_.serial && page.serial != link_.skeleton_serial;
  }

  void take(const OggPage& page) {
    link_.is_past_first_pages = !page.begins_stream;
    if (page.begins_stream && starts_with(page.body, kOggSkeleton)) {
      if (!std::exchange(has_met_skeleton_, true)) {
        context_.note(NoteCode::kLostMetadata, "ignored an Ogg Skeleton stream");
      }
      link_.skeleton_serial = page.serial;
      has_leftovers_ = true;
    }
    if (page.serial == link_.skeleton_serial) return;
    if (page.begins_stream && (link_.serial || !starts_with(page.body, kOggMapping))) {
      throw Error(ErrorKind::kUnsupported,
                  "the Ogg file holds other streams besides this one; split it first",
                  {.byte = page.offset});
    }
    link_.serial = page.serial;
    link_.has_last_flag = page.ends_stream;
    if (page.granule >= 0) link_.granule = page.granule;
    body_ =
        page.body.subspan(page.begins_stream ? std::min(page.body.size(), kOggMappingBytes) : 0);
    // After a seek, or for a listener who joins a broadcast, the start of this packet is missing.
    if (!link_.is_within_packet && !page.begins_stream) {
      body_ = body_.subspan(page.continued_bytes());
    }
    const bool is_all_orphaned = !link_.is_within_packet && body_.empty();
    link_.is_within_packet = page.ends_within_packet() && !is_all_orphaned;
    if (!link_.audio && starts_with(page.first_packet(), "\xFF")) {  // No block starts so.
      link_.audio = {page.offset, link_.bytes_taken};
    }
    link_.bytes_taken += body_.size();
  }

  std::optional<OggPage> next_page() {
    const uint64_t expected = pages_.position();
    const std::optional<OggPage> page = pages_.next();
    const bool has_passed_junk = (page ? page->offset : pages_.position()) > expected;
    has_leftovers_ |= has_passed_junk || (!page && pages_.has_spare_bytes());
    if (has_passed_junk && !link_.has_last_flag) report("an Ogg page is damaged", expected);
    return page;
  }

  void report(const char* cause, uint64_t byte) const {
    const Error error(ErrorKind::kDamaged, cause, {.byte = byte});
    if (!context_.on_damage) throw Error(error);
    context_.on_damage({error});
  }

  Input& file_;
  StreamContext& context_;
  PageReader pages_;
  Link link_;
  std::optional<OggPage> next_links_page_;
  ByteView body_;
  uint64_t end_of_passed_link_ = 0;
  bool has_met_skeleton_ = false;
  bool has_leftovers_ = false;
};

}  // namespace

std::unique_ptr<OggSource> unwrap_ogg(Input& input, StreamContext& context) {
  return std::make_unique<PageSource>(input, context);
}

}  // namespace mochi::flac
