#include "network/formats/entities.hpp"

#include <algorithm>
#include <charconv>

#include "support/text.hpp"

namespace coevo {
namespace {

/// Of U+00A0 to U+00FF, in order.
constexpr std::string_view namesFromNoBreakSpace =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute "
    "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring "
    "AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml "
    "times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
    "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
    "ugrave uacute ucirc uuml yacute thorn yuml";

/// The character of an entity such as "amp" or "#233", or 0.
char32_t entityCharacter(std::string_view name) {
  for (const auto& [known, character] :
       {std::pair("amp", '&'), {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}) {
    if (name == known) return character;
  }
  if (!name.starts_with('#')) {
    static const std::vector<std::string_view> names = split(namesFromNoBreakSpace, ' ');
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? 0 : 0xA0 + static_cast<char32_t>(found - names.begin());
  }
  const bool hexadecimal = name.starts_with("#x");
  std::uint32_t number = 0;
  const char* end = name.data() + name.size();
  const bool whole =
      std::from_chars(name.data() + (hexadecimal ? 2 : 1), end, number, hexadecimal ? 16 : 10).ptr == end;
  return whole && number <= 0x10FFFF && (number < 0xD800 || number > 0xDFFF) ? number : 0;
}

}  // namespace

std::string withoutEntities(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t length = text[at] == '&' ? text.substr(at + 1, 10).find(';') : std::string_view::npos;
    const char32_t character = length == std::string_view::npos ? 0 : entityCharacter(text.substr(at + 1, length));
    plain += character == 0 ? std::string(1, text[at]) : utf8Of(character);
    if (character != 0) at += length + 1;
  }
  return plain;
}

}  // namespace coevo
