// Every option, declared once. docs/architecture.md shows how to add one.
#include <cmath>

#include "plan/option.hpp"

namespace coevo {
namespace {

constexpr RealLimits aTime{[](double time) { return time >= 0 && time <= 1e100; }, "give a time from 0 to 1e100"};

constexpr RealLimits aTimeOrNone{[](double time) { return aTime.allows(time) || time == HUGE_VAL; }, aTime.advice};

std::vector<Option> optionsOfTheModel() {
  const Help orAStudy{"", "A shipped model's name, such as sis, a model file, a study file or a run.json"};
  return {
      {.name = "model",
       .member = &Options::model,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve, Command::Branch, Command::Count, Command::Equations},
       .help = {"", "A shipped model's name, such as sis or recruitment, or a model file"},
       .helpElsewhere = {{Command::Run, orAStudy},
                         {Command::Sweep, orAStudy},
                         {Command::Equations, {"", "A shipped model's name, or a model file"}}},
       .spellings = {.flag = "MODEL", .record = "/model/name"},
       .recorded = Recorded::Always,
       .leftOutOf = {Form::Comparison}},  // the text is what counts
      {.name = "model_text",
       .member = &Options::modelText,
       .role = Role::DecidesResult,
       .takenBy = {},
       .spellings = {.record = "/model/text"},
       .recorded = Recorded::Always,
       .leftOutOf = {Form::Flag, Form::ReportedCommand}},
  };
}

std::vector<Option> optionsOfASweep() {
  return {
      {.name = "vary",
       .member = &Options::vary,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep, Command::Branch},
       .help = {"NAME=VALUES",
                "The values of a parameter, nodes, mean_degree or init_STATE: A,B,... or FROM:TO:COUNT or "
                "FROM:TO:COUNT:log; may be repeated"},
       .helpElsewhere = {{Command::Branch, {"NAME=RANGE", "FROM:TO, or the values to print as for sweep"}}},
       .isRepeated = true,
       .recorded = Recorded::IfTheCommandTakesIt},
      {.name = "hysteresis",
       .member = &Options::hysteresis,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"", "Carry the networks from point to point, up and then down"}},
      {.name = "reseed",
       .member = &Options::reseed,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"X", "With it, the share made active in a network that has died out", 0.001},
       .limits = RealLimits{[](double share) { return share >= 0 && share <= 1; }, "a share is from 0 to 1"}},
      {.name = "burn_in",
       .member = &Options::burnIn,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"T", "Time left out of the means", "found for each point"},
       .limits = aTime},
      {.name = "precision",
       .member = &Options::precision,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"X", "Go on until every chain has this relative error, or to --t-max"},
       .limits = RealLimits{[](double error) { return error > 0 && error < 1; },
                            "give a relative error above 0 and below 1"}},
      {.name = "t_max",
       .member = &Options::tMax,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"T", "The budget: no point runs longer",
                "32 times the first stretch, or --t-end if that is given without --precision"},
       .limits = aTime,
       .recorded = Recorded::IfTheCommandTakesIt},
      {.name = "max_runs",
       .member = &Options::maxRuns,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"N", "The budget of realizations, for a point whose realizations all come to an end",
                "32 times --runs, or --runs if that is given without --precision"},
       .limits = WholeLimits{1, UINT32_MAX},
       .leftOutOf = {Form::Comparison},  // like --runs, it may change when a sweep is resumed
       .isNewIn = {Form::Study}},
      {.name = "quasi_stationary",
       .member = &Options::quasiStationary,
       .role = Role::DecidesResult,
       .takenBy = {Command::Sweep},
       .help = {"", "Put a realization that dies out back to one of its earlier states"},
       .isNewIn = {Form::Study, Form::Record}},
  };
}

