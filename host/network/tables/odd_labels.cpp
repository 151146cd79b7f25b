#include "network/tables/odd_labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

bool isPlainCount(std::string_view label) {
  return std::ranges::all_of(label, isDigit) && (label.size() == 1 || !label.starts_with('0'));
}

/// A double holds each whole number up to here.
constexpr double largestExact = 9e15;

bool isWholeAsAFloat(std::string_view label) {
  const double number = numberIn(label).value_or(0.5);
  const bool hasLeadingZero = label.size() > 1 && label[0] == '0' && label[1] != '.' && label[1] != ',';
  return number == std::floor(number) && std::abs(number) < largestExact && !hasLeadingZero;
}

/// Such as 1.23457E+11, which is how a spreadsheet saves every number from 123456500000 to 123457499999.
bool isRounded(std::string_view label) { return label.size() == 11 && label.substr(7, 2) == "E+" && isNumber(label); }

/// Two labels that are the same number, one of them among `odd`; or nothing.
std::string twoSpellings(const std::vector<std::string>& labels, const std::vector<std::string_view>& odd) {
  std::unordered_map<double, std::string_view> spellingOf;
  for (const std::string_view label : odd) spellingOf.try_emplace(numberIn(label).value_or(0), label);
  for (const std::string& label : labels) {
    const auto other = spellingOf.find(numberIn(label).value_or(HUGE_VAL));
    if (other == spellingOf.end() || other->second == label || std::abs(other->first) >= largestExact) continue;
    return fmt::format("{} and {}", quote(label), quote(other->second));
  }
  return "";
}

}  // namespace

OddLabels::OddLabels(const std::vector<std::string>& labels) {
  std::vector<std::string_view> oddNumbers;
  std::size_t words = 0;
  std::size_t codes = 0;
  std::string_view aWord;
  for (const std::string& label : labels) {
    if (isPlainCount(label)) continue;
    if (isMissing(label)) {
      missing.push_back(label);
    } else if (isNumber(label)) {
      oddNumbers.push_back(label);
    } else {
      ++words;
      aWord = label;
      codes += label.size() == 2 && std::ranges::all_of(label, [](char c) { return c >= 'A' && c <= 'Z'; }) ? 1 : 0;
    }
  }
  areSurelyMissing = words == 0 && !missing.empty();
  areAmongCodes = missing == std::vector<std::string>{"NA"} && 2 * codes > labels.size();
  if (words == 0 && oddNumbers.size() == 1 && isOneOf(oddNumbers[0], {"-1", "-9", "-99", "-999", "-9999"})) {
    missing.emplace_back(oddNumbers[0]);
    areSurelyMissing = false;
  }
  if (words > 0 && words <= 2 && labels.size() >= 2 * words + 2 && labels.size() - words > missing.size()) {
    warnings.push_back(fmt::format("beware that {} is a node, although the others are numbers", quote(aWord)));
  }
  if (const auto rounded = std::ranges::find_if(oddNumbers, isRounded); rounded != oddNumbers.end()) {
    warnings.push_back(fmt::format("beware that a spreadsheet may have rounded several labels to {}", quote(*rounded)));
  }
  const std::string example = oddNumbers.empty() ? "" : twoSpellings(labels, oddNumbers);
  if (example.empty()) return;
  if (words > 0 || !std::ranges::all_of(oddNumbers, isWholeAsAFloat)) {
    warnings.push_back(fmt::format("beware that {} spell the same number, but are kept as two nodes", example));
    return;
  }
  mergedExample = example;
  for (const std::string_view label : oddNumbers) {
    plainSpelling.emplace(label, std::to_string(std::llround(numberIn(label).value_or(0))));
  }
}

}  // namespace coevo
