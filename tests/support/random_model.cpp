// No expression here draws twice, except in a list in braces. Compilers differ in their order of evaluation, and a seed
// must give the same model with each.
#include "support/random_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "support/model_features.hpp"

namespace coevo::test {
namespace {

static_assert(seedsForEveryFeature == 2 * featureCount);

/// A rule while it is being written. Its nodes are x, y, z, u and v, in this order.
struct Draft {
  std::string keys;  ///< all but `when` and `rate`
  std::string rate;
  unsigned nodes = 1;
  bool isOnLink = false;    ///< between x and y
  bool needsOnlyA = false;  ///< it can fire where all nodes are A
  Texts conditions = {};
  bool multiplies = false;  ///< nodes or links bring forth new nodes
};

constexpr std::string_view nodeNames = "xyzuv";

class ModelWriter {
 public:
  ModelWriter(unsigned seed, Turnover turnover) : random_(seed), turnover_(turnover), states_(2 + below(2)) {}

  std::string plainModel() {
    for (int rule = 0; rule < 6; ++rule) add(shortForm("300"));
    return fmt::format("format = 1\n{}parameters = {{ pair = '2 / nodes' }}\nrules = [\n{}]\n", statesAndShares(),
                       rules_);
  }

  Options run(const std::set<Feature>& features, Setting setting, int nodes) {
    features_ = features;
    setting_ = setting;
    addEpidemic();
    for (unsigned rule = below(4); rule > 0; --rule) add(drawn([&] { return shortForm("many"); }));
    for (const Feature feature : features_) addRuleWith(feature);

    Options options;
    options.model = "random";
    options.modelText = fmt::format("format = 3\n{}rules = [\n{}]\n", statesAndShares(), rules_);
    options.modelText += declarations();
    options.at = interventions(nodes);
    if (has(Feature::LinkKinds)) options.chains = {"AB_work", "AB_any", "A_home_B_work_A"};
    if (setting == Setting::RandomGraph) {
      chooseRandomGraph(options, nodes);
    } else {
      options.graph = std::make_shared<Graph>(givenNetwork(nodes));
    }
    if (setting == Setting::Outbreak) options.initNodes = {{"B", 1 + below(3)}};
    return options;
  }

 private:
  unsigned below(std::size_t limit) { return random_() % limit; }
  bool oneIn(unsigned cases) { return below(cases) == 0; }
  double uniform() { return (below(1000) + 0.5) / 1000; }
  std::string oneOf(const Texts& texts) { return texts[below(texts.size())]; }
  char state() { return static_cast<char>('A' + below(states_)); }
  char stateOtherThan(char one) { return static_cast<char>('A' + (one - 'A' + 1 + below(states_ - 1)) % states_); }
  std::string rateNearOne() { return fmt::format("{}", 0.2 + below(10) / 8.0); }

  bool has(Feature feature) const { return features_.contains(feature); }
  bool hasWeights() const { return has(Feature::EvenWeights) || has(Feature::UnevenWeights); }
  bool allows(Turnover turnover) const { return turnover_ >= turnover; }

  std::string statesAndShares() const {
    const bool hasC = states_ == 3;
    std::string states = fmt::format("states = ['A', 'B'{}]\n", hasC ? ", 'C'" : "");
    if (setting_ == Setting::Outbreak) return states;
    return states + fmt::format("defaults = {{ init = {{ B = 0.3{} }} }}\n", hasC ? ", C = 0.25" : "");
  }

  void add(const Draft& rule) {
    std::string when;
    if (!rule.conditions.empty()) when = fmt::format(", when = '({})'", fmt::join(rule.conditions, ") and ("));
    // Births at a rate that grows with the degree would make the network infinite in a finite time.
    const std::string rate = rule.multiplies ? fmt::format("min({}, 0.4)", rule.rate) : rule.rate;
    rules_ += fmt::format("{{ {}{}, rate = '{}' }},\n", rule.keys, when, rate);
  }

  /// Draws until the rule suits the setting.
  template <class Draw>
  Draft drawn(const Draw& draw, bool needsLink = false) {
    for (;;) {
      Draft rule = draw();
      const bool spoilsOutbreak = setting_ == Setting::Outbreak && rule.needsOnlyA;
      if (!spoilsOutbreak && (rule.isOnLink || !needsLink)) return rule;
    }
  }

