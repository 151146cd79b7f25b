#include "network/tables/end_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using Holds = ColumnProfile::Kind;

struct Choice {
  ColumnPair ends;
  std::string otherColumns = {};
};
using PossibleEnds = std::vector<Choice>;

std::string columnAs(std::size_t column, std::string_view what) {
  return fmt::format("column {} as {}", column + 1, what);
}

std::string columnsAsTimes(ColumnPair pair) {
  return fmt::format("columns {} and {} as times", pair[0] + 1, pair[1] + 1);
}

/// Whether the first never comes after the second, as a start and an end do not.
bool areInOrder(SampledRows body, ColumnPair pair) {
  return std::ranges::all_of(body, [&](const SampledRow& row) {
    const std::optional<double> start = numberIn(row[pair[0]]);
    return start && (isMissing(row[pair[1]]) || start <= numberIn(row[pair[1]]));
  });
}

/// Of seconds or milliseconds since 1970, between 1985 and 2033.
bool holdsUnixTimes(const ColumnProfile& column) {
  const auto isBetween = [&](double unit) { return column.least >= 5e8 * unit && column.most <= 2e9 * unit; };
  return column.isNumeric() && (isBetween(1) || isBetween(1000)) && column.most < 1.2 * column.least;
}

/// Judges the columns by what they hold, where no header says which are the ends.
class ByValues {
 public:
  ByValues(SampledRows body, std::vector<std::size_t> columns) : body_(body), at_(std::move(columns)) {
    while (at_.size() > 2 && ColumnProfile(body_, at_[0]).kind == Holds::Dates) {
      dates_ = columnAs(at_[0], "dates");
      at_.erase(at_.begin());
    }
    for (std::size_t i = 0; i < std::min<std::size_t>(at_.size(), 4); ++i) of_.emplace_back(body_, at_[i]);
  }

  PossibleEnds choices() const {
    COEVO_EXPECT(at_.size() >= 2);
    if (at_.size() == 2) return {firstTwo()};
    for (const auto test : {&ByValues::ifTagsAreBetween, &ByValues::ifATagIsFirst, &ByValues::ifTimesAreFirst,
                            &ByValues::ifTwoTimesAreFirst, &ByValues::ifWordsFollow}) {
      if (PossibleEnds found = (this->*test)(); !found.empty()) return found;
    }
    return {firstTwo()};
  }

 private:
  Choice pairOf(std::size_t a, std::size_t b, std::string others) const {
    return {{at_[a], at_[b]}, std::move(others)};
  }
  Choice firstTwo() const { return pairOf(0, 1, dates_); }

  PossibleEnds surely(bool isSure, const Choice& choice) const {
    return isSure ? PossibleEnds{choice} : PossibleEnds{firstTwo(), choice};
  }

  /// As in "a -> b", or in SIF.
  PossibleEnds ifTagsAreBetween() const {
    const ColumnProfile& tags = of_[1];
    const Choice outer = pairOf(0, 2, columnAs(at_[1], "the kind of link, as in SIF"));
    if (std::ranges::all_of(body_, [&](const SampledRow& row) { return isKindOfSif(row[at_[1]]); })) return {outer};
    const bool standApart = shareInCommon(tags, of_[0]) == 0 && shareInCommon(tags, of_[2]) == 0;
    if (tags.kind != Holds::Words || !standApart || of_[0].kind != of_[2].kind) return {};
    const double shared = shareInCommon(of_[0], of_[2]);
    const bool isConstant = tags.distinct.size() == 1 && body_.size() > 1;
    if (of_[0].kind == Holds::Words) return shared > 0 ? surely(!tags.neverRepeats(), outer) : PossibleEnds();
    if (isConstant) return surely(shared > 0, outer);
    const bool areFew = 2 * tags.distinct.size() <= body_.size() + 1;
    const bool hasUsualTag = std::ranges::any_of(tags.distinct, isKindOfSif);
    const bool mayBeLabels =
        rangeInCommon(of_[0], of_[2]) >= 0.25 || (of_[2].least > of_[0].most && of_[2].most < 4 * of_[0].most);
    return hasUsualTag || (areFew && mayBeLabels) ? surely(false, outer) : PossibleEnds();
  }

