#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addCount(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("count", "Count the chains of one network");
  command.footer("Example:\n  coevo count sis --network links.txt --states states.txt --chains ISSI,III");
  addModelFlags(command, options);
  command.get_option("--network")->required();
  addPath(command, "--states", options.states, "A node label and its state on each line, in place of --init");
  addCountingFlags(command, options);
  command.callback([&options] { printTable(count(options, {printNote, {}})); });
}

}  // namespace coevo::app
