// The public interface of coevo. What is under engine/ is shared by the back ends, and is not part of it.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <variant>
#include <vector>

#include "coevo/error.hpp"

namespace coevo {

/// A network in memory.
struct Graph {
  std::vector<std::string> labels;                  ///< one for each node, all different
  std::vector<std::array<std::uint32_t, 2>> links;  ///< between nodes numbered from 0
  /// By node, or none. As with a saved network, they are the initial states unless the options give others.
  std::vector<std::string> states = {};
};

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
  std::vector<std::string> theories;  ///< if empty, all but heterogeneous; for solve(), homogeneous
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
};

/// All are optional, and are called on the calling thread. An exception from any ends the work.
struct Observer {
  std::function<void(const std::string&)> note;
  std::function<void(double)> progress;  ///< the share that is done, about ten times a second
  /// Asked at least as often. Once it gives true, the work ends with Interrupted.
  std::function<bool()> interrupted = {};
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
  // Those of degrees.csv, branches.csv and runs.csv. They have no columns unless they were asked for.
  Table degrees = {};
  Table branches = {};
  Table runs = {};
  std::map<std::int64_t, Graph> networks = {};  ///< at the end, by realization
  std::shared_ptr<const Graph> graph = {};      ///< that of the options, which a folder must hold for its record
};

/// Thrown by run(), sweep() and branch() when the work was done but `Options::out` could not be written.
class SaveError : public std::runtime_error {
 public:
  SaveError(const std::string& message, Result unsaved) : std::runtime_error(message), result(std::move(unsaved)) {}

  Result result;
};

/// Thrown when `Observer::interrupted` has ended the work. The result has what was finished, if anything, and is marked
/// partial. With `Options::out` it has been saved, and `Options::resume` goes on from there.
class Interrupted : public std::exception {
 public:
  explicit Interrupted(Result partial = {}) : result(std::move(partial)) {}
  const char* what() const noexcept override { return "interrupted"; }

  Result result;
};

/// Simulates an ensemble, and compares it with theory. It and the functions below throw InputError on bad input.
Result run(const Options& options, const Observer& observer = {});

/// Finds the steady state at each point of `Options::vary`. The tables have the varied parameters in place of `t`.
/// A point that fails has the `status` "failed", and the summary gives the cause.
Result sweep(const Options& options, const Observer& observer = {});

/// Joins the shards of a run or sweep. A folder is a shard's, or holds shards' folders. Of the options it takes `out`,
/// `force` and `saveNetwork`.
Result merge(const std::vector<std::filesystem::path>& folders, const Options& options, const Observer& observer = {});

/// Calls `lead`. Under mpirun only the first rank does, and the others do their share of its runs and sweeps, on the
/// hardware that their own options give. At most once in a process, since it starts and ends MPI.
void onCluster(const Options& options, const std::function<void()>& lead, const Observer& observer = {});

/// What a result's folder holds. It has no summary.
Result load(const std::filesystem::path& folder);

/// Writes what `Options::out` would have, but for the checkpoint.
void save(const Result& result, const std::filesystem::path& folder, bool force = false, const Observer& observer = {});

/// The options in a study file or a result's run.json. Gives nothing for any other path or name, such as a model's.
std::optional<Options> readStudy(const std::filesystem::path& path, const Observer& observer = {});

/// Checks the options, and writes those that decide the result as a study file.
void writeStudy(const std::filesystem::path& path, const Options& options);

/// Draws the report of a folder that run(), sweep(), branch() or reproduce() wrote, and gives the page's path.
std::filesystem::path report(const std::filesystem::path& folder, const Observer& observer = {});

enum class Size { Full, Quick };

/// Runs the studies behind these figures of Shkarayev and Shaw, or all, into `Options::out`, with the options' seed,
/// method, back end and hardware. Gives each panel's errors.
Table reproduce(const std::vector<std::string>& figures, Size size, const Options& options,
                const Observer& observer = {});

/// Follows the steady states of the pair and triple equations over the one range of `Options::vary`. Of the result's
/// tables, only `branches` is filled.
Result branch(const Options& options, const Observer& observer = {});

/// The table of a stored run's or sweep's closures, with these too. Their `error_se` is NaN.
Table score(const std::filesystem::path& folder, const std::vector<std::string>& closures);
Table scoreResult(const Result& result, const std::vector<std::string>& closures);

enum class Notation { Text, Latex };

/// The pair equations of `Options::model`, and its closures.
std::string equations(const Options& options, Notation notation = Notation::Text);

/// The shipped models.
Table models();

/// The text of a shipped model's file.
std::string modelText(const std::string& name);

/// Integrates one theory.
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
