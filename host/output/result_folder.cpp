#include "output/result_folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>

#include "support/text.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

/// run.json comes last: once it is there, the others are.
constexpr std::array<std::string_view, 4> fileNames = {"ensemble.csv", "meanfield.csv", "closures.csv", "run.json"};

}  // namespace

ResultFolder::ResultFolder(fs::path path, bool force) : path_(std::move(path)), force_(force) {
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
  for (const std::string_view name : fileNames) {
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
  const std::array tables = {&result.ensemble, &result.meanfield, &result.closures};
  try {
    for (std::size_t i = 0; i < tables.size(); ++i) {
      writeFile(draftOf(fileNames[i]), [&](std::ostream& file) { writeCsv(file, *tables[i]); });
    }
    writeFile(draftOf(fileNames.back()), result.record);
    refuseToOverwrite();  // another run may have finished here meanwhile
    for (const std::string_view name : fileNames) fs::rename(draftOf(name), path_ / name);
  } catch (const std::runtime_error& error) {
    std::error_code absent;
    for (const std::string_view name : fileNames) fs::remove(draftOf(name), absent);
    throw std::runtime_error(fmt::format("cannot save the results in '{}': {}", path_.string(), error.what()));
  }
}

}  // namespace coevo
