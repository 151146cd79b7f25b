// The formulas of a model file, such as a rate or a closure, as muparser evaluates them.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace coevo {

/// An arithmetic expression in named variables. Evaluating one is not thread-safe.
class Formula {
 public:
  /// Throws InputError on bad syntax.
  explicit Formula(std::string text);

  const std::string& text() const;
  const std::vector<std::string>& variables() const;

  /// `values` are in the order of variables().
  double operator()(std::span<const double> values) const;

  /// With each variable's value from valueOf(name).
  template <class Lookup>
  double with(const Lookup& valueOf) const {
    std::vector<double> values;
    for (const std::string& name : variables()) values.push_back(valueOf(name));
    return (*this)(values);
  }

 private:
  struct Compiled;
  std::shared_ptr<Compiled> compiled_;
};

}  // namespace coevo
