// The TOML files of models/ and studies/, which the build puts into the program.
#pragma once

#include <string_view>
#include <vector>

namespace coevo {

struct ShippedFile {
  std::string_view name;  ///< without .toml
  std::string_view text;
};

std::vector<ShippedFile> shippedFiles(std::string_view folder);

}  // namespace coevo
