#include "system/tag_argument.h"

#include "metadata/metadata.h"
#include "system/locale.h"

namespace mochi::cli {

std::string parse_tag(const std::string& text) {
  const size_t equals = text.find('=');
  if (equals == std::string::npos || !is_valid_key(text.substr(0, equals))) {
    throw Error(ErrorKind::kUsage,
                "'" + text + "' is not a tag; write KEY=VALUE, with the key in plain ASCII");
  }
  return argument_to_utf8(text);
}

}  // namespace mochi::cli
