// Goes through the words and signs of a formula, or of a general rule's other texts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coevo/core/states.hpp"
#include "coevo/core/traits.hpp"

namespace coevo {

/// The names that a text may use.
struct Vocabulary {
  std::vector<std::string> states, parameters;
  std::vector<std::string> nodes = {};  ///< so far, in the order of their places
  // Of format 3.
  bool hasFormat3 = false;
  std::vector<std::string> linkKinds = {}, attributes = {}, tables = {};
  /// Any further name is then a variable, and the caller finds out what it stands for.
  bool takesAnyName = false;
};

/// All that reads throws InputError, which quotes the text and says what was expected.
class Tokens {
 public:
  /// The vocabulary must outlive it.
  Tokens(std::string text, const Vocabulary& vocabulary);

  /// Empty past the end.
  std::string peek(std::size_t ahead = 0) const;
  std::string next();
  /// Moves on if the next one is this.
  bool take(std::string_view token);
  void expect(std::string_view token);
  void expectEnd() const;

  bool isAtName() const;
  double number();
  /// The place of a node that is named already.
  u8 node();
  /// Such as S or S|E.
  StateSet states();
  /// Likewise, of the kinds of link.
  KindSet linkKinds();
  /// Throws unless the file is of that format.
  void needFormat3(const std::string& what) const;

  std::size_t place() const { return at_; }
  /// The text from that place up to here.
  std::string since(std::size_t place) const;

  const Vocabulary& vocabulary() const { return vocabulary_; }
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void failFor(std::string_view expected) const;

 private:
  std::string text_;
  const Vocabulary& vocabulary_;
  std::vector<std::pair<std::size_t, std::size_t>> spans_;
  std::size_t at_ = 0;
};

}  // namespace coevo
