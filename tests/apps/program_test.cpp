#include "support/program.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace coevo::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

TEST_F(Program, RunPrintsOneTableAndASummary) {
  const Ending ending = coevo(small + " --chains SI,III");
  EXPECT_EQ(ending.status, 0);
  const auto lines = split(ending.out, '\n');
  ASSERT_EQ(lines.size(), 6);
  std::string header = "t";
  for (const char* chain : {"S", "I", "SS", "IS", "II", "SSI", "ISI", "ISSI", "SI", "III"}) {
    header += fmt::format(",{0},{0}_sd,{0}_se", chain);
  }
  EXPECT_EQ(lines[0], header);
  EXPECT_THAT(std::string(lines[1]), StartsWith("0,20,0,0,180,0,0,"));
  EXPECT_THAT(std::string(lines[3]), StartsWith("0.8,"));
  EXPECT_THAT(std::string(lines[4]), StartsWith("1,"));
  for (const char* part : {"back end: ", "0 of 3 died out", "homogeneous", "asymptotic"})
    EXPECT_THAT(ending.err, HasSubstr(part));
  EXPECT_THAT(ending.err, testing::Not(HasSubstr("\r")));
}

TEST_F(Program, SolveAndCountPrintTheirColumns) {
  EXPECT_THAT(coevo("solve recruitment").out, StartsWith("t,N,S,R,NN,SN,SS,RN,RS,RR\n0,85000,5000,10000,"));
  EXPECT_EQ(coevo("count sis --init I=0 --chains SSS --network " + dataFile("hub-and-ring.txt")).out,
            "S,I,SS,IS,II,SSI,ISI,ISSI,SSS\n71,0,280,0,0,0,0,0,5530\n");
}

TEST_F(Program, BenchPrintsARowForEachMethod) {
  const auto rows = nlohmann::json::parse(coevo("bench sis-small --runs 2 --backend cpu --json").out);
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[2]["method"], "direct");
  EXPECT_EQ(rows[3]["method"], "pools");
  EXPECT_DOUBLE_EQ(rows[2]["events_per_second"], rows[2]["events"].get<double>() / rows[2]["seconds"].get<double>());
  EXPECT_THAT(coevo("bench sis-small --runs 1 --method leap").out, StartsWith("workload,backend,method,runs,events,"));
}

TEST_F(Program, BenchSaysWhenALeapRowTimesPools) {
  const std::string options = " --runs 1 --method leap --backend cpu";
  EXPECT_THAT(coevo("bench sir-gamma" + options).err, HasSubstr("the leap row of sir-gamma times pools"));
  EXPECT_EQ(coevo("bench sis-small" + options).err.find("times pools"), std::string::npos);
}

/// Every key of `sample` is in `found`, with a value of the same kind.
void expectSameShape(const nlohmann::json& sample, const nlohmann::json& found) {
  for (const auto& item : sample.items()) {
    ASSERT_TRUE(found.contains(item.key())) << item.key();
    EXPECT_STREQ(found[item.key()].type_name(), item.value().type_name()) << item.key();
    if (item.value().is_object()) expectSameShape(item.value(), found[item.key()]);
  }
}

TEST_F(Program, ResultsKeepAllThatFormat1Had) {
  const Ending ending =
      coevo("run sis --t-end 1 --dt 0.5 --runs 3 --network " + dataFile("hub-and-ring.txt") + toFolder);
  EXPECT_EQ(saved("ensemble.csv"), ending.out);
  const auto sample = [](const std::string& name) { return readFile(dataFile("result-format-1/" + name), ""); };
  for (const char* name : {"ensemble.csv", "meanfield.csv", "closures.csv"}) {
    EXPECT_THAT(saved(name), StartsWith(std::string(split(sample(name), '\n')[0])));
  }
  expectSameShape(nlohmann::json::parse(sample("run.json")), nlohmann::json::parse(saved("run.json")));
}

TEST_F(Program, TheRecordRepeatsTheRun) {
  coevo("run recruitment --nodes 300 --set w=7 --t-end 0.3 --runs 2 --seed 18446744073709551615 --method direct" +
        toFolder);
  const auto record = nlohmann::json::parse(saved("run.json"));
  Options options = optionsFor(folder.write("m.toml", record["model"]["text"]), record["parameters"], record["init"],
                               record["network"]["nodes"], record["network"]["links"], record["t_end"], record["runs"]);
  options.dt = record["dt"];
  options.seed = record["seed"];
  options.method = record["method"];
  EXPECT_EQ(csv(run(options).ensemble), saved("ensemble.csv"));
}