  /// A rule with a `kind`. A birth's rate is for the whole network, and so has the factor `ofBirths`.
  Draft shortForm(const std::string& ofBirths) {
    const char a = state();
    const char b = state();
    const char other = stateOtherThan(a);
    const std::string secondTarget = oneIn(2) ? "" : fmt::format(", '{}'", other);
    const char dropped = state();
    const unsigned links = below(5);
    const bool bothA = a == 'A' && b == 'A';
    const std::vector<Draft> forms = {
        {fmt::format("kind = 'spontaneous', from = '{}', to = '{}'", a, other), "", 1, false, a == 'A'},
        {fmt::format("kind = 'contact', from = '{}', to = '{}', by = '{}'", a, other, b), "", 2, true, bothA},
        {fmt::format("kind = 'rewire', keeper = '{}', drops = '{}', target = ['{}'{}]", b, dropped, a, secondTarget),
         "", 2, true, b == 'A' && dropped == 'A'},
        {fmt::format("kind = 'cut', between = ['{}', '{}']", a, b), "", 2, true, bothA},
        {fmt::format("kind = 'create', between = ['{}', '{}']", a, b), " * pair", 2, false, bothA},
        {fmt::format("kind = 'death', state = '{}'", a), "", 1, false, a == 'A'},
        {fmt::format("kind = 'birth', state = '{}', links = {}", a, links), " * " + ofBirths, 0, false, false}};
    const unsigned allowedForms = std::array{2, 3, 5, 6, 7}[static_cast<int>(turnover_)];
    Draft rule = forms[below(allowedForms)];
    rule.rate = rateNearOne() + rule.rate;
    if (oneIn(3)) rule.rate += fmt::format(" * (0.25 + {})", state());
    return rule;
  }

  /// Infection and recovery keep every model busy, and give the interventions their parameters p and r.
  void addEpidemic() {
    Draft infection{"kind = 'contact', from = 'A', to = 'B', by = 'B'", "p", 2, true};
    const Feature feature = someFeature();
    if (has(Feature::NeighbourCounts) && oneIn(2)) {
      infection = {"on = 'x:A', do = 'x -> B'", "p * x.k_B"};
      // With a further factor in the degree, it would be too slow at a hub.
      if (feature != Feature::NeighbourCounts) mixIn(feature, infection);
    } else if (oneIn(2)) {
      mixIn(feature, infection);
    }
    add(infection);
    add({fmt::format("kind = 'spontaneous', from = 'B', to = '{}'", stateOtherThan('B')), "r"});
  }

  void addRuleWith(Feature feature) {
    if (feature == Feature::Stay) {
      for (unsigned stay = 1 + below(2); stay > 0; --stay) addStay();
      return;
    }
    if (feature >= Feature::Schedule) return;  // those are options, and not rules
    const Wording wording = wordingOf(feature);
    const bool isInFormula = wording.exists();
    const auto draw = [&] { return isInFormula && oneIn(2) ? shortForm("many") : generalRule(feature); };
    Draft rule = drawn(draw, wording.needsLink);
    while (isInFormula && rule.nodes == 0) rule = drawn(draw);
    if (isInFormula) reword(rule, wording);
    // Two conditions of one feature could contradict each other, and such a rule is refused.
    if (const Feature another = someFeature(); another != feature && !oneIn(3)) mixIn(another, rule);
    add(rule);
    if (feature == Feature::LinkKinds) addChangeOfKind();
  }

  Feature someFeature() { return *std::next(features_.begin(), below(features_.size())); }

  void mixIn(Feature feature, Draft& rule) {
    const Wording wording = wordingOf(feature);
    if (wording.exists() && rule.nodes >= (wording.needsLink ? 2 : 1)) reword(rule, wording);
  }

