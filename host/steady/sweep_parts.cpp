#include "steady/sweep_parts.hpp"

#include <algorithm>
#include <set>

#include "execution/progress_watch.hpp"
#include "steady/outcome_point.hpp"
#include "support/notes.hpp"

namespace coevo {

SweepParts::SweepParts(SweepPlan& plan, const Shard& shard) : plan_(plan), shard_(shard) {
  std::map<Values, std::size_t> partOfStart;
  for (std::size_t point = 0; point < plan.grid.size(); ++point) {
    std::size_t part = parts_.size();
    if (!plan.outcomes.listsOutcomes) part = partOfStart.try_emplace(plan.grid.startAt(point), part).first->second;
    parts_.resize(std::max(parts_.size(), part + 1));
    parts_[part].push_back(point);
  }
}

void SweepParts::prepare(std::size_t part, const ChooseExecutor& choose) {
  if (prepared_ == part) return;
  prepared_.reset();
  executor_.reset();  // before its job goes
  job_ = plan_.commonJob(parts_[part]);
  executor_ = choose(job_, plan_.outcomes.listsOutcomes ? job_.forecastEnd() : job_.times[plan_.firstHorizon]);
  prepared_ = part;
}

const Executor& SweepParts::prepareFirst(const ChooseExecutor& choose) {
  std::string firstFailure;
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    try {
      prepare(part, choose);
      return *executor_;
    } catch (const InputError& error) {
      if (part == 0) firstFailure = error.what();
    }
  }
  throw InputError(firstFailure);
}

void SweepParts::run(SweepProgress& progress, u64 memory, const ChooseExecutor& choose, const Observer& observer,
                     CheckpointTimer& checkpoints) {
  ProgressWatch watch(observer);
  std::set<std::string> told;
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    Points own = parts_[part];
    std::erase_if(own, [&](std::size_t point) { return point % shard_.count != shard_.index; });
    const auto isFinished = [&](std::size_t point) {
      return progress.points.contains(point) && progress.points.at(point).result.finished;
    };
    if (std::ranges::all_of(own, isFinished)) continue;

    const Observer ofPart{
        [&](const std::string& note) {
          if (told.insert(note).second) tell(observer, note);
        },
        [&](double share) { watch.show((static_cast<double>(part) + share) / static_cast<double>(parts_.size())); },
        [&] { return watch.isInterrupted(); }};
    try {
      prepare(part, choose);
      if (plan_.outcomes.listsOutcomes) {
        runOutcomePoint(plan_, job_, progress.points[own.front()], *executor_, ofPart, checkpoints);
      } else {
        SweepWork work(plan_, job_, {own, memory, checkpoints.saves()}, progress);
        handOut(work, *executor_, ofPart, checkpoints);
      }
    } catch (const Interrupted&) {
      return;
    } catch (const InputError& error) {
      if (parts_.size() == 1) throw;
      for (const std::size_t point : own) {
        if (isFinished(point)) continue;
        PointResult& result = (progress.points[point] = {}).result;
        result.failure = error.what();
        result.finished = true;
      }
    }
    if (!std::ranges::all_of(own, isFinished)) return;  // so it was interrupted
  }
}

}  // namespace coevo
