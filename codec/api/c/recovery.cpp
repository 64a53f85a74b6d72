#include "mochi/recovery.h"

#include "api/c/io.h"
#include "api/c/options.h"
#include "api/c/status.h"

namespace c = mochi::c_api;

mochi_status mochi_protect(const mochi_source* file, const mochi_sink* sink, int percent,
                           const mochi_options* options, mochi_error* error) {
  return c::guarded(error, [&] {
    const auto source = c::from_c(file);
    mochi::protect(c::context_of(options, source->size()), *source, *c::from_c(sink), percent);
  });
}

mochi_status mochi_recovery_percent(const mochi_source* file, int* percent, mochi_error* error) {
  return c::guarded(error, [&] { *c::given(percent) = mochi::recovery_percent(*c::from_c(file)); });
}

mochi_status mochi_heal(const mochi_source* file, const mochi_sink* sink,
                        const mochi_options* options, size_t* restored_places, mochi_error* error) {
  return c::guarded(error, [&] {
    const auto source = c::from_c(file);
    const size_t places =
        mochi::heal(c::context_of(options, source->size()), *source, *c::from_c(sink)).size();
    if (restored_places != nullptr) *restored_places = places;
  });
}
