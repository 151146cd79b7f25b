// What a run, a sweep or a theory is asked to do.
// Part of the public interface. Programs include coevo/coevo.hpp, and not this file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "coevo/api/results.hpp"

namespace coevo {

/// The command line's options. Those left unset come from the model file.
/// Set members by name: later releases add more, at the end.
struct Options {
  std::string model;                         ///< a shipped model's name, or a model file's path
  std::map<std::string, double> parameters;  ///< `--set`
  std::map<std::string, double> init;        ///< shares of the nodes, by state
  std::optional<std::int64_t> nodes;
  std::optional<std::int64_t> links;
  std::filesystem::path network;  ///< a network file, in place of `nodes` and `links`; "-" is standard input
  std::filesystem::path states;   ///< a file of states by label; `init` is then for the other nodes
  std::optional<double> tEnd;
  std::optional<double> dt;
  std::optional<std::int64_t> runs;
  std::uint64_t seed = 1;
  std::vector<std::string> chains;    ///< to count, besides the default ones
  std::vector<std::string> theories;  ///< or "none". If empty, all but heterogeneous; for solve(), homogeneous
  std::string method = "auto";        ///< auto, leap, pools or direct
  std::string backend = "auto";       ///< auto, cpu or cuda
  std::optional<std::int64_t> threads;
  std::optional<std::int64_t> batch;  ///< the most realizations in memory at once on the CPU or on each GPU
  std::vector<std::int64_t> devices;  ///< the GPUs to use, by their CUDA numbers; if empty, all
  std::filesystem::path out;          ///< a folder for the results
  bool force = false;                 ///< replace results that `out` already holds

  std::vector<std::string> closures;  ///< besides the model's, each as "[NAME:] FORMULA; FORMULA..."
  bool degrees = false;               ///< run() counts them too, and solve() gives them in place of the counts

  // For sweep(), and the first for branch().
  std::vector<std::string> vary;  ///< such as "gamma=0.1:100:13:log" and "w=1,10,100"
  std::optional<double> burnIn;
  std::optional<double> precision;
  std::optional<double> tMax;
  bool hysteresis = false;
  std::optional<double> reseed;

  // Set by readStudy() from a run.json.
  std::string modelText;                      ///< a model file's text; `model` is then only its name
  std::optional<std::uint32_t> networkCrc32;  ///< a `network` whose bytes have another checksum is refused
  std::optional<std::uint32_t> statesCrc32;

  // Other ways to the network and its states.
  std::vector<std::string> columns;  ///< of the two ends in an edge list: numbers from 1, or names
  std::string generator;             ///< such as "barabasi-albert:m=3"
  std::filesystem::path degreeFile;  ///< for the configuration model; `networkCrc32` guards it too
  std::shared_ptr<const Graph> graph;
  std::map<std::string, std::string> stateOf;  ///< states by label, in place of the file `states`

  // For run().
  bool keepRuns = false;
  std::vector<std::int64_t> keepNetworks;  ///< the realizations, from 0, whose final networks are wanted
  std::filesystem::path saveNetwork;       ///< a file for the one of those, which is 0 unless given

  // For run() and sweep(), with `out`.
  bool resume = false;
  std::optional<double> checkpointEvery;  ///< in seconds
  std::string shard;                      ///< such as "3/16"

  std::map<std::string, double> initNodes;  ///< numbers of nodes by state, beside the shares of `init`

  // What happened in each realization. With any of the first two, a sweep takes its points to an end.
  bool outcomes = false;
  std::string given;  ///< a condition on the outcome, such as "R > 100"
  // For run().
  bool incidence = false;
  std::vector<double> quantiles;
  bool nodeRisk = false;
  std::filesystem::path events;         ///< a file for the log
  std::vector<std::int64_t> eventRuns;  ///< the realizations in that; 0 unless given

  // For sweep().
  bool quasiStationary = false;
  std::optional<std::int64_t> maxRuns;

  // How to read `network`, where its text leaves a doubt.
  std::string networkFormat;        ///< `--format`, such as "adjacency-list"
  std::vector<std::string> assume;  ///< such as "header" or "no-weights"

  std::vector<std::string> at;  ///< interventions, such as "20:p=0.1" and "I>100:S->R=0.3"

  // For a model whose links or nodes differ.
  std::string weights;               ///< a column of `network`, "sum:COLUMN", "count", or a law
  std::string linkKinds;             ///< a column of `network`, or shares such as "home=0.3,work=0.7"
  std::filesystem::path attributes;  ///< a table of the nodes' attributes
  std::optional<std::uint32_t> attributesCrc32;

  std::string count;  ///< what run() and sweep() count: nodes, links, or by default all
};

}  // namespace coevo
