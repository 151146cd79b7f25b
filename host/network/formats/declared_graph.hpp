// For formats that declare each node with an id, and whose links refer to those ids.
#pragma once

#include <functional>

#include "network/builder.hpp"

namespace coevo {

class DeclaredGraph {
 public:
  /// Throws an InputError for the part of the file that a `place` stands for.
  using Fail = std::function<void(std::size_t place, const std::string& cause)>;

  DeclaredGraph(const NetworkSource& source, Fail fail) : builder(source), fail_(std::move(fail)) {}

  /// A node may be declared twice only if that says the same.
  void declare(std::string_view id, std::string name, std::string state, std::size_t place);
  /// For a builder that wants attributes, just after that.
  void describeNode(std::string_view id, const std::function<std::string(const std::string&)>& valueOf) {
    builder.describeNode(nodeWith(id), {{}, valueOf});
  }
  bool isDeclared(std::string_view id) const { return builder.labels().find(id) != none; }

  /// It may come before its nodes.
  void link(std::string_view from, std::string_view to, std::optional<double> weight, std::size_t place);

  enum class LabelsAre { Ids, NamesIfTheyDiffer };
  Network finish(NetworkFormat format, LabelsAre labelsAre) &&;

  NetworkBuilder builder;

 private:
  struct EarlyLink {
    std::array<std::string, 2> ends;
    bool weighsNothing;
    std::size_t place;
    std::optional<LinkTraits> traits;
  };

  void addEarlyLinks();
  /// Or `none`.
  u32 nodeWith(std::string_view id) const;
  void add(u32 first, u32 second, bool weighsNothing);

  Fail fail_;
  std::vector<std::string> names_, states_;
  std::vector<bool> isLinked_;
  std::vector<EarlyLink> earlyLinks_;
  u64 repeats_ = 0;
  u32 firstNumber_ = none;  ///< while the ids count up from it, as most do. They then need no search.
};

}  // namespace coevo
