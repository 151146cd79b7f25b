#include "report/intervention_marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace coevo {

std::vector<std::pair<double, std::string>> marksOfInterventions(const StoredResult& result) {
  std::vector<std::pair<double, std::string>> marks;
  const std::vector<TriggerTimes>& triggers = result.record.work.triggers;
  std::size_t trigger = 0;
  for (const InterventionSpec& spec : result.model.interventions) {
    if (!spec.level) {
      const double time =
          spec.cue.with([&](const std::string& name) { return result.record.options.parameters.at(name); });
      marks.emplace_back(time, trim(std::string_view(spec.text).substr(spec.text.find(':') + 1)));
    } else if (trigger < triggers.size()) {
      const TriggerTimes& times = triggers[trigger++];
      if (times.runs > 0) marks.emplace_back(times.mean, spec.text + " (mean)");
    }
  }
  return marks;
}

std::string interventionsInWords(const StoredResult& result) {
  if (result.model.interventions.empty()) return "";
  std::string text = fmt::format("Interventions: {}.", fmt::join(result.record.options.at, "; "));
  if (result.isSweep() || result.record.options.tEnd == HUGE_VAL) return text;
  if (std::ranges::none_of(result.model.interventions, [](const InterventionSpec& spec) { return bool(spec.level); })) {
    return text + " Dotted lines mark them in the figures.";
  }
  if (result.record.options.outcomes) return text + " Dotted lines mark them, and a trigger's is at its mean time.";
  return text + " Dotted lines mark those with a fixed time. With --outcomes, a trigger's mean time is marked too.";
}

}  // namespace coevo
