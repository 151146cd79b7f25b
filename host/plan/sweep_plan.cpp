#include "plan/sweep_plan.hpp"

#include <algorithm>

#include "theory/theories.hpp"

namespace coevo {

engine::Job SweepPlan::jobAt(std::size_t point) {
  scenario.setParameters(grid.valuesAt(point, fixed));
  return makeJob(scenario, measurements, settings);
}

engine::Job SweepPlan::commonJob() {
  std::string firstFailure;
  for (std::size_t point = 0; point < grid.size(); ++point) {
    engine::Job job;
    try {
      job = jobAt(point);
    } catch (const InputError& error) {
      if (point == 0) firstFailure = error.what();
      continue;
    }
    chooseTheories(scenario, theories);  // refuses a wrong name before any work is done
    job.runs = static_cast<u32>(std::min<u64>(u64{settings.runs} * grid.size(), UINT32_MAX));
    job.capacity = {job.start.nodes + 1, job.start.links + 1};  // the least that any point needs
    job.times.resize(lastHorizon + 1);
    for (u32 sample = 0; sample <= lastHorizon; ++sample) job.times[sample] = sample * scenario.dt;
    job.moments.clear();
    return job;
  }
  throw InputError(firstFailure);
}

}  // namespace coevo
