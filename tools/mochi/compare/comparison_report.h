// A comparison as tables, as records for programs, and as pictures.
#pragma once

#include <string>

#include "compare/comparison.h"
#include "report/table.h"

namespace mochi::cli {

/// The totals, after a table for each file if `each_file`.
std::vector<Table> comparison_tables(const Comparison& comparison, bool each_file);

/// A line for each setting.
std::string json_records(std::span<const Setting> settings, const FileResults& file);
std::string csv_records(std::span<const Setting> settings, const FileResults& file);
std::string csv_header();

std::string comparison_page(const Comparison& comparison, bool each_file);
/// The plot of size against encoding speed, as a file of its own.
std::string comparison_picture(const Comparison& comparison);

}  // namespace mochi::cli
