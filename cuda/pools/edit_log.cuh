// What a window's candidates mean to change, filed by what is changed.
#pragma once

#include "pools/counters.cuh"

namespace coevo::gpu {

/// Names something that a candidate reads: a node, by its number, or some of a counter's places.
struct Key {
  /// A counter's places from `position` on. Nothing edits this; it goes stale when the claims on them change.
  static __device__ u32 ofCounter(u32 counter, u32 position) {
    return counterBit | counter << positionBits | lesser(position, (1U << positionBits) - 1);
  }

  static __device__ bool isOfNode(u32 key) { return key < counterBit; }
  static __device__ u32 counterIn(u32 key) { return (key - counterBit) >> positionBits; }
  static __device__ u32 positionIn(u32 key) { return key % (1U << positionBits); }

  static constexpr u32 counterBit = 1U << 31;
  static constexpr u32 positionBits = 25;
  /// Stands for no read. It has a candidate tried again in the first pass that postpones nothing.
  static constexpr u32 postponed = none - 1;
};
static_assert(maxCounters < 63);

/// A bit for each key whose edits have changed in this pass. Keys may share one.
class ChangeFilter {
 public:
  /// Several blocks use two in turn, since one may clear the next while another still reads the last.
  __device__ ChangeFilter(const Workspace& space, u32 pass)
      : words_(space.at<u32>(space.shape().filter)), bits_(space.shape().filterBits) {
    if (!BlockTeam::isOneBlock()) words_ += pass % 2 << (bits_ - 5);
  }

  __device__ void clear(const BlockTeam& team) const {
    forEach(team, 1U << (bits_ - 7), [&](u32 i) { reinterpret_cast<FourWords*>(words_)[i] = {}; });
  }
  __device__ void add(u32 key) const { atomicOr(&wordOf(key), 1U << bitOf(key) % 32); }
  __device__ u32 mayHave(u32 key) const { return wordOf(key) >> bitOf(key) % 32 & 1; }

 private:
  __device__ u32 bitOf(u32 key) const { return Buckets::mixed(key) >> (32 - bits_); }
  __device__ u32& wordOf(u32 key) const { return words_[bitOf(key) / 32]; }

  u32* words_;
  u32 bits_;
};

/// Edits are only ever added. One that is withdrawn stays in its chain, so that its readers can tell that they are
/// stale.
class EditLog {
 public:
  __device__ explicit EditLog(const Workspace& space) : space_(space) {}

  __device__ Filing& filing(u32 edit) const { return space_.at<Filing>(space_.shape().filings)[edit]; }
  __device__ Claims& claims(u32 edit) const { return space_.at<Claims>(space_.shape().claims)[edit]; }
  __device__ Version& version(u32 edit) const { return space_.at<Version>(space_.shape().versions)[edit]; }
  __device__ NodeRecord& recordOf(const Version& version) const {
    return *reinterpret_cast<NodeRecord*>(words() + version.recordAt);
  }
  /// For the versions' records and lists.
  __device__ u32* words() const { return space_.at<u32>(space_.shape().listWords); }
  __device__ ReadGroup& reads(u32 group) const { return space_.at<ReadGroup>(space_.shape().reads)[group]; }
  __device__ Draft& draft(u32 candidate) const { return reads(candidate).draft; }

  /// Calls visit(edit, its filing) for the key's edits by the candidates before `end`, live or not, in no order.
  template <class Visit>
  __device__ void forEachEdit(u32 key, u32 end, const Visit& visit) const {
    for (u32 edit = Buckets(space_).headFor(key); edit != none;) {
      const Filing found = filing(edit);
      if (found.key == key && found.candidate < end) visit(edit, found);
      edit = found.next;
    }
  }

  struct Latest {
    u32 edit;  ///< or `none`
    State state;
  };