  /// Gives the rule one of the factors or conditions.
  void reword(Draft& rule, const Wording& wording) {
    const unsigned candidates = wording.needsLink ? 2 : rule.nodes;
    const unsigned u = below(candidates);
    const char s = state();
    const auto filled = [&](const std::string& text) {
      return fmt::format(fmt::runtime(text), fmt::arg("u", nodeNames[u]),
                         fmt::arg("v", nodeNames[(u + 1) % candidates]), fmt::arg("s", s));
    };
    const unsigned choice = below(wording.factors.size() + wording.conditions.size());
    if (choice < wording.factors.size()) {
      rule.rate += " * " + filled(wording.factors[choice]);
    } else {
      rule.conditions.push_back(filled(wording.conditions[choice - wording.factors.size()]));
    }
  }

  /// The nodes of a general rule, while its site, picks and effects are drawn.
  struct NamedNodes {
    Texts states;                                      ///< to which each is limited, as in "B" or "A|C". Empty for any
    std::vector<std::pair<unsigned, unsigned>> links;  ///< that are sure to be there
    bool isOnPair = false;

    unsigned count() const { return states.size(); }
  };

  /// Names one more node, as in "y:B".
  std::string declare(NamedNodes& named) {
    const char one = state();
    const char another = stateOtherThan(one);
    const std::string states = oneOf({"", {one}, {one}, {one, '|', another}});
    const char name = nodeNames[named.count()];
    named.states.push_back(states);
    return states.empty() ? std::string(1, name) : fmt::format("{}:{}", name, states);
  }

  std::string pick(NamedNodes& named, bool byDegree) {
    const unsigned known = named.count();
    std::string among = "node";
    if (known > 0) {
      const unsigned from = below(known);
      const unsigned way = below(known > 1 ? 5 : 4);
      if (way <= 1) {
        among = fmt::format("neighbour({})", nodeNames[from]);
        named.links.emplace_back(from, known);
      } else if (way == 2) {
        among = fmt::format("stranger({})", nodeNames[from]);
      } else if (way == 4) {
        among = fmt::format("common_neighbour({}, {})", nodeNames[from], nodeNames[(from + 1) % known]);
        named.links.emplace_back(from, known);
      }
    }
    return fmt::format("'{} = {}{}'", declare(named), among, byDegree ? " by degree" : "");
  }

  /// A rule with `on` and `do`. It has the form that `feature` asks for, and perhaps those of the model's other
  /// features.
  Draft generalRule(Feature feature) {
    const auto uses = [&](Feature one) { return one == feature || (has(one) && oneIn(4)); };
    Draft rule{.keys = "", .rate = rateNearOne()};
    NamedNodes named;
    std::string site;
    if (feature != Feature::PairSite && uses(Feature::NetworkSite)) {
      site = "network";
      rule.rate += " * many";
    } else if (feature != Feature::Newborns && uses(Feature::PairSite)) {
      site = fmt::format("{}", fmt::join(Texts{declare(named), declare(named)}, ", "));
      rule.rate += " * pair";
      named.isOnPair = true;
    } else if (oneIn(2)) {
      site = fmt::format("{}", fmt::join(Texts{declare(named), declare(named)}, " - "));
      rule.rate += " / 2";
      rule.isOnLink = true;
      named.links.emplace_back(0, 1);
    } else {
      site = declare(named);
    }

    Texts picks;
    if (site == "network") picks.push_back(pick(named, uses(Feature::PicksByDegree)));
    if (uses(Feature::PicksByDegree)) picks.push_back(pick(named, true));
    const bool hasSeveralEffects = uses(Feature::SeveralEffects);
    if (uses(Feature::Picks) || hasSeveralEffects) {
      for (unsigned more = 1 + below(2); more > 0; --more) picks.push_back(pick(named, false));
    }
    rule.nodes = named.count();
    rule.needsOnlyA = std::ranges::all_of(named.states, [](const std::string& states) {
      return states.empty() || states.find('A') != std::string::npos;
    });
    rule.keys = fmt::format("on = '{}'", site);
    if (!picks.empty()) rule.keys += fmt::format(", pick = [{}]", fmt::join(picks, ", "));
    const Texts done = feature == Feature::Newborns ? birth('x') : effects(named, hasSeveralEffects ? 3 : 1);
    rule.keys += fmt::format(", do = ['{}']", fmt::join(done, "', '"));
    rule.multiplies = site != "network" && rule.keys.find("is born") != std::string::npos;
    return rule;
  }

