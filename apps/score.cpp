#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addScore(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("score", "Score further closures on a stored result");
  command.footer("Example:\n  coevo score results --closure 'ISI = IS + IS*SSI/SS'");
  addPath(command, "DIR", options.out, "A folder that run or sweep wrote")->required()->type_name("");
  addFlags(command, Command::Score, options);
  command.get_option("--closure")->required();
  command.callback([&options] { printTable(score(options.out, options.closures)); });
}

}  // namespace coevo::app
