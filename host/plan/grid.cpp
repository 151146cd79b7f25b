#include "plan/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostPoints = 100'000;

double finiteNumber(std::string_view text) {
  const std::optional<double> number = parseNumber(text);
  if (!number || !std::isfinite(*number)) throw InputError(quote(text) + " is not a finite number");
  return *number;
}

std::vector<double> readRange(const std::vector<std::string_view>& parts) {
  if (parts.size() < 3 || parts.size() > 4) throw InputError("a range is FROM:TO:COUNT, or FROM:TO:COUNT:log");
  if (parts.size() == 4 && parts[3] != "log" && parts[3] != "lin") {
    throw InputError(unknownName("scale", parts[3], {"lin", "log"}));
  }
  const bool logarithmic = parts.size() == 4 && parts[3] == "log";
  const double from = finiteNumber(parts[0]);
  const double to = finiteNumber(parts[1]);
  const double count = finiteNumber(parts[2]);
  if (count != std::floor(count)) throw InputError(fmt::format("the count {} is not a whole number", quote(parts[2])));
  if (count < 1) throw InputError("the range is empty; give a count of 1 or more");
  if (count > mostPoints) throw InputError(fmt::format("a sweep has at most {} points", mostPoints));
  if (logarithmic && (from <= 0 || to <= 0)) {
    throw InputError("a log range cannot reach or pass through zero; give both ends above 0");
  }
  if (from > to) throw InputError("the range is reversed; give the lower end first");
  if (from == to && count > 1) throw InputError("the range is empty, since its ends are equal; give one value");
  if (from < to && count == 1) throw InputError("one point cannot hold both ends; give a count of 2 or more");

  std::vector<double> values = {from};
  for (int i = 1; i + 1 < count; ++i) {
    const double share = i / (count - 1);
    const double value =
        logarithmic ? std::exp(std::lerp(std::log(from), std::log(to), share)) : std::lerp(from, to, share);
    // Rounded, so that 10 is 10 and the printed value is the one simulated, whatever the maths library.
    values.push_back(finiteNumber(fmt::format("{:.12g}", value)));
  }
  if (count > 1) values.push_back(to);
  return values;
}

bool isOfStart(const std::string& name, const Model& model) {
  if (std::ranges::count(model.parameterNames(), name) > 0) return false;
  const bool isShare =
      name.starts_with(axisOfInit) && std::ranges::count(model.states, name.substr(axisOfInit.size())) > 0;
  return isShare || name == axisOfNodes || name == axisOfMeanDegree;
}

void checkValuesOfStart(const Axis& axis) {
  for (const double value : axis.values) {
    if (value < 0) throw InputError(fmt::format("the value {} is below 0", value));
    const bool countsNodes = axis.name == axisOfNodes || (axis.name.starts_with(axisOfInit) && value > 1);
    if (countsNodes && (value != std::floor(value) || value > INT32_MAX)) {
      throw InputError(fmt::format("{} is no number of nodes; list whole numbers", value));
    }
  }
}

Axis readAxis(std::string_view text, const Model& model) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw InputError("give NAME=A,B,... or NAME=FROM:TO:COUNT");
  Axis axis{variedName(text), {}};
  if (std::ranges::count(model.parameterNames(), axis.name) == 0 && !isOfStart(axis.name, model)) {
    throw InputError(fmt::format("{}. A sweep can also vary nodes, mean_degree, or a share such as init_{}",
                                 unknownName("parameter", axis.name, model.parameterNames()), model.states.back()));
  }
  const std::string_view list = trim(text.substr(equals + 1));
  if (list.empty()) throw InputError("the list of values is empty");
  for (const std::string_view item : split(list, ',')) {
    if (item.find('=') != std::string_view::npos) throw InputError("give each parameter a --vary of its own");
    const std::vector<std::string_view> parts = split(item, ':');
    for (const double value : parts.size() > 1 ? readRange(parts) : std::vector{finiteNumber(item)}) {
      axis.values.push_back(value);
    }
    if (axis.values.size() > mostPoints) throw InputError(fmt::format("a sweep has at most {} points", mostPoints));
  }
  if (axis.name == axisOfNodes && list.find(':') != std::string_view::npos) {
    for (double& nodes : axis.values) nodes = std::round(nodes);  // the steps of a range are seldom whole
  }
  if (isOfStart(axis.name, model)) checkValuesOfStart(axis);
  std::set<double> seen;
  for (const double value : axis.values) {
    if (!seen.insert(value).second) throw InputError(fmt::format("the value {} comes twice", value));
  }
  return axis;
}

}  // namespace

std::string variedName(std::string_view text) { return std::string(trim(text.substr(0, text.find('=')))); }

Grid::Grid(const std::vector<std::string>& texts, const Model& model, bool upAndDown) : upAndDown_(upAndDown) {
  if (texts.empty()) throw InputError("sweep needs --vary, such as --vary w=0.1:10:9:log");
  for (const std::string& text : texts) {
    try {
      const Axis axis = readAxis(text, model);
      if (std::ranges::count(axes_, axis.name, &Axis::name) > 0) throw InputError(axis.name + " is varied twice");
      axes_.push_back(axis);
      if (isOfStart(axis.name, model)) ofStart_.insert(axis.name);
      if (size() > mostPoints)
        throw InputError(fmt::format("that makes {} points, and the most is {}", size(), mostPoints));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--vary {}: {}", quote(text), error.what()));
    }
  }
  if (!upAndDown) return;
  if (axes_.size() > 1) throw InputError("--hysteresis takes one --vary");
  if (variesStart()) throw InputError("--hysteresis carries the networks on, so it can vary only a parameter");
  std::ranges::sort(axes_[0].values);
  axes_.push_back({"direction", {1, -1}});
}

void Grid::refuseAlsoSet(const Values& parameters) const {
  for (const Axis& axis : axes_) {
    if (parameters.contains(axis.name))
      throw InputError(fmt::format("'{}' is in both --set and --vary; drop one", axis.name));
  }
}

std::size_t Grid::size() const {
  std::size_t points = 1;
  for (const Axis& axis : axes_) points *= axis.values.size();
  return points;
}

std::vector<double> Grid::point(std::size_t index) const {
  COEVO_EXPECT(index < size());
  if (const std::vector<double>& rising = axes_[0].values; upAndDown_) {
    if (index < rising.size()) return {rising[index], 1.0};
    return {rising[size() - 1 - index], -1.0};
  }
  std::vector<double> values(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0; index /= axes_[i].values.size()) {
    values[i] = axes_[i].values[index % axes_[i].values.size()];
  }
  return values;
}

Values Grid::valuesAt(std::size_t index, Values others) const {
  const std::vector<double> values = point(index);
  const std::size_t parameters = upAndDown_ ? 1 : axes_.size();  // the direction is none
  for (std::size_t i = 0; i < parameters; ++i) {
    if (!ofStart_.contains(axes_[i].name)) others[axes_[i].name] = values[i];
  }
  return others;
}

Values Grid::startAt(std::size_t index) const {
  const std::vector<double> values = point(index);
  Values start;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (ofStart_.contains(axes_[i].name)) start[axes_[i].name] = values[i];
  }
  return start;
}

std::string Grid::label(std::size_t index) const {
  const std::vector<double> values = point(index);
  std::vector<std::string> parts;
  parts.reserve(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) parts.push_back(fmt::format("{}={:g}", axes_[i].name, values[i]));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace coevo