TEST_F(Program, ResultsAreReplacedOnlyByForce) {
  const std::string first = coevo(small + toFolder).out;
  const Ending refused = coevo(small + toFolder + " --seed 2");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("--force"));
  EXPECT_EQ(coevo(small + toFolder + " --force --set p=-1").status, 2);
  EXPECT_EQ(saved("ensemble.csv"), first);
  EXPECT_EQ(coevo(small + toFolder + " --seed 2 --force").status, 0);
  EXPECT_NE(saved("ensemble.csv"), first);
}

TEST_F(Program, BadInputExitsWith2AndNamesTheCause) {
  expectRefusals({
      {"run sos", "unknown model 'sos' (did you mean 'sis'?)"},
      {"run missing.toml", "cannot read the model file 'missing.toml'"},
      {"run sis --network missing", "cannot read the network file 'missing'"},
      {"run sis --network /", "Is a directory"},
      {"run sis --network /dev/zero", "not text"},
      {"run sis --network x --nodes 5", "drop --nodes"},
      {"run sis --init R=0.1", "unknown state 'R'"},
      {"run sis --chains IXI", "unknown state 'X"},
      {"run recruitment --set gama=1", "did you mean 'gamma'?"},
      {"run sis --set p=-1", "the rate 'p' is -1"},
      {"solve sis --set p=nan", "parameter 'p' is nan"},
      {"run sis --set p=inf", "parameter 'p' is inf"},
      {"run sis --set p=1e200", "a rate is 0, or from"},
      {"run sis --set p=1e20 --method leap", "use --method auto or direct"},
      {"run sis --set p", "not NAME=NUMBER"},
      {"run sis --set p=", "is not a number"},
      {"run sis --set p=1,p=2", "given twice"},
      {"run recruitment --set sigma=2.5", "whole number"},
      {"run sis --nodes 10 --links 46", "at most 45 links"},
      {"run sis --nodes -1", "--nodes is -1"},
      {"run sis --init I=1.1", "the share of I is 1.1"},
      {"run recruitment --init S=0.6,R=0.6", "add up to 1.2"},
      {"run sis --init S=0.5", "all remaining nodes"},
      {"run recruitment --nodes 11 --init S=0.5,R=0.5", "round to 12 nodes"},
      {"run sis --runs 0", "--runs is 0"},
      {"run sis --runs 2.5", "not a whole number"},
      {"run sis --threads 0", "--threads is 0"},
      {"run sis --seed -1", "--seed"},
      {"run sis --t-end -1", "--t-end is -1"},
      {"run sis --dt 0", "--dt is 0"},
      {"run sis --dt 1e-9", "raise --dt"},
      {"run sis --method euler", "unknown method"},
      {"run sis --backend opencl", "unknown back end"},
      {"run sis --theory homogenous", "did you mean 'homogeneous'?"},
      {"solve sis --theory asymptotic-steps", "only scored"},
      {"run sis --nodes 1e9", "needs memory for"},
      {"run recruitment --set mu=1e12", "grows until it needs memory"},
      {"run sis --out /dev/null/results", "cannot write in"},
      {"run sis --node 5", "--node"},
      {"count sis", "--network"},
      {"run sis --devices 99", "GPU 99 cannot be used"},
      {"run sis --devices 0 --backend cpu", "--devices names GPUs"},
      {"bench sis-papre", "did you mean 'sis-paper'?"},
      {"walk", "walk"},
  });
}

#ifndef COEVO_SANITIZED  // a sanitizer maps terabytes, and holds on to freed memory
TEST_F(Program, WorkPastAMemoryLimitIsRefused) {
  const std::string huge = folder.write("huge.net", "*Vertices 150000000\n");
  const std::string sparse = folder.write("sparse", "");
  std::filesystem::resize_file(sparse, 3'000'000'000);
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit lower{rlim_t{4} << 30, before.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_AS, &lower), 0);
  expectRefusals({{"run sis --nodes 5e7 --backend cpu", "MB of memory, but"},
                  {"run sis --nodes 5e7 --generator ba", "MB of memory, but"},
                  {"count sis --network " + huge, "MB of memory, but"},
                  {"count sis --network " + sparse, "above the limit"}});
  setrlimit(RLIMIT_AS, &before);
}

TEST_F(Program, MemoryDoesNotGrowWithRuns) {
  const std::string tiny = "run sis --nodes 20 --t-end 0.1 --dt 0.01 --backend cpu --threads 2 --runs ";
  // Keeping each realization's counts would take 140 MB.
  EXPECT_LT(coevo(tiny + "200000").peakKilobytes, coevo(tiny + "2").peakKilobytes + 2000);
}
#endif

TEST_F(Program, AFailedWriteIsAnErrorAndTheFolderIsStillSaved) {
  const Ending ending = coevo(small + toFolder, "/dev/full");
  EXPECT_EQ(ending.status, 1);
  EXPECT_THAT(ending.err, HasSubstr("cannot write to standard output"));
  EXPECT_THAT(saved("ensemble.csv"), StartsWith("t,"));
}

}  // namespace
}  // namespace coevo::test
