#pragma once

#include "system/output_file.h"
