#include "support/program.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* smallSweep = "sweep sis --nodes 200 --t-end 4 --runs 2 --vary w=1:4:3:log --vary p=1,2";

TEST_F(Program, SweepPrintsARowAPoint) {
  const Ending ending = coevo(smallSweep + toFolder);
  EXPECT_EQ(ending.status, 0);
  const auto lines = split(ending.out, '\n');
  ASSERT_EQ(lines.size(), 8);
  EXPECT_THAT(std::string(lines[0]), StartsWith("w,p,S,S_se,I,I_se,SS,SS_se,"));
  EXPECT_THAT(std::string(lines[0]), testing::EndsWith("ISSI_se,status,surviving,burn_in,t_end,realizations"));
  EXPECT_THAT(std::string(lines[4]), StartsWith("2,2,"));
  EXPECT_EQ(saved("ensemble.csv"), ending.out);
  EXPECT_THAT(ending.err, testing::EndsWith("out/report.html\n"));
  for (const char* name : {"ensemble.csv", "meanfield.csv", "closures.csv"}) {
    EXPECT_THAT(saved(name),
                StartsWith(std::string(split(readFile(dataFile("result-format-2/") + name, ""), '\n')[0])));
  }
}

TEST_F(Program, AFailingPointLosesNoOther) {
  const std::string line = "sweep recruitment --nodes 100 --t-end 1 --runs 1 --vary sigma=";
  const Ending ending = coevo(line + "2.5,3" + toFolder);
  EXPECT_EQ(ending.status, 1);
  EXPECT_THAT(ending.err, HasSubstr("sigma=2.5: failed: recruitment.toml:"));
  const auto lines = split(ending.out, '\n');
  EXPECT_THAT(std::string(lines[1]), testing::AllOf(StartsWith("2.5,nan,"), HasSubstr(",failed,")));
  const std::string alone = coevo(line + "3").out;
  EXPECT_EQ(lines[2], split(alone, '\n')[1]);
  EXPECT_THAT(saved("report.html"), HasSubstr("Failed at sigma=2.5"));
}

TEST_F(Program, ABadSweepExitsWith2AndNamesTheCause) {
  expectRefusals({
      {"sweep sis", "needs --vary"},
      {"sweep sis --vary w", "give NAME="},
      {"sweep sis --vary w=", "empty"},
      {"sweep sis --vary w=1:2:0", "the range is empty"},
      {"sweep sis --vary w=1:1:5", "the range is empty"},
      {"sweep sis --vary w=2:1:5", "reversed"},
      {"sweep sis --vary w=1:2:1", "both ends"},
      {"sweep sis --vary w=1:2", "FROM:TO:COUNT"},
      {"sweep sis --vary w=1:2:2.5", "not a whole number"},
      {"sweep sis --vary w=1:2:3:lgo", "unknown scale"},
      {"sweep sis --vary w=0:1:5:log", "through zero"},
      {"sweep sis --vary w=-1:1:5:log", "through zero"},
      {"sweep sis --vary w=1,,2", "not a finite number"},
      {"sweep sis --vary w=1,inf", "not a finite number"},
      {"sweep sis --vary w=1,1", "comes twice"},
      {"sweep sis --vary w=1,p=2", "a --vary of its own"},
      {"sweep sis --vary w=1 --vary w=2", "varied twice"},
      {"sweep sis --vary w=1:2:1000 --vary p=1:2:1000", "the most is 100000"},
      {"sweep recruitment --vary gama=1,2", "did you mean 'gamma'?"},
      {"sweep sis --vary w=1 --set w=2", "both --set and --vary"},
      {"sweep sis --vary w=-1,-2", "cannot be negative"},
      {"sweep sis --vary w=1 --t-end 0", "above 0"},
      {"sweep sis --vary w=1 --t-end 1 --dt 2", "lower --dt"},
      {"sweep sis --vary w=1 --t-end 10 --t-max 5", "before --t-end"},
      {"sweep sis --vary w=1 --t-max 1e9", "raise --dt"},
      {"sweep sis --vary w=1 --t-end 10 --burn-in 10", "leaves no sample"},
      {"sweep sis --vary w=1 --burn-in -1", "--burn-in is -1"},
      {"sweep sis --vary w=1 --precision 0", "--precision is 0"},
      {"sweep sis --vary w=1 --theory nothing", "unknown theory"},
      {"sweep sis --vary w=1 --runs 4e9", "lower --runs"},
      {"reproduce 5", "choose from 2, 3, 4, 7, 8, 9"},
      {"report " + folder.path("absent"), "not a folder"},
      {"report " + folder.path(""), "holds no result"},
  });
}

