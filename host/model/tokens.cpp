#include "model/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

bool isPartOfName(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || (c & 0x80) != 0; }

std::size_t lengthOfToken(std::string_view rest) {
  if (isDigit(rest[0]) || (rest.size() > 1 && rest[0] == '.' && isDigit(rest[1]))) {
    double number = 0;
    return std::from_chars(rest.begin(), rest.end(), number).ptr - rest.begin();
  }
  if (isPartOfName(rest[0])) return std::ranges::find_if_not(rest, isPartOfName) - rest.begin();
  constexpr std::array<std::string_view, 7> pairs = {"->", "<=", ">=", "==", "!=", "&&", "||"};
  return std::ranges::count(pairs, rest.substr(0, 2)) > 0 ? 2 : 1;
}

}  // namespace

Tokens::Tokens(std::string text, const Vocabulary& vocabulary) : text_(std::move(text)), vocabulary_(vocabulary) {
  constexpr std::size_t mostTokens = 20'000;
  constexpr std::string_view spaces = " \t\n\r\v\f";
  for (std::size_t at = text_.find_first_not_of(spaces); at != std::string::npos;) {
    spans_.emplace_back(at, lengthOfToken(std::string_view(text_).substr(at)));
    at = text_.find_first_not_of(spaces, at + spans_.back().second);
  }
  if (spans_.size() > mostTokens) fail(fmt::format("it is longer than the limit of {} words and signs", mostTokens));
}

std::string Tokens::peek(std::size_t ahead) const {
  return at_ + ahead < spans_.size() ? text_.substr(spans_[at_ + ahead].first, spans_[at_ + ahead].second) : "";
}

std::string Tokens::next() {
  std::string token = peek();
  if (token.empty()) fail("it ends too soon");
  ++at_;
  return token;
}

bool Tokens::take(std::string_view token) {
  const bool isNext = peek() == token;
  at_ += isNext ? 1 : 0;
  return isNext;
}

void Tokens::expect(std::string_view token) {
  if (!take(token)) failFor(quote(token));
}

void Tokens::expectEnd() const {
  if (peek() == "=") fail("it has an '=' by itself; to compare, write '==', or 'is' for a state");
  if (!peek().empty()) failFor("nothing more");
}

bool Tokens::isAtName() const { return isName(peek(), "_") || peek().starts_with('_'); }

double Tokens::number() {
  const std::string token = peek();
  const std::optional<double> parsed = parseNumber(token);
  const bool underflows = !parsed && (token.find("e-") != std::string::npos || token.find("E-") != std::string::npos);
  if (!parsed && !underflows) failFor("a number or a name");
  next();
  return parsed.value_or(0);
}

u8 Tokens::node() {
  const std::vector<std::string>& nodes = vocabulary_.nodes;
  if (!isName(peek(), "_")) failFor("a node's name");
  const std::string name = next();
  const auto found = std::ranges::find(nodes, name);
  if (found != nodes.end()) return static_cast<u8>(found - nodes.begin());
  fail(fmt::format("{} is not among the nodes that the rule has named by then{}; name it in 'on' or 'pick'",
                   quote(name), nodes.empty() ? "" : fmt::format(" ({})", fmt::join(nodes, ", "))));
}

StateSet Tokens::states() {
  StateSet set;
  do {
    const std::string name = next();
    const auto found = std::ranges::find(vocabulary_.states, name);
    if (found == vocabulary_.states.end()) fail(unknownName("state", name, vocabulary_.states));
    set.add(StateSet::of(found - vocabulary_.states.begin()));
  } while (take("|"));
  return set;
}

KindSet Tokens::linkKinds() {
  const std::vector<std::string>& kinds = vocabulary_.linkKinds;
  if (kinds.empty()) fail("the model has no kinds of link; list them as 'kinds' under [links], with 'format = 3'");
  KindSet set = 0;
  do {
    const std::string name = next();
    const auto found = std::ranges::find(kinds, name);
    if (found == kinds.end()) fail(unknownName("kind of link", name, kinds));
    set |= kindSetOf(found - kinds.begin());
  } while (take("|"));
  return set;
}

void Tokens::needFormat3(const std::string& what) const {
  if (!vocabulary_.hasFormat3) fail(what + " needs 'format = 3' at the top of the file");
}

std::string Tokens::since(std::size_t place) const {
  const std::size_t begin = spans_.at(place).first;
  return text_.substr(begin, spans_.at(at_ - 1).first + spans_.at(at_ - 1).second - begin);
}

void Tokens::fail(const std::string& cause) const {
  throw InputError(fmt::format("cannot read {}: {}", quote(text_), cause));
}

void Tokens::failFor(std::string_view expected) const {
  fail(fmt::format("{} should come {}", expected, peek().empty() ? "at its end" : "where it has " + quote(peek())));
}

}  // namespace coevo