std::vector<Option> optionsOfTheStart() {
  const std::vector<Command> withANetwork = {Command::Run, Command::Sweep, Command::Solve, Command::Branch,
                                             Command::Count};
  return {
      {.name = "network",
       .member = &Options::network,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"FILE", "An edge list, Matrix Market, Pajek, GML or GraphML; - is standard input"},
       .spellings = {.record = "/network/file"},
       .checksum = &Options::networkCrc32},
      {.name = "columns",
       .member = &Options::columns,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"A,B", "The two columns of an edge list that are the nodes, such as 2,3 or from,to"},
       .spellings = {.record = "/network/columns"}},
      {.name = "generator",
       .member = &Options::generator,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"TEXT", "Draw the network: barabasi-albert:m=5, watts-strogatz:k=10,p=0.1 or regular:k=10"},
       .spellings = {.record = "/network/generator"}},
      {.name = "degree_file",
       .member = &Options::degreeFile,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"FILE", "Draw a network with exactly these degrees: the configuration model"},
       .spellings = {.record = "/network/degree_file/file"},
       .checksum = &Options::networkCrc32},
      {.name = "nodes",
       .member = &Options::nodes,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"N", "Nodes of a random network", "the model's"},
       .limits = WholeLimits{0, INT32_MAX},
       .spellings = {.record = "/network/nodes"},
       .recorded = Recorded::Always},
      {.name = "states",
       .member = &Options::states,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"FILE", "A node label and its state on each line; --init is then for the other nodes"},
       .spellings = {.record = "/states/file"},
       .checksum = &Options::statesCrc32},
      {.name = "labels_by_state",
       .member = &Options::stateOf,
       .role = Role::DecidesResult,
       .takenBy = {},
       .leftOutOf = {Form::Flag, Form::Study, Form::ReportedCommand}},
      {.name = "init",
       .member = &Options::init,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"NAME=X,...",
                "Shares of the nodes by state, or numbers of nodes from 2 on; the rest get the model's first state"},
       .recorded = Recorded::Always},
      {.name = "init_nodes",
       .member = &Options::initNodes,
       .role = Role::DecidesResult,
       .takenBy = withANetwork,
       .help = {"NAME=N,...", "Numbers of nodes by state, such as I=1 for one node"},
       .isNewIn = {Form::Study, Form::Record}},
  };
}

std::vector<Option> optionsOfTheDynamics() {
  return {
      {.name = "set",
       .member = &Options::parameters,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve, Command::Branch},
       .help = {"NAME=X,...", "Parameters of the model"},
       .spellings = {.keyword = "params", .record = "/parameters"},
       .recorded = Recorded::Always},
      {.name = "links",
       .member = &Options::links,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve, Command::Branch},
       .help = {"N", "Links of a uniform random graph", "by the model's mean degree"},
       .limits = WholeLimits{0, INT64_MAX},
       .spellings = {.record = "/network/links"},
       .recorded = Recorded::Always},
      {.name = "closures",
       .member = &Options::closures,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve, Command::Branch, Command::Score, Command::Equations},
       .help = {"TEXT", "A closure of your own: '[NAME:] ISI = IS + IS*SSI/SS; ...'; may be repeated"},
       .isRepeated = true,
       .spellings = {.flag = "--closure", .keyword = "closure"}},
      {.name = "t_end",
       .member = &Options::tEnd,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve},
       .help = {"T", "The last sample time", "the model's"},
       .helpElsewhere = {{Command::Sweep,
                          {"T",
                           "Every point runs this long (default: the model's). If given, none goes on unless --t-max "
                           "or --precision is too"}},
                         {Command::Run,
                          {"T", "The last sample time; with --outcomes, inf runs each until it stops", "the model's"}}},
       .limits = aTimeOrNone,
       .recorded = Recorded::IfTheCommandTakesIt},
      {.name = "dt",
       .member = &Options::dt,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve},
       .help = {"T", "Time between samples", "a hundredth of --t-end"},
       .limits = RealLimits{[](double time) { return time > 0 && std::isfinite(time); }, "give a finite time above 0"},
       .recorded = Recorded::IfTheCommandTakesIt},
  };
}

