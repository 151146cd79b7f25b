// The flags of a subcommand, made from the table of options.
#pragma once

#include "commands.hpp"
#include "plan/option.hpp"

namespace coevo::app {

/// Adds those of `candidates` that this `kind` of subcommand takes, and does not have yet.
void addFlags(CLI::App& command, Command kind, Options& options, const OptionList& candidates = optionsIn(Form::Flag));

/// A flag that takes a path. An empty one is refused, since it would mean that the flag was not given.
CLI::Option* addPath(CLI::App& command, const std::string& flag, std::filesystem::path& path, const std::string& help);

/// A positional argument of any number of words. It shares in owning them, since parseOptions() drops the callback.
CLI::Option* addWords(CLI::App& command, const std::string& name,
                      const std::shared_ptr<std::vector<std::string>>& words, const std::string& help);

/// The options whose flags are on the command line that was parsed.
OptionList givenOptions(const CLI::App& command);

}  // namespace coevo::app
