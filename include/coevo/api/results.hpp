// What the library gives back: networks, tables and whole results.
// Part of the public interface. Programs include coevo/coevo.hpp, and not this file.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <ostream>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace coevo {

/// A network in memory.
struct Graph {
  std::vector<std::string> labels;                  ///< one for each node, all different
  std::vector<std::array<std::uint32_t, 2>> links;  ///< between nodes numbered from 0
  /// By node, or none. As with a saved network, they are the initial states unless the options give others.
  std::vector<std::string> states = {};
  // Only a model that uses them reads these. NaN and an empty text are missing values.
  std::vector<double> weights = {};                            ///< by link, or none
  std::vector<std::string> kinds = {};                         ///< likewise
  std::map<std::string, std::vector<double>> attributes = {};  ///< by name, and then by node
};

/// Rows of numbers and texts, under named columns.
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
  // Those of outcomes.csv, histograms.csv and node_risk.csv, if they were asked for.
  Table outcomes = {};  ///< with no rows if `Observer::outcomes` took them
  Table histograms = {};
  Table nodeRisk = {};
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

/// How equations are written.
enum class Notation { Text, Latex };

/// Of this release, such as "0.5.0". Every result records it.
std::string version();

}  // namespace coevo
