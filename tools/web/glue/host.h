// What JavaScript provides, in module/instance.js. Offsets and lengths of files are doubles, which
// are exact up to 2^53 and arrive there as plain numbers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "mochi/audio.h"
#include "mochi/error.h"

#define MOCHI_IMPORT(name) __attribute__((import_module("host"), import_name(#name))) name

namespace mochi::web::host {

/// Returns how many bytes it read: 0 only at the end.
size_t MOCHI_IMPORT(read)(uint8_t* into, size_t size, double offset);
void MOCHI_IMPORT(write)(const uint8_t* bytes, size_t size, double offset);

void MOCHI_IMPORT(warn)(const char* text, size_t size);
void MOCHI_IMPORT(progress)(double frames);
/// Throws in JavaScript, past every destructor. The instance is never entered again.
[[noreturn]] void MOCHI_IMPORT(fail)(ErrorKind kind, const char* text, size_t size, double byte,
                                     double frame);

// The answers to `describe`, in this order.
void MOCHI_IMPORT(format)(FileFormat format, FileFormat original_format, uint32_t rate,
                          uint32_t channels, uint32_t bits, SampleType type, double channel_mask,
                          double frames);
void MOCHI_IMPORT(flacObstacle)(const char* text, size_t size);
void MOCHI_IMPORT(tag)(const char* text, size_t size);
void MOCHI_IMPORT(picture)(uint32_t type, const char* media_type, size_t media_type_size,
                           const char* description, size_t description_size, const uint8_t* data,
                           size_t data_size);

/// -1 stands for none.
inline double number(std::optional<uint64_t> value) {
  return value ? static_cast<double>(*value) : -1;
}

}  // namespace mochi::web::host
