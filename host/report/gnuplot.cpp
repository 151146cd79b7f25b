#include "report/gnuplot.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "support/files.hpp"
#include "support/text.hpp"

namespace coevo {

bool runGnuplot(const std::filesystem::path& folder, const std::vector<std::string>& scripts) {
  constexpr const char* log = "gnuplot.log";
  std::vector<std::string> words = {"gnuplot", "--default-settings"};
  words.insert(words.end(), scripts.begin(), scripts.end());
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

  // No shell is involved, and nothing of gnuplot's reaches the table on standard output.
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return false;
  if (error != 0) throw std::runtime_error(fmt::format("cannot start gnuplot: {}", std::strerror(error)));

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (status == 0) return true;
  const std::string output = readFile(folder / log, "log of gnuplot");
  std::string_view last;
  for (const std::string_view line : split(output, '\n')) last = line.empty() ? last : line;
  throw std::runtime_error(fmt::format("gnuplot failed with {}; coevo needs version 5.4 or later", quote(last)));
}

}  // namespace coevo
