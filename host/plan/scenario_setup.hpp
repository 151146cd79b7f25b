// From the options to a scenario: fills in the model's defaults, reads the files and checks everything.
#pragma once

#include "coevo/api/observer.hpp"
#include "coevo/api/options.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

/// Between the samples of one realization.
inline constexpr double mostIntervals = 1e6;

// All that follow throw InputError.

Scenario makeScenario(const Options& options, const Observer& observer, std::optional<RateReading> begunUnder = {});

/// With its tables read, and the user's closures and interventions added. `begunUnder` is given for work that goes
/// on from a checkpoint.
Model chooseModel(const Options& options, std::optional<RateReading> begunUnder = {});

/// Like makeScenario(), but leaves `rules` empty, for a caller that will change the parameters.
Scenario makeUnboundScenario(Model model, const Options& options, const Observer& observer);

// Its steps.
void chooseNetwork(Scenario& scenario, const Options& options, const Observer& observer);
void chooseTraits(Scenario& scenario, const Options& options, const Observer& observer);
void chooseStates(Scenario& scenario, const Options& options, const Observer& observer);

/// The file `Options::network`, read as the options say.
Network readNetworkOf(const Options& options, const Interruption& interruption, const WantedTraits& wanted = {});

/// What is to be read with a network.
WantedTraits wantedTraits(const Model& model, const Options& options);

/// Refuses a file that is no longer what a record says. `flag` is the option that names it.
void checkUnchanged(std::string_view flag, const std::filesystem::path& file, std::uint32_t found,
                    std::optional<std::uint32_t> recorded);

/// The options with all that the scenario took from the model and the files, so that they give the same result
/// whatever becomes of the defaults.
Options withScenario(Options options, const Scenario& scenario);

}  // namespace coevo