  /// As in DIMACS's "e 1 2". A star has the same word first too, but no second node.
  PossibleEnds ifATagIsFirst() const {
    if (of_[0].kind != Holds::Words || of_[0].distinct.size() != 1 || of_[1].kind != of_[2].kind) return {};
    const bool isKnown = isOneOf(*of_[0].distinct.begin(), {"e", "edge", "arc", "link"});
    const bool share = shareInCommon(of_[1], of_[2]) > 0;
    if (!isKnown && !(share && loopsIn(1, 2) == 0)) return {};
    return surely(isKnown && share, pairOf(1, 2, columnAs(at_[0], "a tag, as in DIMACS")));
  }

  /// As in a list of contacts, "time i j", which would pass for "i j weight".
  PossibleEnds ifTimesAreFirst() const {
    const ColumnProfile& times = of_[0];
    if (!times.isNumeric() || of_[1].kind != of_[2].kind || of_[1].kind == Holds::Fractions) return {};
    const Choice contacts = pairOf(1, 2, columnAs(at_[0], "times or row numbers"));
    if (of_[1].kind == Holds::Words) return surely(areAlike(of_[1], of_[2]), contacts);
    // A contact may be of a node with itself, by a fault. A weight equals a label by chance, and more often.
    const std::size_t loops = loopsIn(1, 2);
    if (8 * loops > body_.size()) return {};
    const double asContacts = rangeInCommon(of_[1], of_[2]);
    const double asWeighted = rangeInCommon(times, of_[1]);
    const bool isNoNode = times.kind == Holds::Fractions || (holdsUnixTimes(times) && !holdsUnixTimes(of_[1]));
    if (isNoNode) return surely(asContacts >= 0.25, contacts);
    const bool areMany = body_.size() >= 20;
    if (areMany && times.ascends && asContacts >= 0.5 && asWeighted < 0.25 && pairsRecur(1, 2)) return {contacts};

    const bool areAlikeButForTheFirst = asContacts >= 0.25 && asContacts > 2 * asWeighted && times.most > times.least;
    const bool areOfOneRange = areMany && times.ascends && asContacts >= 0.5 && loops == 0;
    const bool tick =
        times.ascends && times.most > times.least && areMultiples(0, 20) && (of_[1].most == 0 || !areMultiples(1, 10));
    const bool endInClasses = at_.size() == 5 && times.ascends && of_[3].kind == Holds::Words;  // as in SocioPatterns
    const bool mayBeSo = areAlikeButForTheFirst || areOfOneRange || tick || endInClasses;
    return mayBeSo || (loops == 0 && (labelsLieApartFromTheFirst() || mayBeginWithRowNumbers()))
               ? surely(false, contacts)
               : PossibleEnds();
  }

  /// The next two columns are more like each other than like the first, as a label and a weight would not be.
  bool labelsLieApartFromTheFirst() const {
    const auto spanOf = [](const ColumnProfile& a, const ColumnProfile& b) {
      return std::max(a.most, b.most) - std::min(a.least, b.least);
    };
    const bool lieClose =
        std::min(of_[1].least, of_[2].least) >= 20 && 2 * spanOf(of_[1], of_[2]) < spanOf(of_[0], of_[1]);
    const bool lieFarBelow = of_[2].most >= of_[1].most / 2 && of_[0].least > 10 * std::max(of_[1].most, of_[2].most);
    return of_[0].ascends && (lieClose || lieFarBelow);
  }

  /// The first column counts the rows, and the third varies as labels do.
  bool mayBeginWithRowNumbers() const {
    const bool isAPath = of_[1].ascends && of_[1].neverRepeats();
    const bool variesLikeLabels = 4 * of_[2].distinct.size() > of_[1].distinct.size() &&
                                  of_[2].most >= of_[1].most / 2 && !holdsUnixTimes(of_[2]);
    return of_[0].countsRows() && of_[0].cells >= 8 && !isAPath && variesLikeLabels;
  }

  /// As in "start end i j", which would pass for "i j start end".
  PossibleEnds ifTwoTimesAreFirst() const {
    if (of_.size() < 4 || of_[2].kind != of_[3].kind || of_[2].kind == Holds::Fractions) return {};
    if (!areInOrder(body_, {at_[0], at_[1]}) || !areAlike(of_[2], of_[3]) || 8 * loopsIn(2, 3) > body_.size())
      return {};
    const bool areNoNodes = of_[0].kind == Holds::Fractions || holdsUnixTimes(of_[0]);
    return surely(areNoNodes, pairOf(2, 3, columnsAsTimes({at_[0], at_[1]})));
  }

