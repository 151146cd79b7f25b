#include "study_flags.hpp"

namespace coevo::app {

void addRun(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("run", "Simulate an ensemble, and compare it with theory");
  command.footer("Example:\n  coevo run sis --set p=0.5,w=2 --nodes 10000 --t-end 20 --runs 50 --out results");
  addStudyFlags(command, Command::Run, options, run);
}

}  // namespace coevo::app
