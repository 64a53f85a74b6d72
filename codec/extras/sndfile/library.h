// The functions of libsndfile that this folder calls.
#pragma once

#include <sndfile.h>

#include "platform/dynamic/import.h"

namespace mochi::containers {

inline constexpr std::string_view kNeedsSndfile = "this container needs libsndfile";
MOCHI_IMPORT(kNeedsSndfile, sf_close);
MOCHI_IMPORT(kNeedsSndfile, sf_command);
MOCHI_IMPORT(kNeedsSndfile, sf_error);
MOCHI_IMPORT(kNeedsSndfile, sf_error_number);
MOCHI_IMPORT(kNeedsSndfile, sf_format_check);
MOCHI_IMPORT(kNeedsSndfile, sf_get_string);
MOCHI_IMPORT(kNeedsSndfile, sf_open_virtual);
MOCHI_IMPORT(kNeedsSndfile, sf_read_double);
MOCHI_IMPORT(kNeedsSndfile, sf_read_float);
MOCHI_IMPORT(kNeedsSndfile, sf_read_int);
MOCHI_IMPORT(kNeedsSndfile, sf_read_raw);
MOCHI_IMPORT(kNeedsSndfile, sf_read_short);
MOCHI_IMPORT(kNeedsSndfile, sf_seek);
MOCHI_IMPORT(kNeedsSndfile, sf_strerror);
MOCHI_IMPORT(kNeedsSndfile, sf_write_double);
MOCHI_IMPORT(kNeedsSndfile, sf_write_float);
MOCHI_IMPORT(kNeedsSndfile, sf_write_int);
MOCHI_IMPORT(kNeedsSndfile, sf_write_raw);
MOCHI_IMPORT(kNeedsSndfile, sf_write_short);

}  // namespace mochi::containers
