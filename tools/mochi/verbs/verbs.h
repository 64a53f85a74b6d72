// Each verb takes the arguments after its name and returns the exit status, or throws an Error.
#pragma once

#include "system/command_line.h"

namespace mochi::cli {

int encode_verb(Arguments arguments);
int decode_verb(Arguments arguments);
int test_verb(Arguments arguments);
int repair_verb(Arguments arguments);
int protect_verb(Arguments arguments);
int info_verb(Arguments arguments);
int tag_verb(Arguments arguments);
int split_verb(Arguments arguments);
int compare_verb(Arguments arguments);
int analyze_verb(Arguments arguments);
int code_verb(Arguments arguments);
/// Has flac's exit statuses, and so never throws.
int flac_verb(Arguments arguments);

}  // namespace mochi::cli
