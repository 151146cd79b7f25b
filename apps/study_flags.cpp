#include "study_flags.hpp"

#include <algorithm>
#include <cmath>

#include "coevo/detail/names.hpp"
#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {
namespace {

/// A parameter that the flags set or vary is no longer set or varied by the study.
void overrideParameters(Options& study, const Options& flags) {
  for (const auto& given : flags.parameters) {
    std::erase_if(study.vary, [&](const std::string& vary) { return variedName(vary) == given.first; });
    study.parameters[given.first] = given.second;
  }
  const std::size_t own = study.vary.size();
  std::vector<bool> replaced(own);
  for (const std::string& vary : flags.vary) {
    if (!flags.parameters.contains(variedName(vary))) study.parameters.erase(variedName(vary));
    const std::size_t at = std::ranges::find(study.vary, variedName(vary), variedName) - study.vary.begin();
    if (at < own && !replaced[at]) {
      study.vary[at] = vary;
      replaced[at] = true;
    } else {
      study.vary.push_back(vary);
    }
  }
}

void overrideNetwork(Options& study, const Options& flags) {
  if (flags.nodes && study.nodes > 0 && study.links) {  // keep the mean degree
    study.links = std::llround(std::min(
        static_cast<double>(*study.links) / static_cast<double>(*study.nodes) * static_cast<double>(*flags.nodes),
        1e18));
  }
  const bool fromFile = !flags.network.empty() || !flags.degreeFile.empty();
  if (fromFile || !flags.generator.empty()) study.links.reset();
  if (fromFile) study.nodes.reset();
  if (fromFile || flags.links || !flags.generator.empty()) study.generator = flags.generator;
  if (fromFile || flags.nodes || flags.links || !flags.generator.empty()) {
    study.network = flags.network;
    study.degreeFile = flags.degreeFile;
    study.columns.clear();
    study.networkCrc32.reset();
  }
  if (!flags.states.empty()) {
    study.statesCrc32.reset();
    study.stateOf.clear();
  }
  if (flags.nodes) study.nodes = flags.nodes;
  if (flags.links) study.links = flags.links;
}

Options underFlags(Options study, const Options& flags, const CLI::App& command) {
  overrideParameters(study, flags);
  overrideNetwork(study, flags);
  const auto take = [&](const char* flag, auto member) {
    if (const CLI::Option* option = command.get_option_no_throw(flag); option != nullptr && option->count() > 0) {
      study.*member = flags.*member;
    }
  };
  if (flags.tEnd && study.tMax < flags.tEnd) study.tMax.reset();
  take("--init", &Options::init);
  take("--states", &Options::states);
  take("--columns", &Options::columns);
  take("--t-end", &Options::tEnd);
  take("--dt", &Options::dt);
  take("--t-max", &Options::tMax);
  take("--burn-in", &Options::burnIn);
  take("--precision", &Options::precision);
  take("--hysteresis", &Options::hysteresis);
  take("--reseed", &Options::reseed);
  take("--degrees", &Options::degrees);
  study.closures.insert(study.closures.end(), flags.closures.begin(), flags.closures.end());
  take("--runs", &Options::runs);
  take("--seed", &Options::seed);
  take("--chains", &Options::chains);
  take("--theory", &Options::theories);
  take("--method", &Options::method);
  take("--backend", &Options::backend);
  take("--threads", &Options::threads);
  take("--batch", &Options::batch);
  take("--devices", &Options::devices);
  take("--out", &Options::out);
  take("--force", &Options::force);
  take("--keep-runs", &Options::keepRuns);
  take("--keep-networks", &Options::keepNetworks);
  take("--save-network", &Options::saveNetwork);
  take("--resume", &Options::resume);
  take("--checkpoint-every", &Options::checkpointEvery);
  take("--shard", &Options::shard);
  return study;
}

/// A program that calls the library gets these in the result, but a command has nowhere else to put them.
void refuseHomelessOutputs(const Options& options) {
  if (!options.out.empty()) return;
  if (options.keepRuns) throw InputError("--keep-runs needs --out, for runs.csv");
  if (!options.keepNetworks.empty() && options.saveNetwork.empty())
    throw InputError("--keep-networks needs --out or --save-network");
}

}  // namespace

Options withStudy(const CLI::App& command, const Options& options, const Observer& observer) {
  const std::optional<Options> study = readStudy(options.model, observer);
  return study ? underFlags(*study, options, command) : options;
}

void addStudyFlags(CLI::App& command, Options& options, Simulate simulate) {
  addModelFlags(command, options);
  command.get_option("MODEL")->description(
      "A shipped model's name, such as sis, a model file, a study file or a run.json");
  addDynamicsFlags(command, options);
  addWhole(command, "--runs", options.runs, "Realizations (default: the model's)");
  addCountingFlags(command, options);
  addList(command, "--theory", options.theories,
          "Closures of the pair equations, triples, heterogeneous (default: all but the last)");
  addMethodFlag(command, options);
  addHardwareFlags(command, options);
  addOutFlags(command, options, "A folder for the tables, run.json and report.html");
  addResumeFlag(command, options);
  addReal(command, "--checkpoint-every", options.checkpointEvery, "Seconds between checkpoints in --out (default: 45)");
  command.add_option("--shard", options.shard, "Do only this part of the work, such as 3/16, for 'coevo merge'")
      ->type_name("K/N");
  const auto studyFile = std::make_shared<std::filesystem::path>();
  addPath(command, "--save-study", *studyFile, "Write these options as a study file, and do not simulate");
  command.callback([&command, &options, simulate, studyFile] {
    const auto lead = [&] {
      const Options chosen = withStudy(command, options, {printNote, {}});
      if (studyFile->empty()) {
        if (options.keepRuns || !options.keepNetworks.empty()) refuseHomelessOutputs(chosen);
        return simulateAndPrint(chosen, simulate);
      }
      writeStudy(*studyFile, chosen);
      printNote("The study is in " + studyFile->string());
    };
    onCluster(options, lead, {printNote, {}});
  });
}

}  // namespace coevo::app
