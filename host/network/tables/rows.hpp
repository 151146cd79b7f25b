// Splits the text of a table into rows and fields.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "coevo/error.hpp"

namespace coevo {

inline constexpr std::size_t longestLine = 16'000'000;

using Fields = std::vector<std::string_view>;

/// The text does not fit the way in which it was read. It may fit another.
class Misfit : public InputError {
 public:
  using InputError::InputError;
};

struct Dialect {
  char separator = ' ';          ///< a blank stands for any run of blanks and tabs
  bool quotesSpanLines = false;  ///< as in CSV
  bool hasMarkedLabels = false;  ///< so a line such as "#rain,elm" is a row. "# rain" is still a comment.
  char quote = '"';
};

/// Reads a decoded table a row at a time. Blank lines and comments (# or %) are passed over. A field may be in quotes,
/// or be a tuple such as (0, 1). A copy reads on by itself.
class Rows {
 public:
  /// Fields last as long as `text` and this do. `file` names it in errors.
  Rows(std::string_view text, std::string file, Dialect dialect = {});

  /// Throws Misfit.
  bool next();
  /// Leaves out the lines that begin in so many bytes. Line numbers are wrong after that.
  void skipBytes(std::size_t bytes);
  std::size_t bytesLeft() const { return rest_.size(); }

  /// Without the empty ones at the end.
  const Fields& fields() const { return fields_; }
  /// The number of fields, with those.
  std::size_t cells() const { return cells_; }
  /// `field` is one of the present row, and not empty.
  bool isQuoted(std::string_view field) const;
  /// The dictionary with which NetworkX ends a line, or nothing.
  std::string_view attributes() const { return attributes_; }
  std::string_view line() const { return line_; }
  /// The file and the line.
  std::string place() const { return file_ + ":" + std::to_string(lineNumber_); }
  std::size_t lineNumber() const { return lineNumber_; }
  /// Whether a quote in the row has a line break.
  bool spansLines() const { return spansLines_; }
  const Dialect& dialect() const { return dialect_; }

  struct Comment {
    std::string_view line;
    std::size_t lineNumber;
  };
  std::size_t comments() const { return comments_; }
  /// The first thousand.
  const std::vector<Comment>& firstComments() const { return firstComments_; }

  /// Throws a Misfit with the file and the current line.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  bool nextLine();
  bool isComment(std::string_view line) const;
  bool hasEmptyFields(std::string_view line) const;
  /// The quick way, for the most common line: words with one separator between them. Gives false for any other.
  bool splitPlainLine();
  /// Gives false if a quote is open at the end of the line.
  bool splitLine();
  void takeInNextQuote();
  std::string_view unquoted(std::string_view field, bool hasBackslashes);

  std::string_view rest_;
  std::string file_;
  Dialect dialect_;
  std::string_view line_, attributes_;
  std::size_t lineNumber_ = 0;
  std::size_t comments_ = 0;
  std::vector<Comment> firstComments_;
  std::size_t usualTabs_ = 0;  ///< in a row, if tabs or blanks separate
  Fields fields_;
  std::size_t cells_ = 0;
  bool spansLines_ = false;
  std::shared_ptr<std::deque<std::string>> rewritten_ = std::make_shared<std::deque<std::string>>();
};

inline bool isCommentMark(char c) { return c == '#' || c == '%'; }

/// Whether a line begins like "#rain", which might be a label.
bool beginsWithMarkedLabel(std::string_view line);

/// Of a line that may begin like that. There are none if it cannot be split. A field that had quotes within it is
/// empty.
Fields fieldsOfLine(std::string_view line, Dialect dialect);

}  // namespace coevo
