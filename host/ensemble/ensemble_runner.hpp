#pragma once

#include "checkpoint/keeper.hpp"
#include "ensemble/backend_choice.hpp"

namespace coevo {

/// Takes the keeper's run on until it is finished or interrupted. Throws InputError if a realization cannot be run.
void runEnsemble(const engine::Job& job, const Backend& backend, const Options& options, Keeper& keeper);

}  // namespace coevo
