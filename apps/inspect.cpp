#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addInspect(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("inspect", "Show how a network file is read, and what it holds");
  command.footer("Example:\n  coevo inspect links.csv");
  addPath(command, "FILE", options.network, "A network file; - is standard input")->required()->type_name("");
  addFlags(command, Command::Inspect, options);
  command.callback([&options] { printText(inspect(options)); });
}

}  // namespace coevo::app
