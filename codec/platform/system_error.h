#pragma once

#include <string>
#include <system_error>

#include "mochi/error.h"

namespace mochi::platform {

/// An Error whose cause a caller can test, as in `error.code() == std::errc::file_exists`.
class SystemError : public Error {
 public:
  SystemError(ErrorKind kind, const std::string& text, std::error_code code, Position position = {})
      : Error(kind, text, position), code_(code) {}
  /// Of kind kIo: "cannot <action>: <what the system says>".
  SystemError(const std::string& action, std::error_code code)
      : SystemError(ErrorKind::kIo, "cannot " + action + ": " + code.message(), code) {}

  std::error_code code() const noexcept { return code_; }

 private:
  std::error_code code_;
};

}  // namespace mochi::platform
