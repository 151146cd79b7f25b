// Reads a result's CSV tables back.
#pragma once

#include <filesystem>

#include "coevo/api/results.hpp"

namespace coevo {

/// Reads back what writeCsv() wrote of a result. The file's name decides the kinds of its columns. Throws InputError.
Table parseResultTable(std::string_view text, const std::filesystem::path& path, bool isSweep);

}  // namespace coevo
