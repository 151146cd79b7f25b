// Runs the built program, as a user would.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "support/files.hpp"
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
  Ending coevo(const std::string& line, const std::string& sink = "") const { return await(start(line, sink)); }

  pid_t start(const std::string& line, const std::string& sink = "") const {
    std::vector<std::string> words = program;
    for (const std::string_view word : split(line, ' ')) words.emplace_back(word);
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

    const std::string out = folder.write("stdout" + std::to_string(++started_), "");
    const std::string err = folder.write("stderr" + std::to_string(started_), "");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (sink.empty() ? out : sink).c_str(), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY, 0);
    pid_t child = 0;
    EXPECT_EQ(posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    running_[child] = {out, err};
    return child;
  }

  /// The status of one that a signal ended is as in a shell.
  Ending await(pid_t child) const {
    const auto [out, err] = running_.extract(child).mapped();
    int status = 0;
    rusage usage{};
    wait4(child, &status, 0, &usage);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), readFile(out, ""), readFile(err, ""),
            usage.ru_maxrss};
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

  void TearDown() override {
    for (const auto& entry : running_) kill(entry.first, SIGTERM);
  }

  std::vector<std::string> program = {builtProgram("coevo")};
  Folder folder;
  const std::string small = "run sis --nodes 200 --t-end 1 --dt 0.4 --runs 3";
  const std::string toFolder = " --out " + folder.path("out");

 private:
  mutable int started_ = 0;
  mutable std::map<pid_t, std::pair<std::string, std::string>> running_;  ///< with the files of their output
};

}  // namespace coevo::test
