// Study files: the options of a run or a sweep, in TOML. docs/files.md gives the format.
#pragma once

#include "coevo/api/options.hpp"

namespace coevo {

/// Whether the text is TOML with a study's keys, as opposed to a model's.
bool isStudy(std::string_view text);

/// Paths in the text are taken from the folder of `file`, which also names it in errors. Throws InputError.
Options parseStudy(std::string_view text, const std::filesystem::path& file);

/// The text of a study file that is to be saved as `file`.
std::string formatStudy(const Options& options, const std::filesystem::path& file);

}  // namespace coevo
