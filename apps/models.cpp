#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addModels(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("models", "List the shipped models, or print one's file");
  command.footer("Example:\n  coevo models sirs > mine.toml");
  const CLI::Option* name = command.add_option("MODEL", options.model, "The model to print")->type_name("");
  command.callback([&options, name] {
    if (name->count() > 0) {
      printText(modelText(options.model));
    } else {
      printTable(models());
    }
  });
}

}  // namespace coevo::app
