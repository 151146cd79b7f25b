#include <fmt/format.h>

#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {
namespace {

void checkAndReport(const Options& options) {
  const Table table = withProgress([&](const Observer& observer) { return check(options, observer); });
  printTable(table);
  std::map<std::string, int> results;
  for (std::size_t row = 0; row < table.rows.size(); ++row) ++results[std::get<std::string>(table.at(row, "result"))];
  printNote(fmt::format("\n{} passed, {} failed, {} could not run", results["passed"], results["FAILED"],
                        results["not run"]));
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    const auto text = [&](const char* column) { return std::get<std::string>(table.at(row, column)); };
    if (text("result") == "noted") printNote(fmt::format("coevo {}, {}: {}", version(), text("check"), text("detail")));
  }
  if (results["FAILED"] > 0)
    throw std::runtime_error("a check failed, so do not trust this build's results on this machine");
}

}  // namespace

void addCheck(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("check", "Test each GPU against the CPU, and leap against direct");
  command.footer("Example:\n  coevo check --devices 0");
  addFlags(command, Command::Check, options);
  command.callback([&options] { checkAndReport(options); });
}

}  // namespace coevo::app
