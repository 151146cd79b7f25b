#include "console.hpp"
#include "flags.hpp"
#include "study_flags.hpp"

namespace coevo::app {

void addBranch(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand(
      "branch", "Follow the theories' steady states, and find thresholds, folds and Hopf points");
  command.footer("Example:\n  coevo branch sis --set r=0.002,w=0.2 --links 1e6 --vary p=0.001:0.012 --out diagram");
  addFlags(command, Command::Branch, options);
  command.callback([&command, &options] { simulateAndPrint(withStudy(command, options, {printNote, {}}), branch); });
}

}  // namespace coevo::app
