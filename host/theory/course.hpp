// Solves equations whose rates change with time, and that interventions interrupt.
#pragma once

#include "theory/attractor.hpp"
#include "theory/theories.hpp"

namespace coevo {

/// The solution from the start of a scenario whose model changes with time, as the counts of its theoryChains(). For a
/// time course it keeps the theory's degrees up to date. The scenario and the theory must outlive it.
///
/// A trigger comes when the equations' own count crosses its level. A share of the nodes is moved as if each were taken
/// by itself with that chance.
Advance courseOf(const Scenario& scenario, Theory& theory, bool isTimeCourse);

}  // namespace coevo
