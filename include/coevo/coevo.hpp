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
  std::vector<std::string> theories;  ///< if empty, all but heterogeneous; for solve(), homogeneous
  std::string method = "auto";        ///< auto, leap or direct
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
  // Those of degrees.csv and branches.csv. They have no columns unless they were asked for.
  Table degrees = {};
  Table branches = {};
};

/// Thrown by run(), sweep() and branch() when the work was done but `Options::out` could not be written.
class SaveError : public std::runtime_error {
 public:
  SaveError(const std::string& message, Result unsaved) : std::runtime_error(message), result(std::move(unsaved)) {}

  Result result;
};

/// Simulates an ensemble, and compares it with theory. It and the functions below throw InputError on bad input.
Result run(const Options& options, const Observer& observer = {});

/// Finds the steady state at each point of `Options::vary`. The tables have the varied parameters in place of `t`.
/// A point that fails has the `status` "failed", and the summary gives the cause.
Result sweep(const Options& options, const Observer& observer = {});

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
