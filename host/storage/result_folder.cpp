#include "storage/result_folder.hpp"

#include <fmt/format.h>

#include <list>

#include "coevo/error.hpp"
#include "storage/file_names.hpp"

namespace coevo {

namespace fs = std::filesystem;

ResultFolder::ResultFolder(fs::path path, const Observer& observer) : path_(std::move(path)) {
  try {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error) throw std::runtime_error(error.message());
    lock_.emplace(path_, observer);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("--out: cannot write in '{}': {}", path_.string(), error.what()));
  }
}

void ResultFolder::reserve(const std::vector<std::string>& names, bool replaces, bool triedToResume) const {
  std::error_code absent;
  const bool canResume = fs::exists(path_ / checkpointFileName, absent);
  for (const std::string& name : names) {
    const fs::path file = path_ / name;
    if (fs::is_directory(fs::symlink_status(file, absent)))
      throw InputError(fmt::format("--out: '{}' is a folder", file.string()));
    if (fs::exists(fs::symlink_status(file, absent)) && !replaces) {
      throw InputError(fmt::format("--out: '{}' already exists{}; choose another folder, {}or replace it with --force",
                                   file.string(), triedToResume ? ", with no checkpoint to go on from" : "",
                                   canResume ? "go on or add realizations with --resume, " : ""));
    }
    Draft::removeStale(file);
  }
  checkWritable("--out", path_ / ".probe", true);
}

void ResultFolder::publish(const std::vector<ResultFile>& files) const {
  try {
    std::list<Draft> drafts;
    for (const ResultFile& file : files) drafts.emplace_back(path_ / file.name, file.write);
    // An earlier record must not stand for new tables, even for a moment.
    if (files.back().name == recordFileName) fs::remove(path_ / recordFileName);
    for (const Draft& draft : drafts) draft.publish();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot save the {} in '{}': {}", files.size() > 1 ? "results" : "checkpoint",
                                         path_.string(), error.what()));
  }
}

}  // namespace coevo
