#include "analyze/analysis_report.h"
#include "system/json.h"

namespace mochi::cli {
namespace {

Json choices_json(std::span<const Choice> choices) {
  Json json = Json::object();
  for (const Choice& choice : choices) {
    // Sorted maps give no key twice, so nothing need be searched for.
    Json::object_t uses;
    for (const auto& [number, samples] : choice.by_number) {
      uses.emplace_back(std::to_string(number), samples);
    }
    for (const auto& [word, samples] : choice.by_word) uses.emplace_back(word, samples);
    json[std::string(choice.name)] = std::move(uses);
  }
  return json;
}

Json costs_json(const CodeCosts& costs) {
  return {{"rice", costs.rice},
          {"rice_golden_ratio", costs.rice_golden_ratio},
          {"golomb", costs.golomb},
          {"huffman", costs.huffman},
          {"entropy", costs.entropy}};
}

}  // namespace

std::string analysis_json(const Analysis& analysis) {
  Json json = {{"file", analysis.file},
               {"format", analysis.is_flac ? "flac" : "mochi"},
               {"channels", analysis.format.channels},
               {"samples", analysis.frames},
               {"bytes", analysis.bytes}};
  for (size_t part = 0; part < kPartNames.size(); ++part) {
    json["bits_spent"][std::string(kPartNames[part])] = analysis.anatomy.bits[part];
  }
  json["choices"] = choices_json(analysis.anatomy.choices);
  const std::optional<CodeCosts> costs = analysis.anatomy.costs.per_sample();
  json["bits_per_sample"] = costs ? costs_json(*costs) : Json();
  json["kl_divergence"] = costs ? Json(costs->rice_divergence()) : Json();
  json["findings"] = Json::array();
  for (const Finding& finding : analysis.findings) {
    json["findings"].push_back({{"kind", finding.kind}, {"text", finding.text}});
  }
  return json_line(json);
}

}  // namespace mochi::cli
