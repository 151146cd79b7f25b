#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addCount(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("count", "Count the chains of one network");
  command.footer("Example:\n  coevo count sis --network links.txt --states states.txt --chains ISSI,III");
  addFlags(command, Command::Count, options);
  command.callback([&options] { printTable(count(options, {printNote, {}})); });
}

}  // namespace coevo::app
