// Plays a log of events back on a plain graph, and holds the outcome's row to what that shows.
#include <fmt/format.h>

#include <set>

#include "support/engine_cases.hpp"
#include "support/files.hpp"
#include "support/random_model.hpp"

namespace coevo::test {
namespace {

/// It shares no code with the engine, and fails the test at an event that the network does not allow.
class Playback {
 public:
  Playback(const Graph& start, const Model& model) : model_(model) {
    for (std::size_t node = 0; node < start.labels.size(); ++node) stateOf[start.labels[node]] = start.states[node];
    for (const auto [a, b] : start.links) links_.insert(std::minmax(start.labels[a], start.labels[b]));
    for (const std::string& state : model.states) peaks[state] = {count(state), 0};
  }

  void play(const std::vector<std::string>& row) {
    const auto& [kind, node, from, to, partner, target] = std::tie(row[3], row[4], row[5], row[6], row[7], row[8]);
    if (kind == "start") {
      ASSERT_EQ(stateOf.at(node), to);
      return;
    }
    const double time = std::stod(row[1]);
    ASSERT_GE(time, times.empty() ? 0 : times.back());
    const u32 number = std::stoi(row[2]) - 1;
    const Rule& rule = std::ranges::find(model_.rules, number, &RuleSpec::number)->shape;
    fired[number] += 1;
    ASSERT_EQ(stateOf.contains(node) ? stateOf.at(node) : "", from);
    if (!partner.empty()) {
      ASSERT_EQ(stateOf.at(partner), model_.states[rule.partner]);
      ASSERT_TRUE(mayBeLinked(node, partner));
    }
    if (kind == "rewire" || kind == "cut") links_.erase(std::minmax(node, partner));
    if (!target.empty()) {
      ASSERT_TRUE(kind == "create" ? rule.partner == model_.state(stateOf.at(target))
                                   : rule.targets.has(model_.state(stateOf.at(target))));
      ASSERT_TRUE(node != target && links_.insert(std::minmax(node, target)).second);
    }
    if (kind == "death") {
      stateOf.erase(node);
      std::erase_if(links_, [&dead = node](const auto& link) { return link.first == dead || link.second == dead; });
    } else {
      stateOf[node] = to;
      if (count(to) > peaks[to].first) peaks[to] = {count(to), time};
    }
    times.push_back(time);
    couldChange.push_back(nodesCouldChange());
  }

  double count(const std::string& state) const {
    return static_cast<double>(std::ranges::count_if(stateOf, [&](const auto& node) { return node.second == state; }));
  }

  /// Components, the largest, and triangles. Only without births, whose links the log does not have.
  std::array<double, 3> topology() const {
    std::map<std::string, std::string> leaderOf;
    for (const auto& node : stateOf) leaderOf[node.first] = node.first;
    double corners = 0;
    for (const auto& [a, b] : links_) {
      const std::string absorbed = leaderOf[a];
      for (auto& entry : leaderOf) entry.second = entry.second == absorbed ? leaderOf[b] : entry.second;
      for (const auto& third : stateOf) corners += isLinked(a, third.first) && isLinked(b, third.first) ? 1 : 0;
    }
    std::map<std::string, double> sizes;
    double largest = 0;
    for (const auto& entry : leaderOf) largest = std::max(largest, ++sizes[entry.second]);
    return {static_cast<double>(sizes.size()), largest, corners / 3};
  }

  /// By following every kind of link that the rules could make, until one would change a node.
  bool nodesCouldChange() const {
    std::set<State> present;
    for (const auto& node : stateOf) present.insert(model_.state(node.second));
    std::set<std::pair<State, State>> kinds;
    for (const auto& [a, b] : links_)
      kinds.insert(std::minmax({model_.state(stateOf.at(a)), model_.state(stateOf.at(b))}));
    for (std::size_t round = 0; round <= model_.rules.size(); ++round) {
      for (const RuleSpec& spec : model_.rules) {
        const Rule& rule = spec.shape;
        const bool isThere =
            rule.actsOnLink() ? kinds.contains(std::minmax({rule.actor, rule.partner})) : present.contains(rule.actor);
        if (!isThere) continue;
        if (rule.result != vacant || rule.kind == RuleKind::Death) return true;
        for (const State end : present) {
          if (rule.targets.has(end) || (rule.createsLink() && end == rule.partner))
            kinds.insert(std::minmax({rule.actor, end}));
        }
      }
    }
    return false;
  }

  std::map<std::string, std::string> stateOf;
  std::map<std::string, std::pair<double, double>> peaks;
  std::map<u32, double> fired;
  std::vector<double> times;
  std::vector<bool> couldChange;  // after each event

 private:
  bool isLinked(const std::string& a, const std::string& b) const { return links_.contains(std::minmax(a, b)); }
  bool mayBeLinked(const std::string& a, const std::string& b) const {
    return isLinked(a, b) || a.starts_with("born") || b.starts_with("born");
  }

