// As much of POSIX's iconv as mochi uses, from Windows' own tables: a code page to UTF-8.
#pragma once

#include <cstddef>

using iconv_t = struct CodePage*;

iconv_t iconv_open(const char* to, const char* from);
size_t iconv(iconv_t page, char** from, size_t* from_left, char** to, size_t* to_left);
int iconv_close(iconv_t page);
