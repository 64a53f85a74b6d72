#pragma once

/* Marks what the shared library exports. */
#define MOCHI_API __attribute__((visibility("default")))