  /// They may be a link's attributes, or parts of labels that have spaces in them.
  PossibleEnds ifWordsFollow() const {
    if (of_[2].kind != Holds::Words || of_[2].cells == 0) return {};
    const bool standApart = shareInCommon(of_[2], of_[0]) == 0 && shareInCommon(of_[2], of_[1]) == 0;
    if (standApart && areAlike(of_[0], of_[1])) return {firstTwo()};
    return surely(false, pairOf(1, 2, ""));
  }

  std::size_t loopsIn(std::size_t a, std::size_t b) const {
    return std::ranges::count_if(body_, [&](const SampledRow& row) { return row[at_[a]] == row[at_[b]]; });
  }

  bool pairsRecur(std::size_t a, std::size_t b) const {
    std::set<std::array<std::string_view, 2>> pairs;
    for (const SampledRow& row : body_) pairs.insert({row[at_[a]], row[at_[b]]});
    return 2 * pairs.size() <= body_.size();
  }

  bool areMultiples(std::size_t column, double step) const {
    return std::ranges::all_of(
        body_, [&](const SampledRow& row) { return std::fmod(numberIn(row[at_[column]]).value_or(0), step) == 0; });
  }

  SampledRows body_;
  std::vector<std::size_t> at_;    ///< the columns that are in question
  std::vector<ColumnProfile> of_;  ///< the first four of those
  std::string dates_;
};

std::vector<std::size_t> firstColumns(std::size_t count) {
  std::vector<std::size_t> columns(count);
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

/// A header may name two pairs, such as i, j, start and end.
PossibleEnds endsByNames(SampledRows body, const Fields& names) {
  if (names.size() == 2) return {{{0, 1}}};
  std::vector<std::size_t> unexplained = firstColumns(names.size());
  std::erase_if(unexplained, [&](std::size_t i) { return namesAWeight(names[i]) || namesAnotherAttribute(names[i]); });
  const auto explain = [&](ColumnPair pair) {
    std::erase_if(unexplained, [&](std::size_t i) { return i == pair[0] || i == pair[1]; });
  };

  PossibleEnds sure;
  std::optional<ColumnPair> timesOrEnds;
  std::string times;
  for (const ColumnPair pair : namedPairs(names)) {
    explain(pair);
    const ColumnProfile first(body, pair[0]);
    const bool areYears = first.least >= 1800 && first.most <= 2100;
    const bool mayBeTimes = mayNameATime(names[pair[0]]) && (first.kind == Holds::Dates || areInOrder(body, pair)) &&
                            (pair[0] > 1 || areYears || holdsUnixTimes(first) || first.kind != Holds::Wholes ||
                             !surelyNamesAnEnd(names[pair[0]]));
    if (!mayBeTimes) {
      sure.push_back({pair});
      continue;
    }
    times = columnsAsTimes(pair);
    if (sure.empty() && first.kind != Holds::Dates) timesOrEnds = pair;
  }
  if (sure.size() > 1) {  // the others are then the ends' names or attributes
    const auto isPlain = [&](const Choice& one) { return surelyNamesAnEnd(names[one.ends[0]]); };
    const auto plain = std::ranges::find_if(sure, isPlain);
    if (plain != sure.end() || sure[0].ends[1] <= 2) sure = {plain != sure.end() ? *plain : sure[0]};
  }
  if (sure.empty() && unexplained.size() >= 2) {
    sure = ByValues(body, unexplained).choices();
    const bool canBeEnds = areAlike({body, sure[0].ends[0]}, {body, sure[0].ends[1]}) || body.size() < 3;
    if (timesOrEnds && !canBeEnds) sure.clear();
  }
  for (Choice& choice : sure) {
    if (!times.empty()) choice.otherColumns = times;
  }
  const bool isOutweighed = !sure.empty() && timesOrEnds && !surelyNamesAnEnd(names[(*timesOrEnds)[0]]);
  if (timesOrEnds && !isOutweighed) sure.push_back({*timesOrEnds});
  return sure.empty() ? ByValues(body, firstColumns(names.size())).choices() : sure;
}

ColumnPair givenEnds(const Fields& names, std::size_t width, const NetworkSource& source) {
  if (source.columns.size() != 2) throw InputError("--columns takes the two ends' columns, such as 2,3 or from,to");
  ColumnPair ends{};
  for (std::size_t i = 0; i < 2; ++i) {
    const auto number = parseCount(source.columns[i]);
    if (number && (*number == 0 || *number > width)) {
      throw InputError(fmt::format("--columns: {} has the columns 1 to {}, and no {}", source.file, width, *number));
    }
    ends[i] = number ? *number - 1 : columnNamed(names, {lowerCase(source.columns[i])});
  }
  if (ends[0] == ends[1]) throw InputError("--columns names one column twice");
  return ends;
}

/// A header that is one name short lacks either that of the rows' names, as R writes it, or that of the last column.
std::vector<Fields> waysToAlign(SampledRows body, const Fields& names) {
  const auto isOneLonger = [&](const SampledRow& row) { return row.fields.size() == names.size() + 1; };
  const auto hasRoom = [&](const SampledRow& row) { return row.cells == names.size() + 1; };
  if (names.empty() || std::ranges::none_of(body, isOneLonger) || !std::ranges::all_of(body, hasRoom)) return {names};
  Fields withRowNames = names;
  withRowNames.insert(withRowNames.begin(), "");
  Fields withLast = names;
  withLast.emplace_back("");

  const ColumnProfile first(body, 0);
  const ColumnProfile second(body, 1);
  const ColumnProfile last(body, names.size());
  if (!first.neverRepeats()) return {last.isNumeric() ? withLast : names};
  if (first.kind == Holds::Wholes &&
      (body[0].beginsWithQuote && body[0].line.find('"', body[0][0].size() + 2) == std::string_view::npos)) {
    return {withRowNames};
  }
  const ColumnProfile third(body, 2);
  const bool fitsRowNames = second.kind == third.kind || (names.size() > 2 && second.kind != Holds::Words);
  const bool fitsLast = first.kind == second.kind && (last.isNumeric() || areAlike(first, second));
  if (fitsRowNames != fitsLast) return {fitsRowNames ? withRowNames : withLast};
  const bool shareIfNamed = shareInCommon(second, third) > 0;
  const bool shareOtherwise = shareInCommon(first, second) > 0;
  if (shareIfNamed != shareOtherwise && (shareIfNamed || !first.countsRows()))
    return {shareIfNamed ? withRowNames : withLast};
  return {withRowNames, withLast};
}

}  // namespace

