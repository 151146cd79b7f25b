// Gillespie's direct method, for candidates. If source i has the total rate a_i, the next candidate comes after an
// exponential time of rate a = sum a_i, and is of source i with the chance a_i / a. It falls on a uniform site there.
//
// The sites come from the trees of `direct`, which hold just those that have the right states. Or they come from pools
// that are too small to be worth drawing many candidates at once. So a realization of a few events costs only those.
#pragma once

#include "coevo/engine/events.hpp"
#include "coevo/engine/pools/leap.hpp"

namespace coevo::engine {

/// For one lane. A candidate's bits depend on its number alone, so where run() stops changes nothing.
template <class Team>
class InTurn {
 public:
  COEVO_FN explicit InTurn(Events<Team>& events)
      : events_(events),
        network_(events.network()),
        r_(events.realization()),
        status_(*r_.status),
        table_(r_.poolTable()),
        active_(r_.template at<ActiveSource>(r_.layout->activeSources)) {}

  /// Runs until the time `until`, until the planner is needed, or for `most` candidates.
  COEVO_FN void run(double until, u32 most) {
    listActiveSources();
    table_.isInTurn = true;
    r_.states[signedNode(none)] = stateOfNone;
    makeRoom();
    for (u32 left = most; left > 0 && canGoOn(r_, until) && goesInTurn(table_);) {
      Sifting(r_).dropStaleEntries();
      const double total = addUpRates();
      After last = After::WrongStates;
      do {
        last = takeNext(status_.stopBefore(until), total);
      } while (--left > 0 && last == After::WrongStates && status_.budget > 0 &&
               status_.idleCandidates < fewestIdleBeforeSearch);
      if (table_.leapMustEnd) makeRoom();
    }
    events_.leaveDueStaysToTheTimeline();
    noteLinkEdits(r_);
  }

 private:
  /// After a candidate whose site lacks its source's states, the rates need not be added up again.
  enum class After : u8 { WrongStates, AnythingElse };

  /// A place is a pool's entry, a node slot or a unit of a tree. It holds one site, or a row of them.
  COEVO_FN void listActiveSources() {
    const PoolCandidates candidates(r_);
    COEVO_NOT_UNROLLED
    for (u32 index = 0; index < r_.rules->sources; ++index) {
      const Source& source = table_.sources[index];
      const Rule& rule = r_.rules->list[source.rule];
      const auto cellBits = static_cast<u8>(network_.hasTrees() ? 0 : candidates.cellBits(index));
      const u32 sitesPerPlace = 1U << cellBits;
      const double rate = candidates.rateAtASite(index) * sitesPerPlace;
      const bool isScaled = source.sites == Source::Pairs || !rule.scaledBy.empty() || !rule.targets.empty();
      if (rate <= 0) continue;
      active_[activeCount_++] = {.rate = rate,
                                 .places = placesOf(index),
                                 .sitesPerUnitRate = sitesPerPlace / rate,
                                 .upTo = 0,
                                 .index = index,
                                 .pool = table_.ofSource[index],
                                 .cellBits = cellBits,
                                 .isScaled = isScaled};
    }
  }

  COEVO_FN const u32* placesOf(u32 index) const {
    if (table_.sources[index].sites == Source::Network) return &oneNetwork_;
    if (network_.hasTrees()) return &RateTrees(r_).total(r_.rules->channels.ofSource[index]);
    return table_.ofSource[index] == noPool ? &status_.nodeSlots : &table_.pools[table_.ofSource[index]].size;
  }

  /// No place is reserved, so a pool may fill all that it has. It is sifted before the next leap.
  COEVO_FN void makeRoom() const {
    table_.leapMustEnd = false;
    COEVO_NOT_UNROLLED
    for (u32 index = 0; index < table_.count; ++index) {
      table_.pools[index].room = Pools::mostRoom(table_.pools[index]);
      table_.pools[index].siftingDue = 0;
    }
    status_.leap.nodeEnd = r_.layout->capacity.nodes;
    if (r_.rules->hasBirths && status_.nodeSlots >= r_.layout->capacity.nodes) status_.outgrown = true;
  }

  COEVO_APART double scaleOf(const Source& source) const {
    const Rule& rule = r_.rules->list[source.rule];
    if (!rule.targets.empty() && network_.nodesIn(rule.targets) == 0) return 0;
    const double partners = source.sites == Source::Pairs ? network_.placesOf(source.others) : 1;
    return rule.scaledBy.empty() ? partners
                                 : partners * network_.nodesIn(rule.scaledBy) / greater(status_.liveNodes, 1U);
  }

