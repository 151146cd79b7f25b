#include "study_flags.hpp"

#include "console.hpp"
#include "flags.hpp"
#include "plan/overrides.hpp"

namespace coevo::app {
namespace {

/// A program that calls the library gets these in the result, but a command has nowhere else to put them.
void refuseHomelessOutputs(const Options& options) {
  if (!options.out.empty()) return;
  if (options.keepRuns) throw InputError("--keep-runs needs --out, for runs.csv");
  if (!options.keepNetworks.empty() && options.saveNetwork.empty())
    throw InputError("--keep-networks needs --out or --save-network");
}

/// Standard output takes one table.
void refuseHiddenTables(const Options& options) {
  if (!options.out.empty()) return;
  if (options.outcomes && options.nodeRisk)
    throw InputError("--outcomes and --node-risk each print a table; add --out to keep both");
  if ((options.outcomes || options.nodeRisk) && (options.incidence || !options.quantiles.empty())) {
    throw InputError(
        "--incidence and --quantiles add to the means, which are not printed here; add --out to keep them");
  }
}

}  // namespace

Options withStudy(const CLI::App& command, const Options& options, const Observer& observer) {
  const std::optional<Options> study = readStudy(options.model, observer);
  return study ? underFlags(*study, options, givenOptions(command)) : options;
}

void addStudyFlags(CLI::App& command, Command kind, Options& options, Simulate simulate) {
  addFlags(command, kind, options, optionsOf(Command::Sweep));
  const auto studyFile = std::make_shared<std::filesystem::path>();
  addPath(command, "--save-study", *studyFile, "Write these options as a study file, and do not simulate");
  addFlags(command, kind, options);  // a run has more
  command.callback([&command, &options, simulate, studyFile] {
    const auto lead = [&] {
      const Options chosen = withStudy(command, options, {printNote, {}});
      if (studyFile->empty()) {
        if (options.keepRuns || !options.keepNetworks.empty()) refuseHomelessOutputs(chosen);
        if (options.outcomes || options.nodeRisk || options.incidence || !options.quantiles.empty())
          refuseHiddenTables(chosen);
        return simulateAndPrint(chosen, simulate);
      }
      writeStudy(*studyFile, chosen);
      printNote("The study is in " + studyFile->string());
    };
    onCluster(options, lead, {printNote, {}});
  });
}

}  // namespace coevo::app
