#include "plan/overrides.hpp"

#include <algorithm>
#include <cmath>

#include "plan/grid.hpp"

namespace coevo {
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

/// There is one way to the network, so a flag for another drops the study's.
void overrideNetwork(Options& study, const Options& flags) {
  if (flags.nodes && study.nodes > 0 && study.links) {  // keep the mean degree
    const double linksPerNode = static_cast<double>(*study.links) / static_cast<double>(*study.nodes);
    study.links = std::llround(std::min(linksPerNode * static_cast<double>(*flags.nodes), 1e18));
  }
  const bool fromFile = !flags.network.empty() || !flags.degreeFile.empty();
  if (fromFile || !flags.generator.empty()) study.links.reset();
  if (fromFile) study.nodes.reset();
  if (fromFile || flags.links || !flags.generator.empty()) study.generator = flags.generator;
  if (fromFile || flags.nodes || flags.links || !flags.generator.empty()) {
    study.network = flags.network;
    study.degreeFile = flags.degreeFile;
    study.columns.clear();
    study.networkFormat.clear();
    study.assume.clear();
    study.networkCrc32.reset();
  }
  if (!flags.states.empty()) {
    study.statesCrc32.reset();
    study.stateOf.clear();
  }
  if (!flags.attributes.empty()) study.attributesCrc32.reset();
  if (flags.nodes) study.nodes = flags.nodes;
  if (flags.links) study.links = flags.links;
}

/// What was chosen to go with one of the study's values is dropped when a flag replaces that value.
void dropWhatIsOutdated(Options& study, const Options& flags, const OptionList& given) {
  const auto turnsOff = [&](SwitchMember member) {
    return std::ranges::count(given, &optionOf(member)) > 0 && !(flags.*member);
  };
  if (flags.tEnd) {
    const bool sampledOnlyTheEnd = study.dt == study.tEnd && (study.outcomes || study.dt == HUGE_VAL);
    if (sampledOnlyTheEnd || flags.tEnd == HUGE_VAL) study.dt.reset();
    if (study.tMax < flags.tEnd || study.outcomes) study.tMax.reset();
  }
  if (flags.outcomes || !flags.given.empty()) {
    study.tMax.reset();
    study.maxRuns.reset();
  }
  if (flags.runs) study.maxRuns.reset();
  if (turnsOff(&Options::hysteresis)) study.reseed.reset();
  if (!flags.init.empty() || !flags.initNodes.empty()) {
    study.init.clear();
    study.initNodes.clear();
  }
}

/// Any other flag simply takes the place of the study's value.
bool hasRuleOfItsOwn(const Option* option) {
  const std::vector<Member> those = {&Options::model,   &Options::parameters, &Options::vary,     &Options::closures,
                                     &Options::network, &Options::degreeFile, &Options::generator};
  return std::ranges::count(those, option->member) > 0;
}

}  // namespace

Options underFlags(Options study, const Options& flags, OptionList given) {
  overrideParameters(study, flags);
  overrideNetwork(study, flags);
  study.closures.insert(study.closures.end(), flags.closures.begin(), flags.closures.end());
  dropWhatIsOutdated(study, flags, given);
  std::erase_if(given, hasRuleOfItsOwn);
  copyOptions(given, flags, study);
  return study;
}

}  // namespace coevo
