// An analysis for people, for programs, and as a page.
#pragma once

#include <string>
#include <vector>

#include "analyze/analysis.h"
#include "report/table.h"

namespace mochi::cli {

std::string analysis_text(const Analysis& analysis);
std::string analysis_json(const Analysis& analysis);
std::string analysis_page(const Analysis& analysis);

/// What the text and the page share: sentences on the file as a whole, and then tables.
std::vector<std::string> analysis_summary(const Analysis& analysis);
std::vector<Table> analysis_tables(const Analysis& analysis);

}  // namespace mochi::cli
