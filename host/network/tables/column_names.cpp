#include "network/tables/column_names.hpp"

#include <algorithm>
#include <optional>

#include "support/text.hpp"

namespace coevo {
namespace {

std::string plainName(std::string_view name) {
  std::string word = lowerCase(name.substr(0, 60));
  std::erase_if(word, [](char c) { return std::string_view(" _-.:#%").find(c) != std::string_view::npos; });
  return word;
}

/// `list` has a space before and after each word.
bool isAmong(const std::string& word, std::string_view list) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

constexpr std::string_view wordsForANode =
    " node vertex id name label person user actor agent author gene protein interactor individual participant subject "
    "student pupil friend member player team character word species animal city country airport station page paper "
    "item "
    "account contact host neuron entity end endpoint nodeid userid personid ";

/// The first of each is at the tail of a link, and the second at its head.
constexpr std::array<std::array<std::string_view, 2>, 27> opposites = {{
    {"source", "target"},    {"source", "destination"},
    {"source", "dest"},      {"source", "sink"},
    {"src", "dst"},          {"src", "dest"},
    {"src", "trg"},          {"src", "tgt"},
    {"src", "target"},       {"from", "to"},
    {"start", "end"},        {"origin", "destination"},
    {"origin", "dest"},      {"sender", "receiver"},
    {"sender", "recipient"}, {"ego", "alter"},
    {"tail", "head"},        {"parent", "child"},
    {"caller", "callee"},    {"follower", "followee"},
    {"citing", "cited"},     {"infector", "infectee"},
    {"predator", "prey"},    {"winner", "loser"},
    {"actor", "recipient"},  {"who", "whom"},
    {"left", "right"},
}};

/// What is left of the name without the word at its start or its end.
std::optional<std::string> without(std::string_view word, const std::string& name) {
  if (name.starts_with(word)) return name.substr(word.size());
  if (name.ends_with(word)) return name.substr(0, name.size() - word.size());
  return std::nullopt;
}

bool isANodeOrNothing(const std::string& rest) {
  const std::string stem = without("id", rest).value_or(without("name", rest).value_or(rest));
  return stem.empty() || isAmong(stem, wordsForANode);
}

bool areOpposite(const std::string& first, const std::string& second) {
  if (isAmong(first + second, " ij uv ") && first.size() == 1) return true;
  for (const auto& [tail, head] : opposites) {
    const std::optional<std::string> rest = without(tail, first);
    if (rest && rest == without(head, second) && isANodeOrNothing(*rest)) return true;
  }
  // Such as node1 and node2, or gene_a_id and gene_b_id.
  if (first.size() != second.size() || first.size() < 2) return false;
  const auto [one, other] = std::ranges::mismatch(first, second);
  if (one == first.end() || !std::equal(one + 1, first.end(), other + 1)) return false;
  const std::string stem(first.begin(), one);
  return isAmong({*one, *other}, " 01 12 ab ij uv xy ") && isAmong(stem, wordsForANode) &&
         isANodeOrNothing({one + 1, first.end()});
}

}  // namespace

std::vector<ColumnPair> namedPairs(const Fields& header) {
  constexpr std::size_t mostColumns = 100;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(header.size(), mostColumns); ++i) names.push_back(plainName(header[i]));
  std::vector<ColumnPair> pairs;
  std::vector<bool> isTaken(names.size());
  for (std::size_t a = 0; a < names.size(); ++a) {
    for (std::size_t b = a + 1; b < names.size() && !isTaken[a]; ++b) {
      if (isTaken[b] || !(areOpposite(names[a], names[b]) || areOpposite(names[b], names[a]))) continue;
      pairs.push_back({a, b});
      isTaken[a] = isTaken[b] = true;
    }
  }
  return pairs;
}

bool surelyNamesAnEnd(std::string_view name) {
  return isAmong(plainName(name), " source target from to src dst fromnodeid tonodeid id1 id2 ");
}

bool mayNameATime(std::string_view name) { return isAmong(plainName(name), " from to start end "); }

bool namesAWeight(std::string_view name) {
  const std::string word = plainName(name);
  return word.ends_with("weight") ||
         isAmong(word,
                 " weights w wt value val count n freq frequency strength tie link linked edge connected adjacent ");
}

bool namesAnotherAttribute(std::string_view name) {
  const std::string word = plainName(name);
  const auto isPart = [&](std::string_view part) { return without(part, word).has_value(); };
  return word.empty() || std::ranges::any_of(std::array{"time", "date", "type", "duration", "unnamed"}, isPart) ||
         isAmong(word,
                 " t ts t0 t1 t2 day week month year step wave onset terminus begin stop since until index row key "
                 "edgeid layer kind class sign rating score distance length note notes comment interaction relation ");
}

bool namesNeighbours(std::string_view name) {
  const std::string word = plainName(name);
  return word.starts_with("neighbo") || word.starts_with("adj") ||
         isAmong(word, " friends contacts targets successors links connections alters ");
}

bool isHeaderOfNodeTable(const Fields& header) {
  if (header.size() < 2 || !namedPairs(header).empty() ||
      !isAmong(plainName(header[0]), " id node nodeid vertex name label "))
    return false;
  const std::string second = plainName(header[1]);
  return isAmong(second, " label state status degree age sex gender lat latitude lon longitude x colour color size ") ||
         (second == "name" && plainName(header[0]) != "name");
}

bool isColumnWord(std::string_view name) {
  const std::string word = plainName(name);
  const std::string stem = word.substr(0, word.find_last_not_of("0123456789") + 1);
  return isANodeOrNothing(stem) || isAmong(stem, " col column var field group ") || surelyNamesAnEnd(name) ||
         isAmong(word, " v1 v2 v3 v4 x1 x2 x3 x4 ") || namesAWeight(name) || namesAnotherAttribute(name) ||
         namesNeighbours(name);
}

}  // namespace coevo
