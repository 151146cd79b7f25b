// All that a run or sweep has done. docs/files.md gives the format.
#pragma once

#include <filesystem>

#include "execution/run_progress.hpp"
#include "outcomes/observations.hpp"
#include "steady/sweep_progress.hpp"

namespace coevo {

struct Checkpoint {
  std::string record;  ///< says whose work it is
  RateReading rateReading = RateReading::Present;
  double seconds = 0;
  RunProgress run;
  SweepProgress sweep;
  Observations observed;  ///< of the run
};

void writeCheckpoint(std::ostream& stream, const Checkpoint& checkpoint);

/// For one of another release, whose pools and bounds may not suit the rules as this release compiles them.
void keepOnlyTheProcess(Checkpoint& checkpoint);

/// Both throw InputError, also if it is damaged.
Checkpoint readCheckpoint(const std::filesystem::path& path);
Checkpoint parseCheckpoint(std::istream& file, std::uint64_t size, const std::filesystem::path& path);

}  // namespace coevo
