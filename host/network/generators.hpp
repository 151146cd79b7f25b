// Networks that coevo makes itself. The random ones are drawn once from the seed. All throw InputError.
#pragma once

#include <map>

#include "coevo/core/random.hpp"
#include "network/builder.hpp"
#include "network/node_lists.hpp"

namespace coevo {

class Generator {
 public:
  /// From a text such as "watts-strogatz:k=6,p=0.1". What it leaves out follows from `meanDegree`.
  Generator(std::string_view text, double meanDegree);

  /// With its full name, and every parameter that does not depend on the number of nodes.
  std::string text() const;
  bool isRandom() const { return name_ != "lattice"; }
  /// If its parameters say how many there are.
  std::optional<std::int64_t> ownNodes() const;
  Network draw(std::uint64_t nodes, std::uint64_t seed, const Interruption& interruption = {}) const;

 private:
  void fillIn(double meanDegree);

  std::string name_;
  std::map<std::string, std::vector<double>> parameters_;  ///< most are one number
};

/// A network that is being drawn.
struct Drawing {
  const std::map<std::string, std::vector<double>>& parameters;
  u32 nodes;
  std::uint64_t seed;
  NetworkSource source;

  bool has(const std::string& key) const { return parameters.contains(key); }
  double number(const std::string& key) const { return parameters.at(key).front(); }
  /// One that must be below the number of nodes.
  u32 degree(const std::string& key) const;
  InputError refusal(std::string_view cause) const;
  /// With the nodes, labelled from 0, if there is room for so many links.
  NetworkBuilder begin(double links) const;
};

Network drawLattice(const Drawing& drawing);
Network drawBlocks(const Drawing& drawing);
Network drawPowerLaw(const Drawing& drawing);

/// A simple graph with exactly these degrees, close to uniform among all such.
Network configurationModel(const DegreeList& list, const NetworkSource& source, std::uint64_t seed);

/// The random numbers of a generator.
class NetworkDraws {
 public:
  enum class Stream : u32 { Links, Degrees };

  NetworkDraws(std::uint64_t seed, const NetworkSource& source, Stream stream = Stream::Links)
      : random_{seed, static_cast<u32>(stream)}, source_(source) {}

  u32 below(u32 count) { return coevo::below(bits(), count); }
  double unit() { return coevo::unit(bits()); }

 private:
  u64 bits() {
    source_.interruption.checkAtTimes(drawn_);
    if (drawn_ % 2 == 0) block_ = random_.block(Purpose::Generator, drawn_ / 2);
    return drawn_++ % 2 == 0 ? block_.front() : block_.back();
  }

  Random random_;
  const NetworkSource& source_;
  Block block_{};
  u64 drawn_ = 0;
};

}  // namespace coevo