  const Model& model_;
  std::set<std::pair<std::string, std::string>> links_;
};

class EventLog : public testing::TestWithParam<const char*> {
 protected:
  /// Gives whether the realization stopped after some event.
  bool checkAgainstItsLog(Options options) const {
    options.method = GetParam();
    options.runs = 1;
    options.theories = {"homogeneous"};
    options.keepNetworks = {0};
    Options atStart = options;
    atStart.tEnd = 0;
    atStart.dt.reset();
    const Model model = chooseModel(options);
    Playback playback(run(atStart).networks.at(0), model);
    const bool couldChangeAtFirst = playback.nodesCouldChange();

    options.outcomes = options.force = true;
    options.events = folder.path("events.csv");
    const Table row = run(options).outcomes;
    const auto events = csvRows(readFile(options.events, ""));
    for (std::size_t i = 1; i < events.size() && !HasFailure(); ++i) playback.play(events[i]);

    for (const std::string& state : model.states) {
      EXPECT_EQ(row.number(0, state), playback.count(state));
      EXPECT_EQ(row.number(0, "peak_" + state), playback.peaks[state].first);
      EXPECT_NEAR(row.number(0, "t_peak_" + state), playback.peaks[state].second, 1e-12);
    }
    for (u32 rule = 0; rule < model.rulesInFile(); ++rule) {
      EXPECT_EQ(row.number(0, fmt::format("fired_{}", rule + 1)), playback.fired[rule]);
    }
    if (std::ranges::any_of(model.rules, [](const RuleSpec& spec) { return spec.shape.kind == RuleKind::Birth; }))
      return false;
    EXPECT_THAT(playback.topology(),
                testing::ElementsAre(row.number(0, "components"), row.number(0, "largest_component"),
                                     row.number(0, "triangles")));
    if (!model.active.empty()) return false;

    const std::size_t last =
        std::find(playback.couldChange.begin(), playback.couldChange.end(), false) - playback.couldChange.begin();
    const bool stopped = couldChangeAtFirst && last < playback.times.size();
    const double stop = stopped ? playback.times[last] : std::nan("");
    EXPECT_THAT(row.number(0, "t_stop"), testing::NanSensitiveDoubleNear(couldChangeAtFirst ? stop : 0, 1e-12));
    const bool endedThere = playback.times.size() == (stopped ? last + 1 : 0);
    EXPECT_TRUE(endedThere || options.tEnd != HUGE_VAL);
    return stopped;
  }

  Folder folder;
};

TEST_P(EventLog, ShowsWhatTheOutcomeSaysOfRandomModels) {
  int stopped = 0;
  for (unsigned seed = 0; seed < 60 && !HasFailure(); ++seed) {
    const std::string text = randomModel(seed, static_cast<Turnover>(1 + seed % 4));
    SCOPED_TRACE(text);
    const bool hasBirths = text.find("birth") != std::string::npos;
    stopped +=
        checkAgainstItsLog(optionsFor(folder.write("m.toml", text), {}, {}, 10, 16, hasBirths ? 0.15 : 6, 1)) ? 1 : 0;
  }
  EXPECT_GT(stopped, 10);
}

TEST_P(EventLog, EndsAtTheStopIfTheEndIsInfinite) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Options options =
        optionsFor(seed % 2 == 0 ? "voter-same" : "voter-random", {{"alpha", 0.6}}, {}, 16, 24, HUGE_VAL, 1);
    options.seed = seed;
    EXPECT_TRUE(checkAgainstItsLog(options));
  }
}

TEST_P(EventLog, EndsAtTheStopAlthoughOtherLinksWouldGoOnChanging) {
  const std::string model = folder.write("m.toml", R"(format = 1
states = ["A", "B"]
defaults = { init = { B = 0.5 } }
rules = [
  { kind = "contact", from = "A", to = "B", by = "B", rate = 0.1 },
  { kind = "cut", between = ["A", "B"], rate = 1 },
  { kind = "rewire", keeper = "A", drops = "A", target = "A", rate = 3 },
])");
  const Options options = optionsFor(model, {}, {}, 16, 24, HUGE_VAL, 1);
  if (GetParam() == std::string("direct") || GetParam() == std::string("auto")) {
    EXPECT_TRUE(checkAgainstItsLog(options));
  } else {
    EXPECT_THAT([&] { checkAgainstItsLog(options); }, refuses("only --method direct"));
  }
}

TEST_P(EventLog, WatchingChangesNoRealization) {
  for (auto [name, options] : engineCases()) {
    options.method = GetParam();
    options.theories = {"homogeneous"};
    const Result plain = run(options);
    options.outcomes = true;
    const Result watched = run(options);
    EXPECT_EQ(csv(watched.ensemble) + csv(watched.closures), csv(plain.ensemble) + csv(plain.closures)) << name;
  }
}

/// Under `leap` and `pools`, the times are drawn afterwards. Births at a constant rate must still be a Poisson process.
TEST_P(EventLog, HasExponentialWaitsAlsoWhereLeapsEndEarly) {
  const std::string model = folder.write("m.toml", R"(format = 1
states = ["A"]
rules = [{ kind = "birth", state = "A", links = 1, rate = 100 }, { kind = "death", rate = 5 }])");
  Options options = optionsFor(model, {}, {}, 20, 10, 100, 1);
  options.method = GetParam();
  options.events = folder.path("events.csv");
  run(options);
  double waits = 0;
  std::map<double, double> longerThan = {{0.1, 0}, {1, 0}, {3, 0}};
  double before = 0;
  for (const auto& row : csvRows(readFile(options.events, ""))) {
    if (row[3] != "birth") continue;
    const double wait = 100 * (std::stod(row[1]) - before);
    before = std::stod(row[1]);
    waits += 1;
    for (auto& [limit, count] : longerThan) count += wait > limit ? 1 : 0;
  }
  EXPECT_NEAR(waits, 10'000, sigmas * 100);
  for (const auto& [limit, count] : longerThan) {
    const double chance = std::exp(-limit);
    EXPECT_NEAR(count / waits, chance, sigmas * std::sqrt(chance * (1 - chance) / waits)) << limit;
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, EventLog, testing::ValuesIn(everyMethod));

}  // namespace
}  // namespace coevo::test
