#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addSolve(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("solve", "Integrate one theory");
  command.footer("Example:\n  coevo solve recruitment --set gamma=1 --theory asymptotic");
  addFlags(command, Command::Solve, options);
  command.callback([&options] { printTable(solve(options, {printNote, {}})); });
}

}  // namespace coevo::app