  /// The key's last live edit by a candidate before `end`. A candidate edits a key at most once.
  __device__ Latest latest(u32 key, u32 end) const {
    Latest last{none, vacant};
    u32 from = 0;
    forEachEdit(key, end, [&](u32 edit, const Filing& found) {
      if (!found.has(Filing::IsLive) || found.candidate < from) return;
      last = {edit, found.state};
      from = found.candidate;
    });
    return last;
  }

  __device__ void publish(u32 edit, const Filing& own) const {
    filing(edit).flags = own.flags | Filing::IsLive;
    if (own.key != none) {
      ChangeFilter(space_, own.changedIn).add(own.key);
      filing(edit).next = Buckets(space_).push(own.key, edit);
    }
    if (own.has(Filing::HasClaims)) Counters(space_).add(own.candidate, claims(edit), 1);
  }

  __device__ void withdraw(u32 edit, u32 pass) const {
    const Filing own = filing(edit);
    filing(edit).flags = own.flags & ~Filing::IsLive;
    filing(edit).changedIn = pass;
    if (own.key != none) ChangeFilter(space_, pass).add(own.key);
    if (own.has(Filing::HasClaims)) Counters(space_).add(own.candidate, claims(edit), -1);
  }

  /// The first of the counter's places that an edit claims.
  __device__ u32 positionOf(u32 edit, u32 counter) const {
    const u32 candidate = filing(edit).candidate;
    u32 position = Counters(space_).before(counter, candidate);
    for (u32 sibling = draft(candidate).first(); sibling < edit; ++sibling) position += amountOf(sibling, counter);
    return position;
  }

  /// The edit that holds a candidate's place, and which of that edit's places it is.
  __device__ Pick editClaiming(u32 counter, Pick ofCandidate) const {
    const u32 first = draft(ofCandidate.item).first();
    const Pick pick = layOver(ofCandidate.offset, [&](u32 i) { return amountOf(first + i, counter); });
    return {first + pick.item, pick.offset};
  }

  __device__ Claims claimsOrNone(u32 edit) const {
    return filing(edit).has(Filing::HasClaims) ? claims(edit) : Claims();
  }

 private:
  __device__ u32 amountOf(u32 edit, u32 counter) const { return claimsOrNone(edit).amountOf(counter); }

  Workspace space_;
};

/// Writes one candidate's edits, unpublished, to the places in the log that it has reserved.
class EditWriter {
 public:
  struct Subject {
    u32 key;  ///< `none` if it only holds claims
    u32 rule;
    State state = vacant;
  };

  __device__ EditWriter(const Workspace& space, u32 candidate, u32 pass, u32 first)
      : log_(space), candidate_(candidate), pass_(pass), first_(first), next_(first) {}

  __device__ void useLog(const EditLog& log) { log_ = log; }
  __device__ void moveTo(u32 first) { first_ = next_ = first; }
  __device__ Span filed() const { return {first_, next_}; }

  __device__ void file(Subject subject, const Claims& claims = {}) { write(subject, claims, 0); }

  __device__ void file(Subject subject, const Claims& claims, const Version& version) {
    log_.version(next_) = version;
    write(subject, claims, Filing::HasVersion);
  }

  /// Fills places that were reserved in vain.
  __device__ void discard(Span edits) const {
    COEVO_NOT_UNROLLED
    for (u32 edit = edits.begin; edit < edits.end; ++edit)
      log_.filing(edit) = {none, candidate_, 0, vacant, 0, Filing::never, 0};
  }

 private:
  __device__ void write(Subject subject, const Claims& claims, u8 flags) {
    if (claims.any()) log_.claims(next_) = claims;
    flags |= claims.any() ? Filing::HasClaims : 0;
    log_.filing(next_++) = {
        subject.key, candidate_, 0, subject.state, static_cast<u8>(subject.rule), static_cast<u8>(pass_), flags};
  }

  EditLog log_;
  u32 candidate_, pass_;
  u32 first_, next_;
};

}  // namespace coevo::gpu
