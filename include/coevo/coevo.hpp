// The public interface of coevo: the functions are here, and their types are in api/. What is under core/ and engine/
// is shared by the back ends, and is not part of it.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "coevo/api/observer.hpp"
#include "coevo/api/options.hpp"
#include "coevo/api/results.hpp"
#include "coevo/error.hpp"

namespace coevo {

/// Simulates an ensemble, and compares it with theory. It and the functions below throw InputError on bad input.
Result run(const Options& options, const Observer& observer = {});

/// Finds the steady state at each point of `Options::vary`. The tables have the varied parameters in place of `t`.
/// A point that fails has the `status` "failed", and the summary gives the cause. With `Options::outcomes` or
/// `Options::given`, each point is an ensemble that runs to `tEnd`, and its row describes the outcomes.
Result sweep(const Options& options, const Observer& observer = {});

/// Joins the shards of a run or sweep. A folder is a shard's, or holds shards' folders. Of the options it takes `out`,
/// `force`, `saveNetwork`, `events` and `eventRuns`.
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

/// The pair equations of `Options::model`, and its closures.
std::string equations(const Options& options, Notation notation = Notation::Text);

/// The shipped models.
Table models();

/// Each rule of `Options::model`, in words for a human reader. They may change between releases.
std::string explain(const Options& options);

/// The text of a shipped model's file.
std::string modelText(const std::string& name);

/// Integrates one theory.
Table solve(const Options& options, const Observer& observer = {});

/// Counts the chains of one network at t = 0.
Table count(const Options& options, const Observer& observer = {});

/// Describes the file `Options::network` to a human reader: how it was read, its first links, its degrees, its
/// components and its attributes. The wording may change between releases.
std::string inspect(const Options& options);

/// Tests each GPU of `Options::devices` against the CPU, and one method against the other. The `result` of a row
/// is "passed", "FAILED" or "not run".
Table check(const Options& options = {}, const Observer& observer = {});

/// Times the workloads named, or all, with the options' runs, seed, threads, batch and devices. The back end
/// "auto" stands for each that is here, and the method "all" for each of the three.
Table bench(const std::vector<std::string>& names, const Options& options = {}, const Observer& observer = {});

}  // namespace coevo
