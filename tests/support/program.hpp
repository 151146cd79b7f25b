// Runs the built program, as a user would.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/fixtures.hpp"
#include "support/text.hpp"

namespace coevo::test {

class Program : public testing::Test {
 protected:
  struct Ending {
    int status;
    std::string out, err;
    long peakKilobytes;
  };

  /// Arguments are split at spaces. Standard output goes to `sink` if that is given.
  Ending coevo(const std::string& line, const std::string& sink = "") const {
    std::vector<std::string> words = {COEVO_PROGRAM};
    for (const std::string_view word : split(line, ' ')) words.emplace_back(word);
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

    const std::string out = folder.write("stdout", "");
    const std::string err = folder.write("stderr", "");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (sink.empty() ? out : sink).c_str(), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY, 0);
    pid_t child = 0;
    EXPECT_EQ(posix_spawn(&child, COEVO_PROGRAM, &actions, nullptr, arguments.data(), environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    rusage usage{};
    wait4(child, &status, 0, &usage);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, readFile(out, ""), readFile(err, ""), usage.ru_maxrss};
  }

  void expectRefusals(const std::vector<std::pair<std::string, std::string>>& linesAndCauses) const {
    for (const auto& [line, cause] : linesAndCauses) {
      const Ending ending = coevo(line);
      EXPECT_EQ(ending.status, 2) << line;
      EXPECT_THAT(ending.err, testing::HasSubstr(cause)) << line;
      EXPECT_EQ(ending.out, "") << line;
    }
  }

  std::string saved(const std::string& name) const { return readFile(folder.path("out/" + name), ""); }

  Folder folder;
  const std::string small = "run sis --nodes 200 --t-end 1 --dt 0.4 --runs 3";
  const std::string toFolder = " --out " + folder.path("out");
};

}  // namespace coevo::test
