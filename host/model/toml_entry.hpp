// Reads model files and study files, so that every mistake in one gets its place.
#pragma once

#include <toml++/toml.h>

#include <optional>
#include <string>
#include <vector>

#include "coevo/error.hpp"

namespace coevo {

/// A value in a TOML file. Every accessor throws an InputError that gives the file, the line and the key.
class TomlEntry {
 public:
  TomlEntry(const toml::node& node, std::string key, std::string file)
      : node_(&node), key_(std::move(key)), file_(std::move(file)) {}

  /// Parses a whole file.
  static toml::table parse(std::string_view text, const std::string& file);

  const std::string& key() const { return key_; }
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  /// Gives what `read` gives, and adds this place to its InputError.
  template <class Read>
  auto within(const Read& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

  bool isText() const { return node_->is_string(); }
  bool isList() const { return node_->is_array(); }
  std::string text() const;
  double number() const;
  std::int64_t wholeNumber() const;
  bool flag() const;
  std::vector<TomlEntry> elements() const;

  /// A table's entries, in the file's order.
  std::vector<TomlEntry> entries() const;
  std::optional<TomlEntry> find(const std::string& key) const;
  TomlEntry at(const std::string& key) const;
  void allowOnly(const std::vector<std::string>& keys) const;

 private:
  const toml::table& table() const;

  const toml::node* node_;
  std::string key_;
  std::string file_;
};

}  // namespace coevo
