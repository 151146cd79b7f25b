// Sends every option through every form that is made from the table. A new option is tested here without a change.
#include <fmt/format.h>

#include "plan/limits.hpp"
#include "program.hpp"
#include "report/command.hpp"
#include "storage/record.hpp"
#include "storage/study_file.hpp"
#include "support/fixtures.hpp"
#include "support/text.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

// Each sets a value that is neither the default nor that of usualOptions().
void change(bool& isOn) { isOn = true; }
void change(std::optional<std::int64_t>& number) { number = 37; }
void change(std::optional<double>& number) { number = 0.1 + 0.2; }  // which needs all 17 digits
void change(std::uint64_t& seed) { seed = UINT64_MAX; }
void change(std::string& text) { text = "another"; }
void change(std::filesystem::path& path) { path = "/some/file"; }
void change(std::vector<std::string>& texts) { texts = {"one", "two"}; }
void change(std::vector<std::int64_t>& numbers) { numbers = {3, 5}; }
void change(std::vector<double>& numbers) { numbers = {0.1 + 0.2, 1}; }
void change(Values& values) { values = {{"a", 0.25}, {"b", 1e-30}}; }
void change(std::map<std::string, std::string>& stateOf) { stateOf = {{"Ann", "I"}, {"Bo", "S"}}; }

/// As a record holds them, with every key that it needs.
Options usualOptions() {
  Options options = optionsFor("sis", {}, {}, 10, 20, 1, 2);
  options.modelText = modelText("sis");
  options.vary = {"p=1"};
  options.tMax = 2;
  options.networkCrc32 = 1;
  options.statesCrc32 = 2;
  options.attributesCrc32 = 3;
  return options;
}

Options changed(const Option& option, Options options) {
  std::visit([&](auto member) { change(options.*member); }, option.member);
  if (option.member == Member(&Options::model) && !options.modelText.empty()) options.model = "sis";
  return options;
}

bool agreeIn(const Option& option, const Options& a, const Options& b) {
  return std::visit([&](auto member) { return a.*member == b.*member; }, option.member);
}

/// One whose record holds the option.
Command recordingCommand(const Option& option) {
  return option.isTakenBy(Command::Sweep) ? Command::Sweep : Command::Run;
}

Options parsed(const std::vector<std::string>& words) { return app::parseOptions(words, "", {}); }

TEST(EveryOption, IsAFlagOfItsSubcommandsAndOfNoOther) {
  const std::map<Command, std::vector<std::string>> leastWords = {
      {Command::Run, {"sis"}},    {Command::Sweep, {"sis"}},     {Command::Solve, {"sis"}}, {Command::Count, {"sis"}},
      {Command::Branch, {"sis"}}, {Command::Equations, {"sis"}}, {Command::Merge, {"x"}},   {Command::Score, {"x"}},
      {Command::Reproduce, {}},   {Command::Check, {}},          {Command::Bench, {}},      {Command::Inspect, {"x"}}};
  for (const Option& option : optionTable()) {
    if (!option.flag().starts_with("--")) continue;
    const Options wanted = changed(option, {});
    for (auto [command, words] : leastWords) {
      SCOPED_TRACE(nameOf(command) + " " + option.flag());
      words.insert(words.begin(), nameOf(command));
      for (const std::string& argument : option.arguments(wanted)) {
        words.push_back(argument.empty() ? option.flag() : option.flag() + "=" + argument);
      }
      if (option.isTakenBy(command)) {
        EXPECT_TRUE(agreeIn(option, parsed(words), wanted));
      } else {
        const auto parse = [&line = words] { parsed(line); };
        EXPECT_THAT(parse, refuses("unknown option '" + option.flag() + "'"));
      }
    }
  }
}

TEST(EveryOption, ComesBackFromAStudyFileIfItDecidesTheResult) {
  for (const Option& option : optionTable()) {
    Options wanted;
    wanted.model = "sis";
    wanted.modelText = "so that the model is no path";
    std::visit([&](auto member) { change(wanted.*member); }, option.member);
    const Options found = parseStudy(formatStudy(wanted, "/study.toml"), "/study.toml");
    EXPECT_EQ(agreeIn(option, found, wanted), option.appearsIn(Form::Study)) << option.name;
  }
}

