#include "mochi/recovery.h"

#include "api/c/io.h"
#include "api/c/options.h"
#include "api/c/status.h"

namespace c = mochi::c_api;

mochi_status mochi_protect(const mochi_source* file, const mochi_sink* sink, int percent,
                           const mochi_options* options, mochi_error* error) {
  return c::guarded(error, [&] {
    const auto source = c::whole_file_from_c(file);
    mochi::protect(c::context_of(options, source->size()), *source, *c::from_c(sink), percent);
  });
}

mochi_status mochi_recovery_percent(const mochi_source* file, int* percent, mochi_error* error) {
  return c::guarded(
      error, [&] { *c::given(percent) = mochi::recovery_percent(*c::whole_file_from_c(file)); });
}

mochi_status mochi_heal_with_places(const mochi_source* file, const mochi_sink* sink,
                                    const mochi_options* options,
                                    void (*on_restored)(void*, const mochi_error*), void* user,
                                    mochi_error* error) {
  return c::guarded(error, [&] {
    const auto source = c::whole_file_from_c(file);
    for (const mochi::Error& restored :
         mochi::heal(c::context_of(options, source->size()), *source, *c::from_c(sink))) {
      mochi_error place;
      c::report(&place, restored);
      c::given(on_restored)(user, &place);
    }
  });
}

mochi_status mochi_heal(const mochi_source* file, const mochi_sink* sink,
                        const mochi_options* options, size_t* restored_places, mochi_error* error) {
  size_t places = 0;
  const auto count = [](void* sum, const mochi_error* /*place*/) { ++*static_cast<size_t*>(sum); };
  const mochi_status status = mochi_heal_with_places(file, sink, options, count, &places, error);
  if (status == MOCHI_OK && restored_places != nullptr) *restored_places = places;
  return status;
}
