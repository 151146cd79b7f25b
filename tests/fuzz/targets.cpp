// libFuzzer targets, one for each parser. COEVO_FUZZ_TARGET chooses one. Any input must give a sound value or an
// InputError.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <sstream>

#include "coevo/core/ranges.hpp"
#include "model/rule_tables.hpp"
#include "model/rule_words.hpp"
#include "network/builder.hpp"
#include "network/formats/recognition.hpp"
#include "network/generators.hpp"
#include "network/saved_network.hpp"
#include "network/tables/number_columns.hpp"
#include "plan/grid.hpp"
#include "plan/shard.hpp"
#include "storage/checkpoint.hpp"
#include "storage/record.hpp"
#include "storage/result_table.hpp"
#include "storage/study_file.hpp"
#include "support/text.hpp"

namespace coevo::fuzz {
namespace {

constexpr std::uint64_t littleMemory = 300'000;
const NetworkSource source{"f", {}, littleMemory};

void require(bool holds) {
  if (!holds) std::abort();
}

Text decoded(std::string_view bytes) { return decodeText(std::string(bytes), "f", littleMemory); }

/// It is a simple graph, and is the same once saved and read again.
void checkNetwork(const Network& network) {
  for (const Link link : network.links) require(link.first < link.second && link.second < network.labels.size());
  if (network.labels.size() > 50) return;
  const Graph graph = graphOf(network);
  require(std::ranges::adjacent_find(graph.links, std::greater_equal()) == graph.links.end());
  checkLabelsCanBeSaved(graph.labels);
  std::ostringstream saved;
  writeGml(saved, graph);
  const Network again = parseNetwork({saved.str()}, {.file = "saved", .format = NetworkFormat::Gml});
  require(again.labels.size() == graph.labels.size() && graphOf(again).links == graph.links);
}

void fuzzFormat(std::string_view bytes, NetworkFormat format) {
  checkNetwork(parseNetwork(decoded(bytes), {.file = "f", .memory = littleMemory, .format = format}));
}

/// With the unpacking and decoding, the recognition of formats, and the choice among a table's readings.
void fuzzAnyNetwork(std::string_view bytes) {
  const std::vector<std::vector<std::string>> columns = {{}, {}, {"2", "3"}, {"source", "1"}};
  const std::vector<Assumptions> assumptions = {{}, {}, {}, {true, true, true, true}, {false, false, false, false}};
  const Text text = decoded(bytes);
  require(text.utf8.find_first_of(std::string_view("\r\0", 2)) == std::string::npos);
  checkNetwork(parseNetwork(text, {.file = "f",
                                   .columns = columns[bytes.size() % columns.size()],
                                   .memory = littleMemory,
                                   .assumed = assumptions[bytes.size() % assumptions.size()]}));
}

/// As it is read for a model whose links and nodes differ.
void fuzzTraits(std::string_view bytes) {
  const auto weights = static_cast<WantedTraits::Weights>(bytes.size() % 4);
  const WantedTraits wanted{.weights = weights, .kinds = {"on", "off"}, .attributes = {"age"}};
  const Network network = parseNetwork(decoded(bytes), {.file = "f", .memory = littleMemory, .wanted = wanted});
  require(network.weights.size() == (weights == WantedTraits::None ? 0 : network.links.size()));
  require(network.linkKinds.size() == network.links.size());
  for (const double weight : network.weights) require(weight >= 0 && std::isfinite(weight));
  for (const auto& [name, values] : network.attributes)
    require(values.empty() || values.size() == network.labels.size());
}

void fuzzNumberColumns(std::string_view bytes) {
  const Text text = decoded(bytes);
  if (bytes.size() % 2 == 0) return parseTimeSeries(text.utf8, "f", "", [](double /*time*/, double /*value*/) {});
  Network network = parseNetwork({"Ana a\nBjörn\n1 b\n2 b\n#\n1 2\n"}, source);
  parseAttributes(text.utf8, "f", {"age"}, network);
}

void fuzzInterventions(std::string_view bytes) {
  static const Model sir = loadModel("sir");
  Model model = sir;
  const std::vector<std::string_view> lines = split(bytes, '\n');
  addInterventions(model, {lines.begin(), lines.end()}, {});
  scheduleOf(model, model.parameterValues({}, 100), 100);
}

/// The host reads whatever the engine reads, and the engine's value lies in the range that is derived for it.
void fuzzFormula(std::string_view bytes) {
  const std::string text(bytes);
  const Vocabulary ofARule{{"S", "I"}, {"p"}, {"x", "y"}, true, {"on", "off"}, {"age"}, {"season"}};
  bool isReadByHost = false;
  try {
    Formula(text).with([](const std::string& /*name*/) { return 0.7; });
    isReadByHost = true;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the engine may yet read it
  }
  const Expression expression = Expression::read(text, ofARule);
  require(isReadByHost || !expression.isConstant());

  std::vector<Instruction> program;
  const Expression bound = expression.with({{"p", 0.7}});
  bound.forEachPart([&](const Expression& part) { program.push_back(part.top); });
  if (bound.stackDepth() > deepestStack) return;
  const auto length = static_cast<u32>(program.size());
  const double value = evaluate(program.data(), length, [](const Instruction& /*asked*/) { return 0.5; });
  const ValueRange range = rangeOf(program.data(), length, [](const Instruction& /*asked*/) {
    return ValueRange{{0, 1}};
  });
  require(!isDefined(value) || range.values.has(value));
}

void fuzzNodeLists(std::string_view bytes) {
  static const Model model = loadModel("sis");
  static const Network network = parseNetwork({"Ana a\nBjörn\n1 b\n2 b\n#\n1 2\n"}, source);
  const Text text = decoded(bytes);
  if (bytes.size() % 2 == 0 && !recogniseFormat(text, source)) {
    StateList(network, model.states).parse(text, "f");
    return;
  }
  const DegreeList list = parseDegrees(text.utf8, source);
  if (list.degrees.size() > 30) return;
  require(degreesOf(configurationModel(list, source, 1)) == list.degrees);
}

void fuzzGenerator(std::string_view bytes) {
  const Generator generator(bytes, 4);
  require(Generator(generator.text(), 8).text() == generator.text());
  checkNetwork(generator.draw(std::array{1, 2, 8, 9, 16, 27}[bytes.size() % 6], 1));
}

/// The bytes get a right checksum in place of their own, or hardly any would get past that.
void fuzzCheckpoint(std::string_view bytes) {
  constexpr std::size_t trailerBytes = 10;
  const std::string_view body = bytes.substr(0, bytes.size() - std::min(bytes.size(), trailerBytes));
  const std::uint32_t checksum = checksumOf([&](std::ostream& stream) { stream << body; });
  std::istringstream file(fmt::format("{}\n{:08x}\n", body, checksum));
  std::stringstream again;
  writeCheckpoint(again, parseCheckpoint(file, body.size() + trailerBytes, "f"));
  parseCheckpoint(again, again.view().size(), "again");
}

/// With its chains, closures and formulas.
void fuzzModel(std::string_view bytes) {
  const Model model = parseModel(decoded(bytes).utf8, "f");
  const Model::BoundRules bound = model.bindWithSources(model.parameterValues({}, 100));
  for (u32 rule = 0; rule < model.rulesInFile(); ++rule) require(!ruleWithItsRate(model, rule).empty());
  if (model.hasGeneralRules())
    compileRules(model, bound.rules, bound.inFull, {.known = {.clockwork = model.clockwork()}});
}

/// Study files and records, with the texts of the options that they hold.
void fuzzStudy(std::string_view bytes) {
  static const Model sis = loadModel("sis");
  const std::string text = decoded(bytes).utf8;
  const Options options = text.starts_with('{') ? readRecord(text, "f").options : parseStudy(text, "f");
  static_cast<void>(Shard(options.shard));
  if (!options.generator.empty()) static_cast<void>(Generator(options.generator, 4).text());
  for (const std::string& chain : options.chains) parseChain(chain, sis.states);
  for (const std::string& closure : options.closures) Model(sis).addUsersClosure(closure);
  if (!options.vary.empty()) static_cast<void>(Grid(options.vary, sis, options.hysteresis).point(0));
}

void fuzzResultTable(std::string_view bytes) {
  constexpr std::array files = {"ensemble.csv", "meanfield.csv", "closures.csv",
                                "degrees.csv",  "branches.csv",  "runs.csv"};
  const Table table =
      parseResultTable(decoded(bytes).utf8, files[bytes.size() / 2 % files.size()], bytes.size() % 2 == 0);
  for (const auto& row : table.rows) {
    require(row.size() == table.columns.size());
    for (std::size_t i = 0; i < row.size(); ++i)
      require(std::holds_alternative<std::string>(row[i]) == std::holds_alternative<std::string>(table.rows[0][i]));
  }
}

/// Each name that --format takes is one too.
std::function<void(std::string_view)> targetNamed(const std::string& name) {
  const std::map<std::string, void (*)(std::string_view)> targets = {
      {"network", fuzzAnyNetwork},          {"node-lists", fuzzNodeLists}, {"generator", fuzzGenerator},
      {"checkpoint", fuzzCheckpoint},       {"model", fuzzModel},          {"study", fuzzStudy},
      {"result-table", fuzzResultTable},    {"traits", fuzzTraits},        {"number-columns", fuzzNumberColumns},
      {"interventions", fuzzInterventions}, {"formula", fuzzFormula}};
  if (targets.contains(name)) return targets.at(name);
  return [format = formatNamed(name)](std::string_view bytes) { fuzzFormat(bytes, format); };
}

}  // namespace
}  // namespace coevo::fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* name = std::getenv("COEVO_FUZZ_TARGET");
  static const auto target = coevo::fuzz::targetNamed(name != nullptr ? name : "network");
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const coevo::InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
  }
  return 0;
}
