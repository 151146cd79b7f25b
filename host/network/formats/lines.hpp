// For formats in which each line is a few words, and in which quotes and '#' mean nothing special.
#pragma once

#include <fmt/format.h>

#include "network/tables/rows.hpp"
#include "support/text.hpp"

namespace coevo {

class WordLines {
 public:
  WordLines(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

  /// Passes over blank lines.
  bool next() {
    for (words_.clear(); words_.empty() && !rest_.empty(); ++number_) {
      const std::size_t length = std::min(rest_.find('\n'), rest_.size());
      line_ = trim(rest_.substr(0, length));
      rest_.remove_prefix(std::min(length + 1, rest_.size()));
      for (std::string_view left = line_; !left.empty() && words_.size() < mostWords;) {
        left = trim(left.substr(words_.emplace_back(left.substr(0, left.find_first_of(" \t"))).size()));
      }
    }
    return !words_.empty();
  }

  std::string_view line() const { return line_; }
  std::size_t number() const { return number_; }
  const Fields& words() const { return words_; }
  /// Empty past the end.
  std::string_view operator[](std::size_t word) const { return word < words_.size() ? words_[word] : ""; }

  std::string place() const { return fmt::format("{}:{}", file_, number_); }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place() + ": " + cause); }

 private:
  static constexpr std::size_t mostWords = 10'000'000;

  std::string_view rest_, line_;
  std::string file_;
  std::size_t number_ = 0;
  Fields words_;
};

/// The line on which this part of a text begins, from 1.
inline std::size_t lineAt(std::string_view text, std::ptrdiff_t offset) {
  return std::ranges::count(text.substr(0, std::max<std::ptrdiff_t>(offset, 0)), '\n') + 1;
}

}  // namespace coevo