bool isFromKonect(const Sample& sample) {
  if (sample.leadingComments.empty()) return false;
  const std::string_view line = sample.leadingComments[0].line;
  return line.starts_with("% sym") || line.starts_with("% asym") || line.starts_with("% bip");
}

std::vector<EdgeReading> edgeReadings(const Sample& sample, const Heading& heading, const NetworkSource& source) {
  const SampledRows body = SampledRows(sample.rows).subspan(heading.rows);
  COEVO_EXPECT(!body.empty());
  std::vector<EdgeReading> readings;
  for (const Fields& names : waysToAlign(body, heading.names)) {
    const std::size_t ofTheBody = std::max<std::size_t>(usualWidth(body), 2);
    const std::size_t width =
        names.empty() || !source.columns.empty() ? std::max(names.size(), ofTheBody) : names.size();
    PossibleEnds choices = {{{0, 1}}};
    if (!source.columns.empty()) {
      choices = {{givenEnds(names, width, source)}};
    } else if (names.size() >= 2) {
      choices = endsByNames(body, names);
    } else if (!isFromKonect(sample)) {
      choices = ByValues(body, firstColumns(std::max<std::size_t>(width, 2))).choices();
    }
    for (Choice& choice : choices) {
      const auto isSame = [&](const EdgeReading& other) { return other.ends == choice.ends; };
      if (std::ranges::any_of(readings, isSame)) continue;
      const bool hasRowNames = !names.empty() && names[0].empty() && choice.ends[0] > 0;
      if (choice.otherColumns.empty() && hasRowNames) choice.otherColumns = columnAs(0, "the rows' names");
      readings.push_back({{heading.rows, names, heading.lineOfComment, heading.count},
                          choice.ends,
                          std::max<std::size_t>(width, 2),
                          choice.otherColumns});
    }
  }
  return readings;
}

}  // namespace coevo
