// Which files a result consists of, and how they are written and read. docs/files.md describes them.
#pragma once

#include "plan/option.hpp"
#include "storage/result_folder.hpp"

namespace coevo {

/// The names of all that the folder of such work may come to hold, but for the report.
std::vector<std::string> fileNamesOf(Command command, const Options& options);

/// They refer to the result. The record is last: once it is there, the others are.
std::vector<ResultFile> filesOf(const Result& result);

// Both throw InputError.
/// The tables and the record of a result's folder, without its networks or the outcomes of single realizations.
Result loadTables(const std::filesystem::path& folder);
Result loadResult(const std::filesystem::path& folder);

}  // namespace coevo
