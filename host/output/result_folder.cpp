#include "output/result_folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "support/text.hpp"

namespace coevo {

namespace fs = std::filesystem;

std::vector<ResultTable> tablesOf(const Options& options, bool isBranch) {
  std::vector<ResultTable> tables;
  if (!isBranch)
    tables = {{"ensemble.csv", &Result::ensemble},
              {"meanfield.csv", &Result::meanfield},
              {"closures.csv", &Result::closures}};
  if (options.degrees) tables.push_back({"degrees.csv", &Result::degrees});
  if (isBranch || options.hysteresis) tables.push_back({"branches.csv", &Result::branches});
  return tables;
}

ResultFolder::ResultFolder(fs::path path, bool force, std::vector<ResultTable> tables)
    : path_(std::move(path)), force_(force), tables_(std::move(tables)) {
  for (const ResultTable& table : tables_) fileNames_.push_back(table.file);
  fileNames_.emplace_back("run.json");  // last: once it is there, the others are
  refuseToOverwrite();
  try {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error) throw std::runtime_error(error.message());
    writeFile(draftOf("probe"), "");
    fs::remove(draftOf("probe"));
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("--out: cannot write in '{}': {}", path_.string(), error.what()));
  }
}

void ResultFolder::refuseToOverwrite() const {
  for (const std::string_view name : fileNames_) {
    std::error_code absent;
    const fs::file_status status = fs::symlink_status(path_ / name, absent);
    if (fs::is_directory(status)) throw InputError(fmt::format("--out: '{}' is a folder", (path_ / name).string()));
    if (fs::exists(status) && !force_) {
      throw InputError(fmt::format("--out: '{}' already exists; choose another folder, or replace it with --force",
                                   (path_ / name).string()));
    }
  }
}

fs::path ResultFolder::draftOf(std::string_view name) const { return path_ / fmt::format(".{}.{}", name, getpid()); }

void ResultFolder::save(const Result& result) const {
  try {
    for (const ResultTable& table : tables_) {
      writeFile(draftOf(table.file), [&](std::ostream& file) { writeCsv(file, result.*table.member); });
    }
    writeFile(draftOf(fileNames_.back()), result.record);
    refuseToOverwrite();  // another run may have finished here meanwhile
    for (const std::string_view name : fileNames_) fs::rename(draftOf(name), path_ / name);
  } catch (const std::runtime_error& error) {
    std::error_code absent;
    for (const std::string_view name : fileNames_) fs::remove(draftOf(name), absent);
    throw std::runtime_error(fmt::format("cannot save the results in '{}': {}", path_.string(), error.what()));
  }
}

}  // namespace coevo
