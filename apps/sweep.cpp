#include "study_flags.hpp"

namespace coevo::app {

void addSweep(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("sweep", "Find steady states over ranges of parameters");
  command.footer(
      "Example:\n  coevo sweep recruitment --vary gamma=0.1:100:13:log --vary w=1,10,100 --nodes 10000 --out results");
  addStudyFlags(command, Command::Sweep, options, sweep);
}

}  // namespace coevo::app
