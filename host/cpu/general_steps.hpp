// Tables that tell, with no branch, what most candidates of general rules come to. They only foresee what
// GeneralThinning would find, and so change no result.
#pragma once

#include <vector>

#include "coevo/core/rules.hpp"

namespace coevo::cpu {

class GeneralSteps {
 public:
  struct Step {
    enum Kind : u8 {
      Nothing,
      Change,  ///< of the actor to the `result`, and no more
      Other,   ///< the rule must be followed
      Relink,  ///< likewise, and it changes links
      Move,    ///< of the link to a stranger, and no more
    };

    Kind kind = Nothing;
    u8 rule = 0;
    State result = vacant;
    bool secondActs = false;
    u32 rates = 0;  ///< where the rule's remembered rates begin, or 0 if it has none
  };

  /// The rules that are stacked at one kind of site. Those past the first few share the last step.
  struct Stack {
    static constexpr u32 bands = 3;

    std::array<double, bands + 1> floors;
    std::array<Step, bands + 1> steps;
  };

  /// A rate is remembered if it depends only on a node's degree and one count of its neighbours, and the degree is
  /// below this.
  static constexpr u32 degrees = 63;

  void forget() { topClass_ = none; }
  void prepare(const Rules& rules, u32 topClass);

  /// At a link with these ends, or at a node whose uniform neighbour is in the second state.
  const Stack& at(bool isLink, State first, State second) const {
    return stacks_[(isLink ? linkTypes : 0) + linkType(first, second)];
  }

  bool remembersRates() const { return rates_.size() > 1; }
  u32 ratesOf(u32 rule) const { return ratesOf_[rule]; }
  /// It is negative until it is set, and infinite if `rates` is 0.
  double& rateAt(u32 rates, u32 degree, u32 count) {
    const u32 place = lesser(degree, degrees) * (degrees + 1) + lesser(count, degrees);
    return rates_[rates == 0 ? 0 : rates + place];
  }

 private:
  Step stepOf(const Rules& rules, u32 index, State second, bool secondActs) const;
  Stack stackOf(const Rules& rules, bool isLink, State first, State second) const;

  u32 topClass_ = none;
  std::vector<Stack> stacks_;
  std::array<u32, maxRules> ratesOf_{};
  std::vector<double> rates_;
};

}  // namespace coevo::cpu
