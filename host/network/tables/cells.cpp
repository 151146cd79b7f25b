#include "network/tables/cells.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "support/text.hpp"

namespace coevo {

std::optional<double> numberIn(std::string_view field) {
  if (field.empty() || !(isDigit(field.back()) || field.back() == '.')) return std::nullopt;  // so nan is none
  if (const std::optional<double> number = parseNumber(field)) return number;
  if (std::ranges::count(field, ',') != 1 || field.size() > 40) return std::nullopt;
  std::string withPoint(field);
  std::ranges::replace(withPoint, ',', '.');
  return parseNumber(withPoint);
}

bool isDate(std::string_view field) {
  std::string form;  // with a 9 for each digit
  for (const char c : field.substr(0, 11)) form += isDigit(c) ? '9' : c == '/' || c == '.' ? '-' : c;
  const bool isAllFigures = field.find_first_not_of("0123456789-/.:+ TZAPMUC") == std::string_view::npos;
  constexpr std::array forms = {"9999-99-99", "9999-9-9", "9999-99-9", "9999-9-99", "99-99-99",
                                "9-9-99",     "99-9-99",  "9-99-99",   "99:99",     "9:99"};
  const bool isAnAddress = std::ranges::count(field, '.') > 2;
  return isAllFigures && !isAnAddress &&
         std::ranges::any_of(forms, [&](const char* one) { return form.starts_with(one); });
}

std::span<const std::string_view> wordsForMissing() {
  static constexpr std::array<std::string_view, 15> words = {
      "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "missing", "\\N", "?", "-", "."};
  return words;
}

bool isMissing(std::string_view field) { return field.empty() || std::ranges::count(wordsForMissing(), field) > 0; }

bool isKindOfSif(std::string_view field) {
  const bool isAnArrow = !field.empty() && field.find_first_not_of("<->=") == std::string_view::npos;
  return isAnArrow || isOneOf(field, {"pp", "pd", "→", "–", "—", "↔"});
}

bool hasPairedBrackets(std::string_view field) {
  const auto count = [&](std::string_view marks) {
    return std::ranges::count_if(field, [&](char c) { return marks.find(c) != std::string_view::npos; });
  };
  return count("([{") == count(")]}");
}

bool isOneOf(std::string_view field, std::initializer_list<std::string_view> words) {
  const auto lower = [](unsigned char c) { return static_cast<char>(std::tolower(c)); };
  return std::ranges::any_of(words, [&](std::string_view word) { return std::ranges::equal(field, word, {}, lower); });
}

std::size_t columnNamed(const Fields& header, std::initializer_list<std::string_view> words) {
  return std::ranges::find_if(header, [&](std::string_view field) { return isOneOf(field, words); }) - header.begin();
}

}  // namespace coevo
