#include "flags.hpp"
#include "outcome.hpp"

namespace coevo::app {

void addMerge(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("merge", "Join the shards of a run or sweep");
  command.footer("Example:\n  coevo merge shards/* --out results");
  const auto folders = std::make_shared<std::vector<std::string>>();
  command.add_option("DIR", *folders, "Each shard's folder, or a folder that holds them")->required()->type_name("");
  addOutFlags(command, options, "A folder for the tables, run.json and report.html");
  addPath(command, "--save-network", options.saveNetwork, "Write the final network that the shards kept");
  command.callback([&options, folders] {
    printOutcome(options, [&](const Observer& observer) {
      return merge({folders->begin(), folders->end()}, options, observer);
    });
  });
}

}  // namespace coevo::app
