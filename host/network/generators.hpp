// Random networks, drawn once from the seed. All throw InputError.
#pragma once

#include <map>

#include "coevo/core/random.hpp"
#include "network/node_lists.hpp"

namespace coevo {

struct Generator {
  /// From a text such as "watts-strogatz:k=6,p=0.1". What it leaves out follows from `meanDegree`.
  Generator(std::string_view text, double meanDegree);

  /// With its full name and every parameter.
  std::string text() const;
  Network draw(std::uint64_t nodes, std::uint64_t seed, const Interruption& interruption = {}) const;

  std::string name;
  std::map<std::string, double> parameters;
};

/// A simple graph with exactly these degrees, close to uniform among all such.
Network configurationModel(const DegreeList& list, const NetworkSource& source, std::uint64_t seed);

/// The random numbers of a generator.
class NetworkDraws {
 public:
  NetworkDraws(std::uint64_t seed, const NetworkSource& source) : random_{seed, 0}, source_(source) {}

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
