#pragma once

#include "base/bytes.h"
#include "mochi/memory.h"
