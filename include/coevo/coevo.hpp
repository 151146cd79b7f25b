// The public interface of coevo. What is under engine/ is shared by the back ends, and is not part of it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <variant>
#include <vector>

#include "coevo/error.hpp"

namespace coevo {

/// The command line's options. Those left unset come from the model file.
/// Set members by name: later releases add more, at the end.
struct Options {
  std::string model;                         ///< a shipped model's name, or a model file's path
  std::map<std::string, double> parameters;  ///< `--set`
  std::map<std::string, double> init;        ///< shares of the nodes, by state
  std::optional<std::int64_t> nodes;
  std::optional<std::int64_t> links;
  std::filesystem::path network;  ///< an edge list, in place of `nodes` and `links`
  std::filesystem::path states;   ///< for count(): a state for each node of `network`
  std::optional<double> tEnd;
  std::optional<double> dt;
  std::optional<std::int64_t> runs;
  std::uint64_t seed = 1;
  std::vector<std::string> chains;    ///< to count, besides the default ones
  std::vector<std::string> theories;  ///< closures to integrate; if empty, all for run(), homogeneous for solve()
  std::string method = "auto";        ///< auto, leap or direct
  std::string backend = "auto";       ///< auto, cpu or cuda
  std::optional<std::int64_t> threads;
  std::optional<std::int64_t> batch;  ///< the most realizations in memory at once on the CPU or on each GPU
  std::vector<std::int64_t> devices;  ///< the GPUs to use, by their CUDA numbers; if empty, all
  std::filesystem::path out;          ///< for run(): a folder for the results
  bool force = false;                 ///< replace results that `out` already holds
};

/// Both are optional, and are called on the calling thread. An exception from either ends the work.
struct Observer {
  std::function<void(const std::string&)> note;
  std::function<void(double)> progress;  ///< the share that is done, about ten times a second
};

struct Table {
  using Cell = std::variant<double, std::uint64_t, std::string>;

  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;

  /// Throws std::out_of_range if there is no such row or column.
  const Cell& at(std::size_t row, const std::string& column) const;
  /// Likewise, and std::bad_variant_access if the cell holds text.
  double number(std::size_t row, const std::string& column) const;
};

void writeCsv(std::ostream& stream, const Table& table);
/// A list with an object for each row. NaN becomes null.
void writeJson(std::ostream& stream, const Table& table);

/// The contents of ensemble.csv, meanfield.csv, closures.csv and run.json, and the closing summary.
struct Result {
  Table ensemble;
  Table meanfield;
  Table closures;
  std::string record;
  std::string summary;
};

/// Thrown by run() when the work was done but `Options::out` could not be written.
class SaveError : public std::runtime_error {
 public:
  SaveError(const std::string& message, Result unsaved) : std::runtime_error(message), result(std::move(unsaved)) {}

  Result result;
};

/// Simulates an ensemble, and compares it with theory. It and the functions below throw InputError on bad input.
Result run(const Options& options, const Observer& observer = {});

/// Integrates the pair equations under one closure.
Table solve(const Options& options, const Observer& observer = {});

/// Counts the chains of one network at t = 0.
Table count(const Options& options, const Observer& observer = {});

/// Tests each GPU of `Options::devices` against the CPU, and one method against the other. The `result` of a row
/// is "passed", "FAILED" or "not run".
Table check(const Options& options = {}, const Observer& observer = {});

/// Times the workloads named, or all, with the options' runs, seed, threads, batch and devices. The back end
/// "auto" stands for each that is here, and the method "all" for each of the three.
Table bench(const std::vector<std::string>& names, const Options& options = {}, const Observer& observer = {});

std::string version();

}  // namespace coevo
