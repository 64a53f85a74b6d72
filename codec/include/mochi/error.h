#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>

#include "mochi/export.h"

namespace mochi {

/// The values are the program's exit statuses.
enum class ErrorKind : uint8_t {
  kDamaged = 1,      ///< The input is damaged or invalid.
  kUsage = 2,        ///< The caller asked for something senseless.
  kUnsupported = 3,  ///< The input is valid, but beyond mochi or the chosen format.
  kIo = 4,           ///< Reading or writing failed.
};

/// Where in the input an error lies, as far as that is known.
struct Position {
  std::optional<uint64_t> byte{};
  std::optional<uint64_t> frame{};  ///< Counts samples of one channel.
};

/// The one exception that the library throws, besides std::bad_alloc.
class MOCHI_API Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& cause, Position position = {})
      : std::runtime_error(cause), kind_(kind), position_(position) {}

  ErrorKind kind() const noexcept { return kind_; }
  const Position& position() const noexcept { return position_; }

 private:
  ErrorKind kind_;
  Position position_;
};

/// An Error whose cause a caller can test, as in `error.code() == std::errc::file_exists`.
class MOCHI_API SystemError : public Error {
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

}  // namespace mochi
