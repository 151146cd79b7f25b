#include <iostream>

#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {
namespace {

Result runWithProgress(const Options& options) {
  ProgressBar bar;
  return run(options, {printNote, [&](double share) { bar.show(share); }});
}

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
  addWhole(command, "--threads", options.threads, "CPU threads (default: all cores)");
  addWhole(command, "--batch", options.batch, "The most realizations in memory at once (default: as many as fit)");
  addPath(command, "--out", options.out, "A folder for the tables and run.json")->type_name("DIR");
  command.add_flag("--force", options.force, "Replace results that --out already holds");
  command.callback([&options] {
    try {
      print(runWithProgress(options));
    } catch (const SaveError& error) {
      print(error.result);
      throw;
    }
    if (!options.out.empty()) printNote("\nResults are in " + options.out.string());
  });
}

}  // namespace coevo::app