  /// Up to so many. No two may be about the same node or the same link, so those that clash are left out.
  Texts effects(const NamedNodes& named, unsigned wanted) {
    Texts chosen;
    std::set<std::set<unsigned>> taken;
    const auto claim = [&](const std::set<unsigned>& nodes) { return taken.insert(nodes).second; };
    const unsigned newborn = named.count();
    for (unsigned tries = 0; chosen.empty() || (chosen.size() < wanted && tries < 8); ++tries) {
      const unsigned node = below(named.count());
      const char name = nodeNames[node];
      const bool hasLink = !named.links.empty();
      const auto [keeper, partner] = hasLink ? named.links[below(named.links.size())] : std::pair(node, node);
      const std::string link = fmt::format("{}-{}", nodeNames[keeper], nodeNames[partner]);
      const bool isThirdNode = node != keeper && node != partner;
      const unsigned other = (node + 1) % named.count();
      const unsigned effect = below(7);
      if (effect == 0 && claim({node})) {
        const std::string& now = named.states[node];
        chosen.push_back(fmt::format("{} -> {}", name, now.size() == 1 ? stateOtherThan(now[0]) : state()));
      } else if (effect == 1 && has(Feature::LinkKinds) && hasLink && claim({keeper, partner})) {
        chosen.push_back(link + " -> " + oneOf({"home", "work", "off"}));
      } else if (effect == 2 && allows(Turnover::Rewiring) && isThirdNode && claim({keeper, partner}) &&
                 claim({keeper, node})) {
        chosen.push_back(fmt::format("move {} to {}", link, name));
      } else if (effect == 3 && allows(Turnover::Links) && hasLink && claim({keeper, partner})) {
        chosen.push_back("cut " + link);
      } else if (effect == 4 && allows(Turnover::Links) && node != other && !isLinked(named, node, other) &&
                 claim({node, other})) {
        chosen.push_back(fmt::format("link {}-{}", name, nodeNames[other]));
        if (has(Feature::LinkKinds) && oneIn(2)) chosen.push_back(fmt::format("{}-{} -> work", name, nodeNames[other]));
      } else if (effect == 5 && allows(Turnover::Deaths) && claim({node})) {
        chosen.push_back(fmt::format("{} dies", name));
      } else if (effect == 6 && allows(Turnover::Births) && !named.isOnPair && claim({newborn})) {
        // Births for each pair would make the network infinite in a finite time.
        std::ranges::copy(birth(name), std::back_inserter(chosen));
      } else if (tries >= 20) {
        taken.clear();  // a move may have claimed one link and failed on the other
      }
    }
    return chosen;
  }

  static bool isLinked(const NamedNodes& named, unsigned a, unsigned b) {
    return std::ranges::any_of(
        named.links, [&](const auto& link) { return std::minmax(link.first, link.second) == std::minmax(a, b); });
  }

  Texts birth(char parent) {
    Texts done = {fmt::format("n:{} is born", state())};
    if (oneIn(2)) done.push_back(fmt::format("link n-{}", parent));
    if (!oneIn(4)) done.push_back(oneOf({"attach n to 1 nodes", "attach n to 2 nodes by degree"}));
    return done;
  }

  void addChangeOfKind() {
    const std::string rate = rateNearOne();
    const std::string kind = oneOf({"home", "work", "off"});
    add({fmt::format("on = 'x:B - y', do = 'x-y -> {}'", kind), rate});
  }

  void addStay() {
    Texts means = {"0.3", "0.8 / (1 + r)", "0.2 + 0.02 * x.k"};
    if (has(Feature::Attributes)) means.emplace_back("0.1 + 0.2 * x.age");
    const std::string mean = oneOf(means);
    const std::string law =
        oneOf({"fixed(length = {})", "fixed(length = 0.25)", "gamma(mean = {}, shape = 3)",
               "gamma(mean = {}, shape = 0.6)", "weibull(mean = {}, shape = 2)", "lognormal(mean = {}, sd = 0.2)",
               "exponential(mean = {})", "uniform(least = 0.05, most = {})", "loguniform(least = 0.01, most = {})"});
    const char from = setting_ == Setting::Outbreak ? stateOtherThan('A') : state();
    const char to = stateOtherThan(from);
    Texts forms = {fmt::format("kind = 'spontaneous', from = '{}', to = '{}'", from, to),
                   fmt::format("on = 'x:{}', do = 'x -> {}'", from, to)};
    if (allows(Turnover::Deaths)) forms.push_back(fmt::format("on = 'x:{}', do = 'x dies'", from));
    rules_ += fmt::format("{{ {}, after = '{}' }},\n", oneOf(forms), fmt::format(fmt::runtime(law), mean));
  }

