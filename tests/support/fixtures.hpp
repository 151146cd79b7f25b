// What many tests need: files, and jobs made from options.
#pragma once

#include <gmock/gmock.h>

#include "coevo/coevo.hpp"
#include "plan/prepared_job.hpp"
#include "plan/scenario_setup.hpp"
#include "support/paths.hpp"

namespace coevo::test {

/// A folder that is removed at the end of the test.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  std::string path(const std::string& name) const { return (path_ / name).string(); }
  /// Gives the file's path.
  std::string write(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path path_;
};

/// A random graph on the CPU, with samples at 0, tEnd / 2 and tEnd.
Options optionsFor(const std::string& model, const Values& parameters, const Values& init, int nodes, int links,
                   double tEnd, int runs);

struct Prepared : PreparedJob {
  using PreparedJob::PreparedJob;

  engine::Totals onCpu(u32 threads = 2) const;
};

std::string csv(const Table& table);

std::vector<double> columnOf(const Table& table, const std::string& name);

/// Each line's fields, which have no commas or quotes of their own.
std::vector<std::vector<std::string>> csvRows(const std::string& text);

/// Matches a function that throws an InputError with this in its message.
inline auto refuses(const std::string& part) { return testing::ThrowsMessage<InputError>(testing::HasSubstr(part)); }

inline constexpr std::array everyMethod = {"leap", "pools", "direct", "auto"};

/// A seeded result fails by chance once in 150,000 comparisons at this many standard errors.
inline constexpr double sigmas = 4.5;

}  // namespace coevo::test
