#include "model/toml_entry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace coevo {

toml::table TomlEntry::parse(std::string_view text, const std::string& file) {
  // toml++ bounds the nesting of values, but not that of dotted keys, on which it recurses too.
  constexpr int deepestKey = 1000;
  int dots = 0;
  for (const char c : text) {
    if (c == '\n' || c == ',') dots = 0;
    if (c == '.') ++dots;
    if (dots > deepestKey)
      throw InputError(fmt::format("{}: a key is nested deeper than the limit of {}", file, deepestKey));
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}:{}: {}", file, error.source().begin.line, error.description()));
  }
}

std::string TomlEntry::place() const { return fmt::format("{}:{}", file_, node_->source().begin.line); }

void TomlEntry::fail(const std::string& cause) const { throw InputError(place() + ": " + cause); }

std::string TomlEntry::text() const {
  if (!isText()) fail(quote(key_) + " must be text in quotes");
  return node_->as_string()->get();
}

double TomlEntry::number() const {
  if (node_->is_integer()) return static_cast<double>(node_->as_integer()->get());
  if (!node_->is_floating_point()) fail(quote(key_) + " must be a number");
  return node_->as_floating_point()->get();
}

std::int64_t TomlEntry::wholeNumber() const {
  // toml++ converts without a look at the range, which is undefined behaviour.
  const bool fits = node_->is_integer() || (node_->is_floating_point() && std::abs(number()) < 0x1p63);
  const auto value = fits ? node_->value<std::int64_t>() : std::nullopt;
  if (!value) fail(quote(key_) + " must be a whole number");
  return *value;
}

bool TomlEntry::flag() const {
  if (!node_->is_boolean()) fail(quote(key_) + " must be true or false");
  return node_->as_boolean()->get();
}

std::vector<TomlEntry> TomlEntry::elements() const {
  if (!node_->is_array()) fail(quote(key_) + " must be a list");
  std::vector<TomlEntry> list;
  for (const toml::node& element : *node_->as_array()) list.emplace_back(element, key_, file_);
  return list;
}

const toml::table& TomlEntry::table() const {
  if (!node_->is_table()) fail(quote(key_) + " must be a table");
  return *node_->as_table();
}

std::vector<TomlEntry> TomlEntry::entries() const {
  std::vector<TomlEntry> list;
  for (const auto& [key, value] : table()) list.emplace_back(value, std::string(key.str()), file_);
  std::sort(list.begin(), list.end(),
            [](const TomlEntry& a, const TomlEntry& b) { return a.node_->source().begin < b.node_->source().begin; });
  return list;
}

std::optional<TomlEntry> TomlEntry::find(const std::string& key) const {
  const toml::node* found = table().get(key);
  return found == nullptr ? std::nullopt : std::optional(TomlEntry(*found, key, file_));
}

TomlEntry TomlEntry::at(const std::string& key) const {
  const auto found = find(key);
  if (!found) fail(fmt::format("the key '{}' is missing", key));
  return *found;
}

void TomlEntry::allowOnly(const std::vector<std::string>& keys) const {
  for (const TomlEntry& entry : entries()) {
    if (std::ranges::find(keys, entry.key()) == keys.end()) entry.fail(unknownName("key", entry.key(), keys));
  }
}

}  // namespace coevo
