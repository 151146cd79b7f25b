#include <iostream>

#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {
namespace {

void print(const Result& result) {
  printTable(result.ensemble);
  std::cerr << '\n' << result.summary;
}

}  // namespace

void addRun(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("run", "Simulate an ensemble, and compare it with theory");
  command.footer("Example:\n  coevo run sis --set p=0.5,w=2 --nodes 10000 --t-end 20 --runs 50 --out results");
  addModelFlags(command, options);
  addDynamicsFlags(command, options);
  addWhole(command, "--runs", options.runs, "Realizations (default: the model's)");
  addCountingFlags(command, options);
  addList(command, "--theory", options.theories, "Closures to solve the pair equations under (default: all)");
  command.add_option("--method", options.method, "auto, leap or direct; all are exact")->type_name("NAME");
  addHardwareFlags(command, options);
  addPath(command, "--out", options.out, "A folder for the tables and run.json")->type_name("DIR");
  command.add_flag("--force", options.force, "Replace results that --out already holds");
  command.callback([&options] {
    try {
      print(withProgress([&](const Observer& observer) { return run(options, observer); }));
    } catch (const SaveError& error) {
      print(error.result);
      throw;
    }
    if (!options.out.empty()) printNote("\nResults are in " + options.out.string());
  });
}

}  // namespace coevo::app