std::vector<Option> optionsOfTheEnsemble() {
  return {
      {.name = "runs",
       .member = &Options::runs,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Bench},
       .help = {"N", "Realizations", "the model's"},
       .helpElsewhere = {{Command::Sweep, {"N", "Realizations at each point; 100 by default with --outcomes", 4.0}},
                         {Command::Bench, {"N", "Realizations", "the workload's; a GPU needs hundreds"}}},
       .limits = WholeLimits{1, UINT32_MAX},
       .recorded = Recorded::IfTheCommandTakesIt},
      {.name = "chains",
       .member = &Options::chains,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Count},
       .help = {"NAME,...", "Further chains to count, such as ISSI,III"},
       .recorded = Recorded::Always},
      {.name = "seed",
       .member = &Options::seed,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve, Command::Branch, Command::Count, Command::Reproduce},
       .help = {"N", "Seed of the random numbers", static_cast<double>(Options().seed)},
       .recorded = Recorded::Always},
      {.name = "backend",
       .member = &Options::backend,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep, Command::Count, Command::Reproduce, Command::Bench},
       .help = {"NAME", "auto (by the work), cpu or cuda"},
       .helpElsewhere = {{Command::Bench, {"NAME", "auto (each that is here), cpu or cuda"}}},
       .limits = Choices{"back end", {"auto", "cpu", "cuda"}}},
      {.name = "theories",
       .member = &Options::theories,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Solve, Command::Branch},
       .help = {"NAME,...", "Closures of the pair equations, triples, heterogeneous", "all but the last"},
       .helpElsewhere = {{Command::Solve,
                          {"NAME", "A closure of the pair equations, triples or heterogeneous", "homogeneous"}},
                         {Command::Branch, {"NAME,...", "Closures of the pair equations, or triples", "all"}}},
       .spellings = {.flag = "--theory", .keyword = "theory"},
       .recorded = Recorded::Always},
      {.name = "method",
       .member = &Options::method,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep, Command::Reproduce, Command::Bench},
       .help = {"NAME", "auto, leap, pools or direct; all are exact"},
       .helpElsewhere = {{Command::Bench, {"NAME", "all (the default), auto, leap, pools or direct"}}},
       .limits = Choices{"method", {"auto", "leap", "pools", "direct"}},
       .recorded = Recorded::Always},
  };
}

std::vector<Option> optionsOfTheHardware() {
  return {
      {.name = "threads",
       .member = &Options::threads,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep, Command::Reproduce, Command::Bench},
       .help = {"N", "CPU threads", "all cores"},
       .limits = WholeLimits{1, 4096}},
      {.name = "batch",
       .member = &Options::batch,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep, Command::Reproduce, Command::Bench},
       .help = {"N", "The most realizations in memory at once", "as many as fit"},
       .limits = WholeLimits{1, UINT32_MAX}},
      {.name = "devices",
       .member = &Options::devices,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep, Command::Reproduce, Command::Check, Command::Bench},
       .help = {"N,...", "The GPUs to use, such as 0,2", "all"}},
  };
}

std::vector<Option> optionsOfTheFolder() {
  return {
      {.name = "out",
       .member = &Options::out,
       .role = Role::Destination,
       .takenBy = {Command::Run, Command::Sweep, Command::Branch, Command::Merge, Command::Reproduce},
       .help = {"DIR", "A folder for the tables, run.json and report.html"},
       .helpElsewhere = {{Command::Branch, {"DIR", "A folder for the table, run.json and report.html"}},
                         {Command::Reproduce, {"DIR", "A folder for the results and report.html", "reproduction"}}}},
      {.name = "force",
       .member = &Options::force,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep, Command::Branch, Command::Merge, Command::Reproduce},
       .help = {"", "Replace results that --out already holds"}},
      {.name = "resume",
       .member = &Options::resume,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep, Command::Reproduce},
       .help = {"", "Go on from the checkpoint in --out; with a higher --runs, add realizations"}},
      {.name = "checkpoint_every",
       .member = &Options::checkpointEvery,
       .role = Role::Execution,
       .takenBy = {Command::Run, Command::Sweep},
       .help = {"T", "Seconds between checkpoints in --out", 45.0},
       .limits =
           RealLimits{[](double seconds) { return seconds > 0 && seconds <= 1e9; }, "give seconds above 0, up to 1e9"}},
      {.name = "shard",
       .member = &Options::shard,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep},
       .help = {"K/N", "Do only this part of the work, such as 3/16, for 'coevo merge'"},
       .leftOutOf = {Form::Study, Form::ReportedCommand}},  // those stand for the whole work
  };
}

