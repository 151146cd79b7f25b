#include "flags.hpp"
#include "study_flags.hpp"

namespace coevo::app {

void addSweep(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("sweep", "Find steady states over ranges of parameters");
  command.footer(
      "Example:\n  coevo sweep recruitment --vary gamma=0.1:100:13:log --vary w=1,10,100 --nodes 10000 --out results");
  addRepeated(command, "--vary", options.vary, "NAME=VALUES",
              "A parameter's values: A,B,... or FROM:TO:COUNT or FROM:TO:COUNT:log; may be repeated");
  command.add_flag("--hysteresis", options.hysteresis, "Carry the networks from point to point, up and then down");
  addReal(command, "--reseed", options.reseed,
          "With it, the share made active in a network that has died out (default: 0.001)");
  command.get_option("--reseed")->type_name("X");
  addReal(command, "--burn-in", options.burnIn, "Time left out of the means (default: found for each point)");
  addReal(command, "--precision", options.precision, "Go on until every chain has this relative error, or to --t-max");
  command.get_option("--precision")->type_name("X");
  addReal(command, "--t-max", options.tMax,
          "The budget: no point runs longer (default: 32 times --t-end, but see there)");
  addStudyFlags(command, options, sweep);
  command.get_option("--t-end")->description(
      "Every point runs this long (default: the model's). If given, none goes on unless --t-max or --precision is too");
  command.get_option("--runs")->description("Realizations at each point (default: 4)");
}

}  // namespace coevo::app
