// All that a run or sweep has done. docs/files.md gives the format.
#pragma once

#include "ensemble/run_progress.hpp"
#include "steady/sweep_progress.hpp"

namespace coevo {

struct Checkpoint {
  static constexpr std::string_view fileName = "checkpoint.coevo";

  std::string record;  ///< says whose work it is
  double seconds = 0;
  RunProgress run;
  SweepProgress sweep;
};

void writeCheckpoint(std::ostream& stream, const Checkpoint& checkpoint);

/// Throws InputError, also if it is damaged.
Checkpoint readCheckpoint(const std::filesystem::path& path);

}  // namespace coevo
