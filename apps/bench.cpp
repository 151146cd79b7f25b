#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addBench(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("bench", "Measure events a second and memory, by back end and method");
  command.footer("Example:\n  coevo bench sis-paper recruitment-paper --runs 100 --method auto --json");
  const auto names = std::make_shared<std::vector<std::string>>();
  addWords(command, "WORKLOAD", names, "Such as sis-paper or recruitment-stiff (default: all)");
  addFlags(command, Command::Bench, options, optionsIn(Form::Flag, {"backend", "method"}));
  const CLI::Option* method = command.get_option("--method");
  const CLI::Option* json = command.add_flag("--json")->description("Print JSON in place of CSV");
  command.callback([&options, names, method, json] {
    if (method->count() == 0) options.method = "all";
    const Table table = withProgress([&](const Observer& observer) { return bench(*names, options, observer); });
    printTable(table, json->count() > 0 ? writeJson : writeCsv);
  });
}

}  // namespace coevo::app
