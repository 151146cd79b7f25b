// Splits the text of an edge list, a state file or a result's table into rows and fields.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace coevo {

inline constexpr std::size_t longestLine = 16'000'000;

using Fields = std::vector<std::string_view>;

/// Reads a decoded table a row at a time. Blank lines and comments (# or %) are passed over. A field may be in double
/// quotes. A copy reads on by itself.
class Rows {
 public:
  /// Fields last as long as `text` and this do. `file` names it in errors. A `separator` of ' ' stands for any run of
  /// blanks, and 0 for what most of the first rows have: tabs, semicolons, commas, bars or blanks.
  Rows(std::string_view text, std::string file, char separator = 0);

  bool next();
  const Fields& fields() const { return fields_; }
  std::string_view line() const { return line_; }
  std::size_t lineNumber() const { return lineNumber_; }
  std::size_t comments() const { return comments_; }

  /// Throws an InputError with the file and the current line.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  bool nextLine();
  void chooseLayout();
  bool hasEmptyFields(std::string_view line) const;
  void splitLine();
  std::string_view unquoted(std::string_view field);

  std::string_view rest_;
  std::string file_;
  std::string_view line_;
  std::size_t lineNumber_ = 0;
  std::size_t comments_ = 0;
  std::size_t usualTabs_ = 0;  ///< in a row, if tabs or blanks separate
  char separator_;
  Fields fields_;
  std::shared_ptr<std::deque<std::string>> rewritten_ = std::make_shared<std::deque<std::string>>();
};

/// In any of the usual spellings, such as 1,5 or 1e-3.
bool isNumber(std::string_view field);

/// Whether a field is one of these lower-case words, in any case.
bool isOneOf(std::string_view field, std::initializer_list<std::string_view> words);

/// Where the first field is that is one of these words, or the number of fields.
std::size_t columnNamed(const Fields& header, std::initializer_list<std::string_view> words);

}  // namespace coevo
