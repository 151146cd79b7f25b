#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addEquations(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("equations", "Print a model's pair equations and closures");
  command.footer("Example:\n  coevo equations recruitment --latex");
  addFlags(command, Command::Equations, options);
  const CLI::Option* latex = command.add_flag("--latex")->description("Print LaTeX, for amsmath, in place of text");
  command.callback(
      [&options, latex] { printText(equations(options, latex->count() > 0 ? Notation::Latex : Notation::Text)); });
}

}  // namespace coevo::app