  COEVO_FN double addUpRates() const {
    double total = 0;
    for (u32 i = 0; i < activeCount_; ++i) {
      ActiveSource& source = active_[i];
      const double rate = source.rate * *source.places;
      total += source.isScaled ? rate * scaleOf(table_.sources[source.index]) : rate;
      source.upTo = total;
    }
    return r_.layout->watch.endsAtStop && network_.hasTrees() && onlyLinksStillChange() ? 0 : total;
  }

  /// The trees show at once that no rule which bears on the nodes has a site left.
  COEVO_APART bool onlyLinksStillChange() const {
    const auto hasSites = [&](u32 i) { return active_[i].upTo > (i == 0 ? 0 : active_[i - 1].upTo); };
    const auto matters = [&](u32 i) {
      return hasSites(i) && Witness(r_).matters(table_.sources[active_[i].index].rule);
    };
    return !r_.rules->hasTimeline && !anyOf(activeCount_, matters);  // an intervention might need those links
  }

  /// A candidate that would come after the end of a stay, or after `stop`, is dropped. That is exact, since its waiting
  /// time has no memory.
  COEVO_FN After takeNext(double stop, double total) {
    const Arrival arrival = network_.team().arrival(r_.random, Purpose::Arrival, status_.draws);
    const double time = total > 0 ? status_.time + arrival.wait / total : double{unbounded};
    const double stayEnd = events_.nextStayEnd();
    const u64 candidate = status_.draws++;
    if (stayEnd <= lesser(time, stop) && stayEnd < unbounded) {
      status_.idleCandidates = 0;
      events_.endStay(stayEnd);
    } else if (time < stop) {
      status_.time = time;
      status_.budget -= 1;
      status_.idleCandidates += 1;
      return take(candidate, unit(arrival.bits) * total);
    } else if (total == 0 && stayEnd == unbounded) {
      runOutOfCandidates(r_, stop);
    } else {
      status_.time = stop;
    }
    return After::AnythingElse;
  }

  /// A candidate whose time has come. `position` is uniform below the total rate.
  COEVO_FN After take(u64 candidate, double position) {
    u32 chosen = 0;
    for (u32 i = 0; i + 1 < activeCount_; ++i) chosen += active_[i].upTo <= position ? 1 : 0;
    const ActiveSource& own = active_[chosen];
    const double from = chosen == 0 ? 0 : active_[chosen - 1].upTo;
    const u32 index = own.index;
    const Source& source = table_.sources[index];

    const u32 sites = *own.places << own.cellBits;
    const double sitesPerUnitRate = own.isScaled ? sites / (own.upTo - from) : own.sitesPerUnitRate;
    const u32 slot = lesser(static_cast<u32>((position - from) * sitesPerUnitRate), sites - 1);
    const Site site = network_.hasTrees() ? RateTrees(r_).findSite(index, slot)
                                          : PoolCandidates(r_).siteIn(own.pool, own.cellBits, slot);
    if (!network_.hasTrees() && !fits(source, r_.states[site.node], r_.states[signedNode(site.other)]))
      return After::WrongStates;

    // Such a candidate needs no attempt: it surely fires, since scaleOf() has put any share into its rate.
    const Rule& rule = r_.rules->list[source.rule];
    const bool onlyChangesState = rule.kind == RuleKind::Spontaneous || rule.kind == RuleKind::Contact;
    if (onlyChangesState && source.heights == Source::UpToLeast) {
      const u32 actor = source.otherActs ? site.other : site.node;
      const u32 contact = source.otherActs ? site.node : site.other;
      events_.change(source.rule, actor, rule.result, contact);
      if (source.sites == Source::Nodes && own.pool != noPool)
        network_.pools().dropNodeAt(table_.pools[own.pool], slot);
    } else if (!fireInFull(candidate, source, site)) {
      return After::AnythingElse;
    }
    status_.idleCandidates = 0;
    events_.count(source.rule, exactly(status_.time));
    return After::AnythingElse;
  }

  COEVO_APART bool fireInFull(u64 candidate, const Source& source, Site site) {
    CandidateBits bits(r_.random, candidate);
    return events_.fire(source, site, bits);
  }

  Events<Team>& events_;
  NetworkView<Team>& network_;
  const Realization& r_;
  Status& status_;
  PoolTable& table_;
  ActiveSource* active_;
  u32 activeCount_ = 0;
  u32 oneNetwork_ = 1;
};

}  // namespace coevo::engine
