#include "ending.hpp"
#include "flags.hpp"

namespace coevo::app {

void addMerge(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("merge", "Join the shards of a run or sweep");
  command.footer("Example:\n  coevo merge shards/* --out results");
  const auto folders = std::make_shared<std::vector<std::string>>();
  addWords(command, "DIR", folders, "Each shard's folder, or a folder that holds them")->required();
  addFlags(command, Command::Merge, options);
  command.callback([&options, folders] {
    printEnding(options, [&](const Observer& observer) {
      return merge({folders->begin(), folders->end()}, options, observer);
    });
  });
}

}  // namespace coevo::app
