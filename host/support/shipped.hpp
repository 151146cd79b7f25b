// The TOML files of models/ and studies/, which the build puts into the program.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo {

struct ShippedFile {
  std::string_view name;  ///< without .toml
  std::string_view text;
};

std::vector<ShippedFile> shippedFiles(std::string_view folder);

inline std::optional<std::string_view> shippedText(std::string_view folder, std::string_view name) {
  for (const ShippedFile& file : shippedFiles(folder)) {
    if (file.name == name) return file.text;
  }
  return std::nullopt;
}

inline std::vector<std::string> shippedNames(std::string_view folder) {
  std::vector<std::string> names;
  for (const ShippedFile& file : shippedFiles(folder)) names.emplace_back(file.name);
  return names;
}

}  // namespace coevo
