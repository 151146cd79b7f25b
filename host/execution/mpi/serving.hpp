// What every rank but the first does: it simulates the segments that it is sent, and sends back their counts.
#pragma once

#include "execution/executor.hpp"
#include "execution/mpi/messenger.hpp"

namespace coevo {

using ChooseExecutor = std::function<std::unique_ptr<Executor>(const engine::Job&)>;

/// Returns when the first rank says to quit. Whatever goes wrong here is thrown there.
void serveFirstRank(Messenger& messenger, const ChooseExecutor& choose);

}  // namespace coevo
