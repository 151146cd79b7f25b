// What a model file of format 3 may declare for its rules to use: kinds of link, attributes of nodes, and tables.
#pragma once

#include "model/model.hpp"
#include "model/toml_entry.hpp"

namespace coevo {

/// After the states and the parameters. Throws InputError.
void readDeclarations(Model& model, const TomlEntry& file);

}  // namespace coevo
