#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addSolve(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("solve", "Integrate one theory");
  command.footer("Example:\n  coevo solve recruitment --set gamma=1 --theory asymptotic");
  addModelFlags(command, options);
  addDynamicsFlags(command, options);
  addSeedFlag(command, options);
  addList(command, "--theory", options.theories,
          "A closure of the pair equations, triples or heterogeneous (default: homogeneous)");
  command.get_option("--theory")->type_name("NAME");
  command.add_flag("--degrees", options.degrees,
                   "Print the degrees of the heterogeneous theory in place of its counts");
  command.callback([&options] { printTable(solve(options, {printNote, {}})); });
}

}  // namespace coevo::app
