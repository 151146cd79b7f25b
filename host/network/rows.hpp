#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo {

/// Reads a table of text a row at a time. Blank lines and comments (# or %) are passed over. The first row
/// sets the separator: tabs, semicolons, commas or spaces. A field may be in double quotes.
class Rows {
 public:
  /// `text` must outlive the fields. `file` names it in errors.
  Rows(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

  bool next();
  const std::vector<std::string_view>& fields() const { return fields_; }
  std::string_view line() const { return line_; }

  /// Throws an InputError with the file and the current line.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  void splitLine();

  std::string_view rest_;
  std::string file_;
  std::string_view line_;
  std::size_t lineNumber_ = 0;
  char separator_ = 0;  ///< a space stands for any run of blanks
  std::vector<std::string_view> fields_;
};

bool isNumber(std::string_view field);

/// Whether a field is one of these lower-case words, in any case.
bool isOneOf(std::string_view field, std::initializer_list<std::string_view> words);

}  // namespace coevo
