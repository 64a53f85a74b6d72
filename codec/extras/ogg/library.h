// The functions of libogg that this folder calls.
#pragma once

#include <ogg/ogg.h>

#include "platform/dynamic/import.h"

namespace mochi::flac {

inline constexpr std::string_view kNeedsOgg = "Ogg FLAC needs libogg";
MOCHI_IMPORT(kNeedsOgg, ogg_page_bos);
MOCHI_IMPORT(kNeedsOgg, ogg_page_checksum_set);
MOCHI_IMPORT(kNeedsOgg, ogg_page_continued);
MOCHI_IMPORT(kNeedsOgg, ogg_page_eos);
MOCHI_IMPORT(kNeedsOgg, ogg_page_granulepos);
MOCHI_IMPORT(kNeedsOgg, ogg_page_pageno);
MOCHI_IMPORT(kNeedsOgg, ogg_page_serialno);
MOCHI_IMPORT(kNeedsOgg, ogg_stream_clear);
MOCHI_IMPORT(kNeedsOgg, ogg_stream_flush);
MOCHI_IMPORT(kNeedsOgg, ogg_stream_init);
MOCHI_IMPORT(kNeedsOgg, ogg_stream_packetin);
MOCHI_IMPORT(kNeedsOgg, ogg_stream_pageout);
MOCHI_IMPORT(kNeedsOgg, ogg_sync_buffer);
MOCHI_IMPORT(kNeedsOgg, ogg_sync_clear);
MOCHI_IMPORT(kNeedsOgg, ogg_sync_init);
MOCHI_IMPORT(kNeedsOgg, ogg_sync_pageseek);
MOCHI_IMPORT(kNeedsOgg, ogg_sync_reset);
MOCHI_IMPORT(kNeedsOgg, ogg_sync_wrote);

}  // namespace mochi::flac