  /// The tables of the model file that follow its rules.
  std::string declarations() {
    const bool isOutbreak = setting_ == Setting::Outbreak;
    std::string text = fmt::format("[parameters]\np = {}\nr = 1\npair = '2 / nodes'\nmany = '{}'\n",
                                   isOutbreak ? 0.8 : 0.4, isOutbreak ? "3" : "nodes / 3");
    if (has(Feature::Table)) {
      const std::string period = oneOf({"", ", period = 0.6"});
      text += fmt::format(
          "[tables]\nsteps = {{ rows = [[0, 1], [0.2, 0], [0.5, 3]], between = 'steps'{0} }}\n"
          "lines = {{ rows = [[-1, 0], [0.25, 2], [0.45, 0]], between = 'lines'{0} }}\n",
          period);
    }
    if (has(Feature::LinkKinds)) {
      text += "[links]\nkinds = ['home', 'work', 'off']\n";
      if (oneIn(3)) text += "counted = ['home', 'work']\n";
    }
    if (has(Feature::Attributes)) {
      // A newborn draws its attributes, and so they all need a law.
      const bool canRead = setting_ != Setting::RandomGraph && !allows(Turnover::Births);
      text += fmt::format("[attributes]\nage = '{}'\n", canRead ? "read" : "uniform(least = 0.2, most = 2)");
      text += fmt::format("activity = '{}'\n", oneOf({"gamma(mean = 1, shape = 2)", "lognormal(mean = 1, sd = 1)"}));
    }
    return text;
  }

  /// Tests take samples at multiples of 1/4, so some of these times fall on a sample, and some between two.
  Texts interventions(int nodes) {
    const Texts changes = {"p=0", "p=1.5", "p=0.1,r=3", "r=0", "p=0.4", "p=12"};
    Texts moves = {"A->B=1 node", "A->B=3", "B->A=0.5", "B->A=2,A->B=2"};
    if (setting_ != Setting::Outbreak) moves.insert(moves.end(), {"A->B=0.3", fmt::format("B->A={}", 2 * nodes)});
    if (states_ == 3) moves.emplace_back("A->C=0.25");
    Texts actions;
    if (has(Feature::Schedule)) actions = changes;
    if (has(Feature::Moves)) actions.insert(actions.end(), moves.begin(), moves.end());

    Texts at;
    const unsigned surely = 1 + below(3);
    const Texts times = {"0", "0.1", "0.25", "0.5", "0.51", "0.8", "1"};
    for (unsigned i = 0; i < times.size() && !actions.empty(); ++i) {
      if (i == surely || oneIn(3)) at.push_back(times[i] + ":" + oneOf(actions));
    }

    // The levels are near the start, so that most realizations cross them.
    Texts rising = {"B>32%", fmt::format("B>={}", nodes * 3 / 10 + 2), states_ == 3 ? "B+C>57%" : "A>71%"};
    Texts falling = {"B<29%", fmt::format("B<={}", nodes * 3 / 10 - 2), states_ == 3 ? "A<43%" : "A<68%"};
    if (setting_ == Setting::Outbreak) {
      rising = {"B>3", "B>=5", states_ == 3 ? "B+C>4" : "B>4"};
      falling = {"B<1", "B<=2"};
    }
    actions = changes;
    actions.insert(actions.end(), moves.begin(), moves.end());
    const auto addTrigger = [&](const Texts& levels) {
      const std::string level = oneOf(levels);
      at.push_back(level + ":" + oneOf(actions));
    };
    if (has(Feature::Trigger)) addTrigger(rising);
    if (has(Feature::TwoTriggers)) {
      addTrigger(rising);
      addTrigger(falling);
    }
    return at;
  }

