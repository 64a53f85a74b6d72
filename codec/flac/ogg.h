// RFC 9639, section 10.1: FLAC in Ogg. The core recognises it; extras/ogg reads and writes it.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "flac/decode/frame_locator.h"
#include "flac/encode/packager.h"
#include "mochi/io.h"

namespace mochi::flac {

/// What the first packet of a FLAC stream starts with, up to the major version.
inline constexpr std::string_view kOggMapping = "\177FLAC\1";
/// What that packet has before the native signature.
inline constexpr size_t kOggMappingBytes = 9;
/// What the first packet of a Skeleton stream starts with, which is an index to the others and
/// comes before them.
inline constexpr std::string_view kOggSkeleton = {"fishead\0", 8};

/// Needs the first kOggSniffBytes of a file.
bool is_ogg_flac(ByteView start);
inline constexpr size_t kOggSniffBytes = 512;

/// The native FLAC streams within an Ogg file, each as a pipe. A chained file has several, one
/// after another, called links.
class OggSource : public Source {
 public:
  /// Passes over what is left of this link. Returns whether another follows.
  virtual bool next_link() = 0;
  /// The number of the sample at which the last page of the link that was just passed over ends.
  virtual uint64_t end_of_passed_link() const = 0;
  /// Whether bytes were passed over that belong to no FLAC stream.
  virtual bool has_leftovers() const = 0;

  /// Where this link starts in the file.
  virtual uint64_t link_offset() const = 0;
  /// Goes to the link that starts at `offset`, in a file that can seek.
  virtual void go_to_link(uint64_t offset) = 0;
  /// For the frames of this link. `link` reads this source, and is at the first frame.
  virtual std::unique_ptr<FrameLocator> make_locator(Input& link, const AudioFormat& format) = 0;
  /// Tells the locator where this link ends, if not with the file.
  virtual void set_link_end(uint64_t offset) = 0;

  /// Samples a few pages of a file. If they all seem to be of one stream, gives the number of the
  /// sample at which its last page ends.
  virtual std::optional<uint64_t> end_of_sole_link() = 0;
};

std::unique_ptr<OggSource> unwrap_ogg(Input& input, StreamContext& context);

/// With `is_live`, each frame gets a page.
std::unique_ptr<Packager> make_ogg_packager(Sink& sink, std::optional<uint32_t> serial,
                                            bool is_live);

}  // namespace mochi::flac
