// The files of models/, which the build puts into the program.
#pragma once

#include <string_view>
#include <vector>

namespace coevo {

struct ShippedModel {
  std::string_view name;
  std::string_view text;
};

std::vector<ShippedModel> shippedModels();

}  // namespace coevo