  void chooseRandomGraph(Options& options, int nodes) {
    options.nodes = nodes;
    // The hubs of a larger one would make a rate that grows faster than the degree too slow.
    if (oneIn(4) && nodes <= 500) {
      options.generator = "barabasi-albert:m=2";
    } else {
      options.links = nodes * 5 / 2;
    }
    if (has(Feature::LinkKinds)) options.linkKinds = "work=0.4,off=0.1";
    if (has(Feature::EvenWeights)) options.weights = oneOf({"uniform(least = 0.5, most = 1.5)", "fixed(length = 1)"});
    if (has(Feature::UnevenWeights)) {
      options.weights = oneOf({"loguniform(least = 0.00001, most = 12)", "lognormal(mean = 1, sd = 4)"});
    }
  }

  /// A ring on which each node is linked to the next two, with a hub and a few shortcuts. The last node has no link.
  Graph givenNetwork(unsigned nodes) {
    const unsigned ring = nodes - 1;
    std::set<std::pair<unsigned, unsigned>> links;
    for (unsigned node = 0; node < ring; ++node) {
      for (const unsigned step : {1, 2}) links.insert(std::minmax({node, (node + step) % ring}));
      const unsigned far = node % 6 == 0 && node < 240 ? 0 : below(ring);
      if (node % 2 == 0 && far != node) links.insert(std::minmax({node, far}));
    }
    Graph graph;
    for (unsigned node = 0; node < nodes; ++node) {
      graph.labels.push_back(std::to_string(node));
      if (has(Feature::Attributes)) graph.attributes["age"].push_back(2 * uniform());
    }
    for (const auto& [a, b] : links) {
      graph.links.push_back({a, b});
      if (has(Feature::LinkKinds)) graph.kinds.push_back(oneOf({"home", "home", "work", "work", "off"}));
      if (hasWeights())
        graph.weights.push_back(has(Feature::UnevenWeights) ? 12 * std::pow(1e-6, uniform()) : 0.5 + uniform());
    }
    return graph;
  }

  std::mt19937 random_;
  Turnover turnover_;
  unsigned states_;
  std::set<Feature> features_;
  Setting setting_ = Setting::RandomGraph;
  std::string rules_;
};

std::set<Feature> featuresOf(unsigned seed) {
  std::set<Feature> features = {static_cast<Feature>(seed / 2 % featureCount)};
  if (seed % 2 == 0) return features;
  std::mt19937 random(~seed);
  for (unsigned more = 1 + random() % 7; more > 0; --more)
    features.insert(static_cast<Feature>(random() % featureCount));
  return features;
}

}  // namespace

std::string randomModel(unsigned seed, Turnover turnover) { return ModelWriter(seed, turnover).plainModel(); }

Options randomRun(unsigned seed, Setting setting, int nodes, int runs) {
  // Five has no factor in common with the number of features, so in time each feature meets each turnover.
  auto turnover = static_cast<Turnover>(seed % 5);
  const std::set<Feature> features = featuresOf(seed);
  if (features.contains(Feature::Newborns)) turnover = Turnover::Births;
  Options options = ModelWriter(seed, turnover).run(features, setting, nodes);
  options.tEnd = 1;
  options.dt = 0.25;
  options.runs = runs;
  options.seed = seed;
  options.backend = "cpu";
  return options;
}

std::string describeRun(const Options& options) {
  std::string text = fmt::format("{}--seed {} --method {}", options.modelText, options.seed, options.method);
  for (const std::string& intervention : options.at) text += fmt::format(" --at '{}'", intervention);
  if (options.nodes) text += fmt::format(" --nodes {}", *options.nodes);
  if (options.links) text += fmt::format(" --links {}", *options.links);
  if (!options.generator.empty()) text += " --generator " + options.generator;
  if (!options.weights.empty()) text += fmt::format(" --weights '{}'", options.weights);
  if (!options.linkKinds.empty()) text += " --link-kinds " + options.linkKinds;
  for (const auto& [state, count] : options.initNodes) text += fmt::format(" --init-nodes {}={}", state, count);
  if (options.graph) text += fmt::format(", on a given network of {} nodes", options.graph->labels.size());
  return text;
}

}  // namespace coevo::test
