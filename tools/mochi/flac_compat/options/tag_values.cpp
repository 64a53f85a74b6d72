#include "flac_compat/options/tag_values.h"

#include <utility>

#include "flac_compat/options/usage.h"
#include "metadata/charset.h"
#include "metadata/text.h"
#include "system/command_line.h"
#include "system/files.h"
#include "system/locale.h"
#include "system/tag_argument.h"

namespace mochi::cli::flac_compat {
namespace {

std::string in_utf8(const std::string& text, bool converts) {
  refuse_if(!converts && !is_utf8(text), "the text is not UTF-8; leave out --no-utf8-convert");
  return argument_to_utf8(text);
}

/// The last of the `most` parts takes all that is left.
std::vector<std::string> split(std::string_view text, char separator, size_t most) {
  std::vector<std::string> parts;
  for (size_t at = 0; parts.size() + 1 < most && (at = text.find(separator)) != text.npos;) {
    parts.emplace_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  parts.emplace_back(text);
  return parts;
}

void set_dimensions(Picture& picture, const std::string& text) {
  const std::vector<std::string> halves = split(text, '/', 2);
  const std::vector<std::string> sizes = split(halves[0], 'x', 3);
  refuse_if(sizes.size() != 3, "the fourth part must be WIDTHxHEIGHTxDEPTH[/COLORS]");
  picture.width = parse_number(sizes[0], 0, UINT32_MAX, "the width");
  picture.height = parse_number(sizes[1], 0, UINT32_MAX, "the height");
  picture.depth = parse_number(sizes[2], 0, UINT32_MAX, "the depth");
  picture.colors = halves.size() == 2 ? parse_number(halves[1], 0, UINT32_MAX, "the colors") : 0;
}

/// What the specification leaves out is taken from the image.
Picture load_picture(const std::string& media_type, const std::string& dimensions,
                     const std::string& file) {
  Bytes data = media_type == kLinkMediaType ? Bytes(file.begin(), file.end())
                                            : read_file(file, kMaxBlockBytes);
  Picture picture = picture_from_image(data).value_or(Picture{});
  refuse_if(media_type.empty() && picture.media_type.empty(),
            file + " is no known kind of picture; give its MIME type and its dimensions");
  refuse_if(
      dimensions.empty() && !media_type.empty() && media_type != picture.media_type,
      file + " is not recognised as " + media_type + "; correct that, or give its dimensions");
  if (!media_type.empty()) picture.media_type = media_type;
  if (!dimensions.empty()) set_dimensions(picture, dimensions);
  picture.data = std::move(data);
  return picture;
}

}  // namespace

std::optional<std::string> tag_from_text(const std::string& text, bool converts) {
  std::string tag = parse_tag(in_utf8(text, converts));
  if (tag.find('=') + 1 == tag.size()) return std::nullopt;
  return tag;
}

std::optional<std::string> tag_from_text_file(const std::string& text, bool converts,
                                              const std::string& charset,
                                              std::vector<std::string>& notes) {
  const size_t file_at = parse_tag(text).find('=') + 1;
  if (file_at == text.size()) return std::nullopt;
  const std::string file = text.substr(file_at);
  std::string value(as_text(read_file(file, kMaxBlockBytes)));
  if (converts && !is_utf8(value)) {
    DecodedText decoded =
        decode_text_file(value, charset.empty() ? legacy_locale_charset() : charset);
    if (!decoded.note.empty()) notes.push_back(file + ": " + decoded.note);
    value = std::move(decoded.text);
  }
  refuse_if(value.find('\0') != std::string::npos, "a tag takes text, but the file has NUL bytes");
  return text.substr(0, file_at) + in_utf8(value, converts);
}

void add_picture(std::vector<Picture>& pictures, const std::string& specification, bool converts) {
  std::vector<std::string> parts = split(specification, '|', 5);
  if (parts.size() == 1) parts.insert(parts.begin(), 4, "");
  refuse_if(parts.size() != 5, "give FILE, or TYPE|MIME-TYPE|DESCRIPTION|DIMENSIONS|FILE");
  Picture picture = load_picture(parts[1], parts[3], parts[4]);
  if (!parts[0].empty()) picture.type = parse_number(parts[0], 0, kLastPictureType, "the type");
  picture.description = in_utf8(parts[2], converts);
  pictures.push_back(checked_picture(std::move(picture), pictures));
}

}  // namespace mochi::cli::flac_compat