TEST(EveryOption, ThatIsGivenBesideAStudyOverridesIt) {
  const Folder folder;
  const std::string study = folder.write("study.toml", "format = 1\nmodel = 'sis'\nruns = 2\nseed = 5\nchains = 'III'");
  for (const Option* option : optionsIn(Form::Flag)) {
    if (!option->flag().starts_with("--")) continue;
    const Options wanted = changed(*option, {});
    std::vector<std::string> words = {nameOf(recordingCommand(*option)), study};
    for (const std::string& argument : option->arguments(wanted)) {
      words.push_back(argument.empty() ? option->flag() : option->flag() + "=" + argument);
    }
    const Options found = parsed(words);
    EXPECT_TRUE(agreeIn(*option, found, wanted)) << option->name;
    EXPECT_EQ(found.seed == 5, option->name != "seed") << option->name;
  }
}

TEST(EveryOption, ComesBackFromARecordIfItDecidesTheResult) {
  for (const Option& option : optionTable()) {
    Options wanted = usualOptions();
    std::visit([&](auto member) { change(wanted.*member); }, option.member);
    const Record record = readRecord(writeRecord(recordingCommand(option), wanted, {}), "run.json");
    EXPECT_EQ(agreeIn(option, record.options, wanted), option.role == Role::DecidesResult) << option.name;
  }
}

TEST(EveryOption, ComesBackFromTheReportsCommandIfItDecidesTheResult) {
  for (const Option& option : optionTable()) {
    if (!option.appearsIn(Form::Flag)) continue;
    Record record;
    record.command = recordingCommand(option);
    record.options = changed(option, usualOptions());
    const std::string line = commandOf(record);
    const std::vector<std::string_view> words = split(line, ' ');
    const Options found = parsed({words.begin() + 1, words.end()});
    EXPECT_EQ(agreeIn(option, found, record.options), option.appearsIn(Form::ReportedCommand)) << line;
  }
}

TEST(EveryOption, ThatDecidesTheResultSetsACheckpointApart) {
  for (const Option& option : optionTable()) {
    Options other = usualOptions();
    std::visit([&](auto member) { change(other.*member); }, option.member);
    const Command command = recordingCommand(option);
    const std::string difference =
        firstDifference(writeRecord(command, other, {}), writeRecord(command, usualOptions(), {}), &Options::out);
    EXPECT_EQ(!difference.empty(), option.appearsIn(Form::Comparison)) << option.name;
  }
}

TEST(EveryOption, ThatIsAFileIsKnownToACheckpointByItsChecksum) {
  for (const Option& option : optionTable()) {
    if (option.checksum == nullptr) continue;
    const Options first = changed(option, usualOptions());
    const auto differenceOf = [&](const Options& other) {
      return firstDifference(writeRecord(Command::Run, other, {}), writeRecord(Command::Run, first, {}), &Options::out);
    };
    Options moved = first;
    moved.*std::get<PathMember>(option.member) = "/elsewhere";
    EXPECT_EQ(differenceOf(moved), "");
    moved.*option.checksum = 99;
    EXPECT_THAT(differenceOf(moved), HasSubstr("crc32"));
  }
}

TEST(EveryOption, SetsRanksApartUnlessItOnlySaysHowTheWorkIsDone) {
  for (const Option& option : optionTable()) {
    EXPECT_EQ(digestOf(changed(option, {})) != digestOf({}), option.role != Role::Execution) << option.name;
  }
  // So that the table cannot simply be wrong about all of them.
  EXPECT_EQ(optionOf(&Options::threads).role, Role::Execution);
  EXPECT_EQ(optionOf(&Options::dt).role, Role::DecidesResult);
}

TEST(EveryOption, IsRefusedOutsideItsLimits) {
  const Folder folder;
  for (const Option& option : optionTable()) {
    if (std::holds_alternative<std::monostate>(option.limits)) continue;
    for (const Command command : {Command::Run, Command::Sweep}) {
      if (!option.isTakenBy(command)) continue;
      Options options = optionsFor("sis", {}, {}, 10, 20, 1, 2);
      options.out = folder.path("out");
      if (command == Command::Sweep) options.vary = {"p=1,2"};
      options.hysteresis = command == Command::Sweep;
      if (const auto* limits = std::get_if<WholeLimits>(&option.limits)) {
        options.*std::get<WholeMember>(option.member) = limits->least - 1;
      } else if (std::holds_alternative<RealLimits>(option.limits)) {
        options.*std::get<RealMember>(option.member) = std::nan("");
      } else {
        options.*std::get<TextMember>(option.member) = "another";
      }
      EXPECT_THAT([&] { (command == Command::Run ? run : sweep)(options, {}); }, refuses(option.flag()));
    }
  }
}

}  // namespace
}  // namespace coevo::test
