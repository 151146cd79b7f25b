// Tables that tell, with no branch, what most candidates of general rules come to. They only foresee what an Attempt
// would find, and so change no result.
//
// The heights at one kind of site are cut into bands, wherever any stack of rules there has a boundary. Within a band,
// a site with given states has one Step.
#pragma once

#include <algorithm>
#include <vector>

#include "coevo/core/ranges.hpp"
#include "coevo/engine/general/candidates.hpp"

namespace coevo::cpu {

class GeneralSteps {
 public:
  /// By state.
  using NodeChanges = std::int8_t __attribute__((vector_size(maxStates)));

  struct Step {
    enum Kind : u8 {
      Plain,   ///< the ends take the states `after` and the link the `linkKind`, and nothing else needs to know
      Change,  ///< of the actor to its state `after`, and no more
      Other,   ///< the rule must be followed
      Move,    ///< of the link to a stranger, and no more
      Relink,  ///< as Other, and it changes links
    };
    Kind kind = Plain;
    u8 rule = 0;
    std::array<State, 2> after = {vacant, vacant};  ///< of the first end and the second
    LinkKind linkKind = 0;
    bool secondActs = false;
    bool fires = false;     ///< a plain step
    bool isJudged = false;  ///< it comes to nothing unless a remembered rate exceeds the height above the `floor`
    double floor = 0;
    NodeChanges changes{};  ///< of a plain step

    State result() const { return after[secondActs ? 1 : 0]; }
  };

  struct Band {
    Sites sites;
    bool mayNeedMore;  ///< than a plain step
    double top;
  };

  /// The bits of a short word that tells all but a band's top.
  enum BandCode : std::uint16_t { Number = 0xFF, OfLinks = 0x100, ByWeight = 0x200, Demanding = 0x400 };

  /// A rate is remembered if it depends only on a node's degree and one count of its neighbours, and the degree is
  /// below this.
  static constexpr u32 degrees = 64;

  void forget() { bounds_.clear(); }
  /// For the realization's present bounds, and for some time from now.
  void prepare(const engine::ListedNetwork& network, const engine::CandidateRates& rates, bool logsEvents);

  /// The steps hold up to then.
  double lastTime() const { return span_.most; }
  bool picksNeighbours() const { return picksNeighbours_; }
  bool goesByWeight() const { return bands_.back().sites == OnWeights; }

  /// A candidate that is near a boundary, or on some other kind of site, gets the first band. All its steps are Other.
  const Band& bandAt(double level) const { return bands_[codeOfCell_[static_cast<u32>(level * cells)] & Number]; }
  u32 codeOf(u64 bitsOfWait) const { return codeOfCell_[bitsOfWait % cells]; }
  u32 stepsOfABand() const { return std::max(rules_->general.traits.linkKinds, 1U) * linkTypes; }

  /// From a band's first. At a node, the second state is that of a uniform neighbour, or `vacant` if it has none.
  static u32 placeOf(u32 kind, u32 first, u32 second) { return kind * linkTypes + linkType(first, second); }
  const Step* steps() const { return steps_.data(); }

  /// It is negative until it is set.
  double& rateAt(u32 rule, u32 degree, u32 count) { return rates_[firstRateOf_[rule] + degree * degrees + count]; }

 private:
  static constexpr u32 cells = 1 << engine::GeneralCandidate::leadingBits;
  static constexpr u32 mostBands = 255;

  /// A stretch of one stack, from the one before it.
  struct Layer {
    double top;
    Step step;
  };

  struct Site {
    Sites sites;
    LinkKind kind;
    State first, second;
  };

  void rememberNoRates();
  void findSureRates(const engine::ListedNetwork& network);
  void addBandsOf(Sites sites);
  void mapLevels(const engine::CandidateRates& rates);
  std::vector<Layer> stackAt(const Site& site) const;
  static Step idleStep(const Site& site);
  Step stepOf(u32 index, const Site& site, bool secondActs) const;
  bool canBePlain(State from, State to) const;

  const Rules* rules_ = nullptr;
  bool seesEvents_ = false, logsEvents_ = false;
  std::vector<RateBound> bounds_;
  std::array<double, maxVariables> variables_{};
  Interval span_;                          ///< of time
  std::array<Interval, maxRules> within_;  ///< which the rates that read only the clock stay
  bool picksNeighbours_ = false;
  std::vector<Band> bands_;
  std::vector<Step> steps_;
  std::array<std::uint16_t, cells> codeOfCell_{};
  std::array<u32, maxRules> firstRateOf_{};
  std::vector<double> rates_;
};

}  // namespace coevo::cpu