TEST_F(Program, ARecordOrASavedStudyRepeatsItsWorkExactly) {
  const std::string model = folder.write("mine.toml", readFile(dataFile("model-format-1.toml"), ""));
  const std::string network = folder.write("links.txt", readFile(dataFile("hub-and-ring.txt"), ""));
  const std::string study = folder.path("study.toml");
  for (const auto& [command, flags] : std::vector<std::pair<std::string, std::string>>{
           {"run ", (model + " --network ").append(network) +
                        " --seed 18446744073709551615 --chains Loud_Gone_Loud --method direct"},
           {"sweep ",
            "recruitment --nodes 100 --vary gamma=1:9:3:log --set w=2 --burn-in 1 --precision 0.2 --t-max 8"}}) {
    const std::string first = coevo(std::string(command).append(flags).append(toFolder).append(" --force")).out;
    ASSERT_NE(first, "");
    EXPECT_EQ(coevo(command + folder.path("out/run.json")).out, first);
    for (const std::string& source : {flags, folder.path("out/run.json")}) {
      EXPECT_EQ(coevo(std::string(command).append(source).append(" --force --save-study ").append(study)).out, "");
      EXPECT_EQ(coevo(command + study).out, first);
    }
  }
  expectRefusals({{"run sis --save-study " + study, "already exists"}, {"run " + study, "coevo sweep"}});
}

TEST_F(Program, ARecordRefusesAChangedNetwork) {
  const std::string network = folder.write("links.txt", "a b\nb c\n");
  coevo("run sis --t-end 1 --runs 1 --network " + network + toFolder);
  folder.write("links.txt", "a b\na c\n");
  expectRefusals({{"run " + folder.path("out/run.json"), "has changed"}});
  EXPECT_EQ(coevo("run " + folder.path("out/run.json") + " --network " + network).status, 0);
}

TEST_F(Program, FlagsOverrideAStudy) {
  const std::string study = folder.write("s.toml",
                                         "format = 1\nmodel = 'sis'\nvary = ['w=1,2', 'r=1,2']\nset = { p = 3 }\nnodes "
                                         "= 400\nlinks = 800\nt_end = 1\nseed = 7");
  EXPECT_EQ(coevo("sweep " + study + " --vary w=5 --set r=2 --vary p=1,2 --nodes 100 --seed 1").out,
            coevo("sweep sis --vary w=5 --vary p=1,2 --set r=2 --nodes 100 --links 200 --t-end 1").out);
}

TEST_F(Program, AMistakeInAStudyOrARecordIsNamed) {
  auto file = [&, count = 0](const std::string& text) mutable {
    return "run " + folder.write(std::to_string(++count) + ".toml", text);
  };
  expectRefusals({
      {file("model = 'sis'"), "begins with 'format = 1'"},
      {file("format = 99\nmodel = 'sis'"), "reads study formats 1 to 5, not 99"},
      {file("format = 1\nmodel = 'sis'\nt-end = 4"), ".toml:3: unknown key 't-end' (did you mean 't_end'?)"},
      {file("format = 1\nmodel = 'sis'\nruns = 'many'"), ".toml:3: 'runs' must be a whole number"},
      {file("format = 1\nmodel = 'sis'\nseed = -1"), "a seed is"},
      {file("format = 1\nset = { w = 1 }"), "'model' is missing"},
      {file(R"({"format": 1, "mod)"), "not whole JSON"},
      {file(R"({"format": 99})"), "result formats 1 to 15, not 99"},
      {file(R"({"format": 1, "model": {"name": 3}})"), "'name' has a value of the wrong kind"},
  });
}

TEST_F(Program, EveryStoredFormatStillOpens) {
  EXPECT_THAT(coevo("sweep " + dataFile("study-format-1.toml")).out, StartsWith("spread,move,Calm,Calm_se,"));
  for (const auto& [command, name] : {std::pair("run ", "result-format-1"), {"sweep ", "result-format-2"}}) {
    const Ending repeated = coevo(command + dataFile(name) + "/run.json");
    const std::string stored = readFile(dataFile(name) + "/ensemble.csv", "");
    EXPECT_THAT(repeated.out, StartsWith(std::string(split(stored, '\n')[0])));  // columns are only ever appended
    EXPECT_EQ(split(repeated.out, '\n').size(), split(stored, '\n').size());
    std::filesystem::copy(dataFile(name), folder.path(name));
    EXPECT_EQ(coevo("report " + folder.path(name)).status, 0);
    EXPECT_TRUE(std::filesystem::exists(folder.path(name) + "/figures/01-count-S.svg"));
  }
}

}  // namespace
}  // namespace coevo::test
