#include "console.hpp"
#include "flags.hpp"

namespace coevo::app {

void addReproduce(CLI::App& program, Options& options) {
  CLI::App& command =
      *program.add_subcommand("reproduce", "Regenerate the figures of Shkarayev and Shaw, arXiv:1304.1816");
  command.footer("Example:\n  coevo reproduce 3 9 --quick --out paper");
  const auto figures = std::make_shared<std::vector<std::string>>();
  addWords(command, "FIGURE", figures, "2, 3, 4, 7, 8 or 9 (default: all)");
  const CLI::Option* quick = command.add_flag("--quick")->description(
      "10,000 nodes in place of the paper's 100,000, and half the realizations");
  addFlags(command, Command::Reproduce, options, optionsIn(Form::Flag, {"out", "force", "resume"}));
  command.callback([&options, figures, quick] {
    if (options.out.empty())
      options.out = std::get<std::string_view>(optionOf(&Options::out).helpFor(Command::Reproduce).byDefault);
    const Size size = quick->count() > 0 ? Size::Quick : Size::Full;
    try {
      printTable(withProgress([&](const Observer& observer) { return reproduce(*figures, size, options, observer); }));
    } catch (const Interrupted&) {
      printNote("To go on, give the command again with --resume.");
      throw;
    }
    printWhereResultsAre(options.out);
  });
}

}  // namespace coevo::app
