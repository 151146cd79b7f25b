#include "study_flags.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>

#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {
namespace {

std::string nameIn(const std::string& vary) { return CLI::detail::trim_copy(vary.substr(0, vary.find('='))); }

/// A parameter that the flags set or vary is no longer set or varied by the study.
void overrideParameters(Options& study, const Options& flags) {
  for (const auto& given : flags.parameters) {
    std::erase_if(study.vary, [&](const std::string& vary) { return nameIn(vary) == given.first; });
    study.parameters[given.first] = given.second;
  }
  const std::size_t own = study.vary.size();
  std::vector<bool> replaced(own);
  for (const std::string& vary : flags.vary) {
    if (!flags.parameters.contains(nameIn(vary))) study.parameters.erase(nameIn(vary));
    const std::size_t at = std::ranges::find(study.vary, nameIn(vary), nameIn) - study.vary.begin();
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
  if (!flags.network.empty()) study.nodes = study.links = std::nullopt;
  if (flags.nodes || flags.links || !flags.network.empty()) {
    study.network = flags.network;
    study.networkCrc32.reset();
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
  return study;
}

void printResult(const Result& result) {
  printTable(result.ensemble.columns.empty() ? result.branches : result.ensemble);
  std::cerr << '\n' << result.summary;
}

}  // namespace

Options withStudy(const CLI::App& command, const Options& options) {
  const std::optional<Options> study = readStudy(options.model, {printNote, {}});
  return study ? underFlags(*study, options, command) : options;
}

void simulateAndPrint(const Options& options, Simulate simulate) {
  Result result;
  try {
    result = withProgress([&](const Observer& observer) { return simulate(options, observer); });
  } catch (const SaveError& error) {
    printResult(error.result);
    throw;
  }
  printResult(result);
  if (!options.out.empty()) printWhereResultsAre(options.out);
  for (std::size_t row = 0; !options.vary.empty() && row < result.ensemble.rows.size(); ++row) {
    if (std::get<std::string>(result.ensemble.at(row, "status")) == "failed") {
      throw std::runtime_error("not every point could be run; the table has all that could");
    }
  }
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
  const auto studyFile = std::make_shared<std::filesystem::path>();
  addPath(command, "--save-study", *studyFile, "Write these options as a study file, and do not simulate");
  command.callback([&command, &options, simulate, studyFile] {
    const Options chosen = withStudy(command, options);
    if (studyFile->empty()) return simulateAndPrint(chosen, simulate);
    writeStudy(*studyFile, chosen);
    printNote("The study is in " + studyFile->string());
  });
}

}  // namespace coevo::app
