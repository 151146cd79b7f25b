// What a single cell of a table may be: a number, a date, a missing value or a word.
#pragma once

#include <optional>
#include <span>

#include "network/tables/rows.hpp"

namespace coevo {

/// In any of the usual spellings, such as 1,5 or 1e-3.
std::optional<double> numberIn(std::string_view field);
inline bool isNumber(std::string_view field) { return numberIn(field).has_value(); }

/// Or a time of day, such as 2020-01-31, 31/1/20 or 12:30.
bool isDate(std::string_view field);

/// What R, pandas, databases and people write where there is no value.
std::span<const std::string_view> wordsForMissing();
/// Also if it is empty.
bool isMissing(std::string_view field);

/// An arrow, or one of the usual kinds of link in SIF.
bool isKindOfSif(std::string_view field);

bool hasPairedBrackets(std::string_view field);

/// Whether a field is one of these lower-case words, in any case.
bool isOneOf(std::string_view field, std::initializer_list<std::string_view> words);

/// Where the first field is that is one of these words, or the number of fields.
std::size_t columnNamed(const Fields& header, std::initializer_list<std::string_view> words);

}  // namespace coevo
