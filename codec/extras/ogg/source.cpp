// Taking FLAC out of Ogg pages.
#include <ogg/ogg.h>

#include <algorithm>
#include <new>
#include <utility>

#include "flac/ogg.h"

namespace mochi::flac {
namespace {

/// What the first packet has before the native signature.
constexpr size_t kMappingBytes = 9;

struct Page {
  int serial;
  bool begins_stream;
  bool ends_stream;
  ByteView body;  // Lasts until the next page is taken.
};

/// FLAC's packets, end to end, are the native stream, so the pages' bodies need no more parsing.
class PageSource final : public OggSource {
 public:
  PageSource(Input& input, StreamContext& context) : input_(input), context_(context) {
    ogg_sync_init(&sync_);
  }
  PageSource(const PageSource&) = delete;
  ~PageSource() override { ogg_sync_clear(&sync_); }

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
    if (!next_links_page_) return false;
    link_ = {};
    take(*std::exchange(next_links_page_, std::nullopt));
    return true;
  }

  bool has_leftovers() const override { return has_leftovers_; }

 private:
  struct Link {
    std::optional<int> serial;
    std::optional<int> skeleton_serial;
    bool is_past_first_pages =
        false;  // Ogg has the first pages of all its streams before the rest.
    bool has_last_flag = false;
    bool is_over = false;
  };

  /// Takes the next page of this link, if it has one.
  bool advance() {
    if (link_.is_over) return false;
    const std::optional<Page> page = next_page();
    if (page && !starts_link(*page)) {
      take(*page);
      return true;
    }
    link_.is_over = true;
    next_links_page_ = page;
    if (page && !page->begins_stream) report("the first page of an Ogg stream is missing");
    if (link_.has_last_flag) return false;
    if (!page && sync_.fill > sync_.returned) {
      report("the Ogg stream is cut short");
    } else {
      context_.note(NoteCode::kIrregular,
                    "the Ogg stream's last page is not marked as such, so it may have been cut");
    }
    return false;
  }

  bool starts_link(const Page& page) const {
    if (page.begins_stream) return link_.is_past_first_pages || link_.has_last_flag;
    return link_.serial && page.serial != link_.serial && page.serial != link_.skeleton_serial;
  }

  void take(const Page& page) {
    link_.is_past_first_pages = !page.begins_stream;
    if (page.begins_stream && starts_with(page.body, kOggSkeleton)) {
      if (!std::exchange(has_met_skeleton_, true))
        context_.note(NoteCode::kLostMetadata, "ignored an Ogg Skeleton stream");
      link_.skeleton_serial = page.serial;
      has_leftovers_ = true;
    }
    if (page.serial == link_.skeleton_serial) return;
    if (page.begins_stream && (link_.serial || !starts_with(page.body, kOggMapping))) {
      throw Error(ErrorKind::kUnsupported,
                  "the Ogg file holds other streams besides this one; split it first", position());
    }
    link_.serial = page.serial;
    link_.has_last_flag = page.ends_stream;
    body_ = page.body.subspan(page.begins_stream ? std::min(page.body.size(), kMappingBytes) : 0);
  }

  std::optional<Page> next_page() {
    ogg_page page;
    for (int found = 0; (found = ogg_sync_pageout(&sync_, &page)) != 1;) {
      if (found < 0 && !link_.has_last_flag) report("an Ogg page is damaged");
      if (found == 0 && !feed()) {
        has_leftovers_ |= sync_.fill > sync_.returned;
        return std::nullopt;
      }
      has_leftovers_ |= found < 0;
    }
    return Page{.serial = ogg_page_serialno(&page),
                .begins_stream = ogg_page_bos(&page) != 0,
                .ends_stream = ogg_page_eos(&page) != 0,
                .body = ByteView(page.body, page.body_len)};
  }

  bool feed() {
    constexpr long kPiece = 64 << 10;
    auto* room = reinterpret_cast<uint8_t*>(ogg_sync_buffer(&sync_, kPiece));
    if (room == nullptr) throw std::bad_alloc();
    const size_t count = input_.read({room, kPiece});
    ogg_sync_wrote(&sync_, static_cast<long>(count));
    return count > 0;
  }

  Position position() const { return {.byte = input_.position() - (sync_.fill - sync_.returned)}; }

  void report(const char* cause) const {
    const Error error(ErrorKind::kDamaged, cause, position());
    if (!context_.on_damage) throw Error(error);
    context_.on_damage({error});
  }

  Input& input_;
  StreamContext& context_;
  ogg_sync_state sync_{};
  Link link_;
  std::optional<Page> next_links_page_;
  ByteView body_;
  bool has_met_skeleton_ = false;
  bool has_leftovers_ = false;
};

}  // namespace

std::unique_ptr<OggSource> unwrap_ogg(Input& input, StreamContext& context) {
  return std::make_unique<PageSource>(input, context);
}

}  // namespace mochi::flac
