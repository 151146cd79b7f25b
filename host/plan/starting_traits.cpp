// The weights and kinds of the links at t = 0, and the attributes that the nodes are given.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "coevo/api/options.hpp"
#include "network/tables/number_columns.hpp"
#include "plan/scenario_setup.hpp"
#include "support/decoding.hpp"
#include "support/machine.hpp"
#include "support/notes.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

bool isALaw(const std::string& weights) {
  return weights.find('(') != std::string::npos && weights.find('=') != std::string::npos;
}
bool areShares(const std::string& kinds) { return kinds.find('=') != std::string::npos; }
bool networkIsGiven(const Options& options) { return !options.network.empty() || options.graph; }

void chooseWeights(Scenario& scenario, const Options& options, const Observer& observer) {
  if (networkIsGiven(options) && !isALaw(options.weights)) {
    scenario.weights = scenario.network.value().weights;
    return;
  }
  const std::string& text = options.weights.empty() ? scenario.model.defaults.weights : options.weights;
  if (!isALaw(text)) {
    throw InputError(
        "the model uses weights, and a network that is drawn has none; give --network, or a law as in "
        "--weights 'lognormal(mean = 1, sd = 2)'");
  }
  Attribute law;
  try {
    law = LawSpec::read(text, {}).at({});
  } catch (const InputError& error) {
    throw InputError(fmt::format("--weights: {}", error.what()));
  }
  scenario.weights.resize(scenario.links);
  for (u64 slot = 0; slot < scenario.weights.size(); ++slot) {
    Stream stream{{options.seed, 0}, Purpose::LinkTraits, slot + 1};
    scenario.weights[slot] = drawFrom(law.law, law.first, law.second, StreamDraws{stream});
  }
  tell(observer, fmt::format("the weights are drawn from {}, once from the seed, for all realizations", text));
}

/// By kind. The first kind has the rest.
std::vector<double> sharesOfKinds(const Model& model, const std::string& text) {
  std::vector<double> shares(model.linkKinds.size(), undefined);
  double total = 0;
  for (const std::string_view item : split(text, ',')) {
    const std::vector<std::string_view> sides = split(item, '=');
    const std::optional<double> share = sides.size() == 2 ? parseNumber(sides[1]) : std::nullopt;
    if (!share || !(*share >= 0 && *share <= 1))
      throw InputError(fmt::format("--link-kinds: {} is not a kind and its share from 0 to 1", quote(item)));
    const auto kind = static_cast<std::size_t>(std::ranges::find(model.linkKinds, sides[0]) - model.linkKinds.begin());
    if (kind == shares.size())
      throw InputError("--link-kinds: " + unknownName("kind of link", sides[0], model.linkKinds));
    if (isDefined(shares[kind])) throw InputError(fmt::format("--link-kinds: {} is given twice", sides[0]));
    total += shares[kind] = *share;
  }
  constexpr double rounding = 1e-9;
  if (total > 1 + rounding || (isDefined(shares[0]) && total < 1 - rounding))
    throw InputError(fmt::format("--link-kinds: the shares add up to {:.10g}; {} is the kind of all remaining links",
                                 total, model.linkKinds[0]));
  std::ranges::replace_if(
      shares, [](double share) { return !isDefined(share); }, 0);
  return shares;
}

void chooseKinds(Scenario& scenario, const Options& options, const Observer& observer) {
  scenario.linkKinds.clear();
  if (!areShares(options.linkKinds)) {
    if (networkIsGiven(options)) scenario.linkKinds = scenario.network.value().linkKinds;
    if (networkIsGiven(options) || options.linkKinds.empty()) return;
    throw InputError(fmt::format("--link-kinds: a network that is drawn has no columns; give shares, such as {}=0.3",
                                 scenario.model.linkKinds.back()));
  }
  const std::vector<double> shares = sharesOfKinds(scenario.model, options.linkKinds);
  std::vector<LinkKind>& kinds = scenario.linkKinds;
  const auto links = static_cast<std::size_t>(scenario.links);
  double sum = 0;
  for (LinkKind kind = 1; kind < shares.size(); ++kind) {
    sum += shares[kind];
    kinds.resize(std::min<std::size_t>(std::llround(sum * static_cast<double>(links)), links), kind);
  }
  kinds.resize(links, 0);
  Stream stream{{options.seed, 0}, Purpose::LinkTraits, 0};
  for (auto left = static_cast<u32>(links); left > 1; --left)
    std::swap(kinds[left - 1], kinds[below(stream.next().front(), left)]);
  tell(observer, "the kinds of the links are drawn once from the seed, for all realizations");
}