std::vector<Option> optionsOfWhatIsKept() {
  return {
      {.name = "degrees",
       .member = &Options::degrees,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Solve},
       .help = {"", "Count the degrees too, for --out; --theory heterogeneous does so as well"},
       .helpElsewhere = {{Command::Solve,
                          {"", "Print the degrees of the heterogeneous theory in place of its counts"}}}},
      {.name = "keep_runs",
       .member = &Options::keepRuns,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run},
       .help = {"", "Save each realization's own time series in --out, as runs.csv"},
       .leftOutOf = {Form::ReportedCommand}},  // which has no --out
      {.name = "save_network",
       .member = &Options::saveNetwork,
       .role = Role::Destination,
       .takenBy = {Command::Run, Command::Merge},
       .help = {"FILE", "Write a final network and its states, as .graphml or .gml"},
       .helpElsewhere = {{Command::Merge, {"FILE", "Write the final network that the shards kept"}}}},
      {.name = "keep_networks",
       .member = &Options::keepNetworks,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run},
       .help = {"N,...", "The realizations, from 0, whose final networks are saved (default for --save-network: 0)"},
       .leftOutOf = {Form::ReportedCommand},
       .isNewIn = {Form::Study}},
  };
}

std::vector<Option> optionsOfTheOutcomes() {
  const std::vector<Form> stored = {Form::Study, Form::Record};
  return {
      {.name = "outcomes",
       .member = &Options::outcomes,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep},
       .help = {"", "Print what happened in each realization, in place of the means"},
       .helpElsewhere = {{Command::Sweep, {"", "Run each point to --t-end, and give the means of what happened"}}},
       .isNewIn = stored},
      {.name = "given",
       .member = &Options::given,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run, Command::Sweep},
       .help = {"TEXT", "Take the means over the realizations whose outcome meets this, such as 'R > 100'"},
       .isNewIn = stored},
      {.name = "incidence",
       .member = &Options::incidence,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run},
       .help = {"", "Add how often each rule fires in a unit of time"},
       .isNewIn = stored},
      {.name = "quantiles",
       .member = &Options::quantiles,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run},
       .help = {"Q,...", "Add these quantiles of each count, such as 0.05,0.5,0.95"},
       .isNewIn = stored},
      {.name = "node_risk",
       .member = &Options::nodeRisk,
       .role = Role::DecidesResult,
       .takenBy = {Command::Run},
       .help = {"", "Print each node's chance of each state at the end, in place of the means"},
       .isNewIn = stored},
      {.name = "events",
       .member = &Options::events,
       .role = Role::Destination,
       .takenBy = {Command::Run, Command::Merge},
       .help = {"FILE", "Log each event of some realizations, with its time and its nodes, as CSV"}},
      {.name = "event_runs",
       .member = &Options::eventRuns,
       .role = Role::Destination,
       .takenBy = {Command::Run, Command::Merge},
       .help = {"N,...", "The realizations, from 0, that --events logs", 0.0}},
  };
}

}  // namespace

const std::vector<Option>& optionTable() {
  static const std::vector<Option> table = [] {
    std::vector<Option> all;
    for (const auto part :
         {optionsOfTheModel, optionsOfASweep, optionsOfTheStart, optionsOfTheDynamics, optionsOfTheEnsemble,
          optionsOfTheHardware, optionsOfTheFolder, optionsOfWhatIsKept, optionsOfTheOutcomes}) {
      for (Option& option : part()) all.push_back(std::move(option));
    }
    return all;
  }();
  return table;
}

}  // namespace coevo
