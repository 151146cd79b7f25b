#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addReport(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("report", "Draw a result's report again");
  command.footer("Example:\n  coevo report results");
  addPath(command, "DIR", options.out, "A folder that run, sweep or reproduce wrote")->required()->type_name("");
  command.callback([&options] { printNote("Report: " + report(options.out, {printNote, {}}).string()); });
}

}  // namespace coevo::app