bool bearsNewNodes(const RuleSpec& spec) {
  return spec.general ? std::ranges::count(spec.general->form.effects, Effect::Birth, &Effect::kind) > 0
                      : spec.shape.kind == RuleKind::Birth;
}

void readAttributeFile(Scenario& scenario, const Options& options, const Observer& observer) {
  if (!scenario.network) throw InputError("--attributes names the nodes of a network; give --network too");
  const Text text = readText(options.attributes, "attribute file", mostBytesOfData());
  checkUnchanged("--attributes", options.attributes, scenario.attributesCrc32 = text.crc32, options.attributesCrc32);
  const std::string file = options.attributes.string();
  const std::size_t found = parseAttributes(text.utf8, file, scenario.model.vocabulary().attributes, *scenario.network);
  tell(observer, fmt::format("{}: {} for each node", file, counted(found, "attribute")));
}

/// One that has a law is drawn, unless the network has it too.
void addAttribute(Scenario& scenario, const AttributeSpec& spec, const Observer& observer) {
  const bool isGiven = scenario.network && scenario.network->attributes.contains(spec.name) &&
                       !scenario.network->attributes.at(spec.name).empty();
  if (!spec.law && std::ranges::any_of(scenario.model.rules, bearsNewNodes))
    throw InputError(
        fmt::format("{}: a newborn cannot read its {}; give that a law, which is used where the network gives no value",
                    spec.place, spec.name));
  if (!isGiven) {
    if (!spec.law)
      throw InputError(
          fmt::format("{}: the nodes have no attribute '{}'; give a network that has it, or a table with --attributes",
                      spec.place, spec.name));
    scenario.attributes.resize(scenario.attributes.size() + scenario.nodes, undefined);
    return;
  }
  const std::vector<double>& values = scenario.network->attributes.at(spec.name);
  const auto missing = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (missing != values.end())
    throw InputError(fmt::format("node {} has no finite number for its attribute '{}'",
                                 quote(scenario.network->labels[missing - values.begin()]), spec.name));
  if (spec.law)
    tell(observer, fmt::format("the nodes keep the {} that they are given, and only newborns draw theirs", spec.name));
  scenario.attributes.insert(scenario.attributes.end(), values.begin(), values.end());
}

}  // namespace

WantedTraits wantedTraits(const Model& model, const Options& options) {
  const auto refuseUnless = [](bool isUsed, bool isGiven, std::string_view cause) {
    if (isGiven && !isUsed) throw InputError(std::string(cause));
  };
  const TraitSizes sizes = model.traitSizes();
  refuseUnless(sizes.hasWeights, !options.weights.empty(), "--weights: no rate of this model uses weight(x, y)");
  refuseUnless(sizes.linkKinds > 0, !options.linkKinds.empty(), "--link-kinds: this model declares no kinds of link");
  refuseUnless(sizes.attributes > 0, !options.attributes.empty(), "--attributes: this model declares none");

  WantedTraits wanted{.attributes = model.vocabulary().attributes};
  if (!areShares(options.linkKinds)) {
    wanted.kinds = model.linkKinds;
    wanted.kindColumn = options.linkKinds;
  }
  if (!sizes.hasWeights || isALaw(options.weights)) return wanted;
  const bool sums = options.weights.starts_with("sum:");
  wanted.weights = sums ? WantedTraits::Summed : WantedTraits::AsGiven;
  if (options.weights == "count") wanted.weights = WantedTraits::Counted;
  if (wanted.weights != WantedTraits::Counted) wanted.weightColumn = options.weights.substr(sums ? 4 : 0);
  return wanted;
}

void chooseTraits(Scenario& scenario, const Options& options, const Observer& observer) {
  const TraitSizes sizes = scenario.model.traitSizes();
  if (scenario.links > maxLinkSlots || scenario.nodes > maxNodeSlots) return;  // which is refused for its size
  if (sizes.hasWeights) chooseWeights(scenario, options, observer);
  if (sizes.linkKinds > 0) chooseKinds(scenario, options, observer);
  if (!options.attributes.empty()) readAttributeFile(scenario, options, observer);
  scenario.attributes.clear();
  for (const AttributeSpec& spec : scenario.model.attributes) addAttribute(scenario, spec, observer);
}

}  // namespace coevo
