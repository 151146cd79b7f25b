// The flags that subcommands share.
#pragma once

#include "commands.hpp"

namespace coevo::app {

/// MODEL, and the flags of the network and its states but --links.
void addModelFlags(CLI::App& command, Options& options);

/// --set, --links and --closure.
void addSettingFlags(CLI::App& command, Options& options);
void addClosureFlag(CLI::App& command, Options& options);

/// Those, --t-end and --dt.
void addDynamicsFlags(CLI::App& command, Options& options);

/// --chains, --seed and --backend.
void addCountingFlags(CLI::App& command, Options& options);

void addSeedFlag(CLI::App& command, Options& options);
void addSeedAndBackendFlags(CLI::App& command, Options& options);
void addMethodFlag(CLI::App& command, Options& options);

/// --out and --force.
void addOutFlags(CLI::App& command, Options& options, const std::string& help);

void addResumeFlag(CLI::App& command, Options& options);
void addDevicesFlag(CLI::App& command, Options& options);

/// --threads, --batch and --devices.
void addHardwareFlags(CLI::App& command, Options& options);

/// A flag that takes names between commas, and may be repeated.
void addList(CLI::App& command, const std::string& flag, std::vector<std::string>& names, const std::string& help);

void addWholeList(CLI::App& command, const std::string& flag, std::vector<std::int64_t>& numbers,
                  const std::string& help);
void addReal(CLI::App& command, const std::string& flag, std::optional<double>& value, const std::string& help);

/// A flag that takes a text as it is, and may be repeated.
void addRepeated(CLI::App& command, const std::string& flag, std::vector<std::string>& texts, const std::string& type,
                 const std::string& help);

/// A flag that takes a whole number, also as 1e5.
void addWhole(CLI::App& command, const std::string& flag, std::optional<std::int64_t>& value, const std::string& help);

/// A flag that takes a path. An empty one is refused, since it would mean that the flag was not given.
CLI::Option* addPath(CLI::App& command, const std::string& flag, std::filesystem::path& path, const std::string& help);

}  // namespace coevo::app
