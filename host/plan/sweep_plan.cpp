#include "plan/sweep_plan.hpp"

#include <algorithm>

#include "theory/theories.hpp"

namespace coevo {

std::vector<std::string> SweepPlan::furtherColumns() const {
  std::vector<std::string> names;
  const auto addWithError = [&](const std::string& name) { names.insert(names.end(), {name, name + "_se"}); };
  if (outcomes.listsOutcomes) {
    names.emplace_back("stopped");
    for (const OutcomeColumn& column : outcomes.columns) {
      if (column.isMeasured() && column.kind != OutcomeColumn::Kind::Chain) addWithError(column.name);
    }
  }
  if (outcomes.listsOutcomes || settings.restarts) {
    for (const std::string& state : scenario.model.states) addWithError("chi_" + state);
  }
  if (outcomes.given) names.insert(names.end(), {"given", "given_low", "given_high"});
  if (settings.restarts) addWithError("lifetime");
  return names;
}

engine::Job SweepPlan::jobAt(std::size_t point) {
  if (const Values start = grid.startAt(point); moveStart && start != presentStart) {
    presentStart.reset();  // should the move fail half way
    moveStart(scenario, start);
    fixed = scenario.parameters;
    presentStart = start;
  }
  scenario.setParameters(grid.valuesAt(point, fixed));
  return makeJob(scenario, measurements, settings);
}

engine::Job SweepPlan::commonJob(const std::vector<std::size_t>& points) {
  std::string firstFailure;
  for (const std::size_t point : points) {
    engine::Job job;
    try {
      job = jobAt(point);
    } catch (const InputError& error) {
      if (firstFailure.empty()) firstFailure = error.what();
      continue;
    }
    chooseTheories(scenario, theories);  // refuses a wrong name before any work is done
    if (outcomes.listsOutcomes) return job;
    job.runs = static_cast<u32>(std::min<u64>(u64{settings.runs} * points.size(), UINT32_MAX));
    job.capacity = {job.start.nodes + 1, job.start.links + 1};  // the least that any point needs
    job.times.resize(lastHorizon + 1);
    for (u32 sample = 0; sample <= lastHorizon; ++sample) job.times[sample] = sample * scenario.dt;
    job.moments.clear();
    return job;
  }
  throw InputError(firstFailure);
}

}  // namespace coevo
