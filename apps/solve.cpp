#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addSolve(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("solve", "Integrate the pair equations under one closure");
  command.footer("Example:\n  coevo solve recruitment --set gamma=1 --theory asymptotic");
  addModelFlags(command, options);
  addDynamicsFlags(command, options);
  addList(command, "--theory", options.theories, "The closure (default: homogeneous)");
  command.get_option("--theory")->type_name("NAME");
  command.callback([&options] { printTable(solve(options, {printNote, {}})); });
}

}  // namespace coevo::app
