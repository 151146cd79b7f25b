#include "flags.hpp"
#include "study_flags.hpp"

namespace coevo::app {

void addRun(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("run", "Simulate an ensemble, and compare it with theory");
  command.footer("Example:\n  coevo run sis --set p=0.5,w=2 --nodes 10000 --t-end 20 --runs 50 --out results");
  addStudyFlags(command, options, run);
  command.add_flag("--degrees", options.degrees,
                   "Count the degrees too, for --out; --theory heterogeneous does so as well");
  command.add_flag("--keep-runs", options.keepRuns, "Save each realization's own time series in --out, as runs.csv");
  addPath(command, "--save-network", options.saveNetwork, "Write a final network and its states, as .graphml or .gml");
  addWholeList(command, "--keep-networks", options.keepNetworks,
               "The realizations, from 0, whose final networks are saved (default for --save-network: 0)");
}

}  // namespace coevo::app
