#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addModels(CLI::App& program, Options& options) {
  CLI::App& command = *program.add_subcommand("models", "List the shipped models, or print one's file");
  command.footer("Example:\n  coevo models sirs > mine.toml");
  const CLI::Option* name = command.add_option("MODEL", options.model, "The model to print")->type_name("");
  const CLI::Option* explains =
      command.add_flag("--explain")->description("Say each rule in words. MODEL may then be a model file too");
  command.callback([&options, name, explains] {
    if (name->count() > 0) return printText(explains->count() > 0 ? explain(options) : modelText(options.model));
    const Table shipped = models();
    if (explains->count() == 0) return printTable(shipped);
    for (const auto& row : shipped.rows) {
      options.model = std::get<std::string>(row[0]);
      options.modelText = modelText(options.model);
      printText(explain(options));
    }
  });
}

}  // namespace coevo::app
