#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addBench(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("bench", "Measure events a second and memory, by back end and method");
  command.footer("Example:\n  coevo bench sis-paper recruitment-paper --runs 100 --method auto --json");
  const auto names = std::make_shared<std::vector<std::string>>();
  command.add_option("WORKLOAD", *names, "Such as sis-paper or recruitment-stiff (default: all)")->type_name("");
  command.add_option("--backend", options.backend, "auto (each that is here), cpu or cuda")->type_name("NAME");
  const CLI::Option* method =
      command.add_option("--method", options.method, "all (the default), auto, leap, pools or direct")
          ->type_name("NAME");
  addWhole(command, "--runs", options.runs, "Realizations (default: the workload's; a GPU needs hundreds)");
  addHardwareFlags(command, options);
  const CLI::Option* json = command.add_flag("--json")->description("Print JSON in place of CSV");
  command.callback([&options, names, method, json] {
    if (method->count() == 0) options.method = "all";
    const Table table = withProgress([&](const Observer& observer) { return bench(*names, options, observer); });
    printTable(table, json->count() > 0 ? writeJson : writeCsv);
  });
}

}  // namespace coevo::app
