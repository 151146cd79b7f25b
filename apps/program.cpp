#include "program.hpp"

#include <csignal>
#include <iostream>

#include "signals.hpp"
#include "study_flags.hpp"
#include "support/text.hpp"

namespace coevo::app {
namespace {

constexpr int otherFailure = 1;
constexpr int badInput = 2;

using AddCommand = void (*)(CLI::App&, Options&);
constexpr std::array<std::pair<std::string_view, AddCommand>, 15> commands = {{
    {"run", addRun},
    {"sweep", addSweep},
    {"solve", addSolve},
    {"branch", addBranch},
    {"score", addScore},
    {"equations", addEquations},
    {"models", addModels},
    {"count", addCount},
    {"inspect", addInspect},
    {"merge", addMerge},
    {"report", addReport},
    {"reproduce", addReproduce},
    {"check", addCheck},
    {"bench", addBench},
    {"completion", addCompletion},
}};

int fail(int status, const char* message) {
  std::cerr << "coevo: " << message << '\n';
  return status;
}

/// A mistyped word is the likeliest cause of whatever else went wrong.
std::string explain(const CLI::App& program, const CLI::ParseError& error) {
  const bool hasCommand = !program.get_subcommands().empty();
  const CLI::App& command = hasCommand ? *program.get_subcommands().front() : program;
  const std::string help = "; see 'coevo " + (hasCommand ? command.get_name() + " " : "") + "--help'";
  for (const std::string& word : program.remaining(true)) {
    std::vector<std::string> names;
    if (word.starts_with('-') && word != "--") {
      for (const CLI::Option* option : command.get_options()) {
        for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
      }
      const std::string flag = word.substr(0, word.find('='));
      return ("unknown option '" + flag + "'").append(suggestion(flag, names)).append(help);
    }
    if (hasCommand) continue;
    for (const auto& entry : commands) names.emplace_back(entry.first);
    return ("unknown command '" + word + "'").append(suggestion(word, names)).append(help);
  }
  return error.what() + help;
}

void parseInto(CLI::App& program, const std::vector<std::string>& arguments) {
  try {
    program.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success&) {
    throw;
  } catch (const CLI::ParseError& error) {
    throw InputError(explain(program, error));
  }
}

int carryOut(const std::vector<std::string>& arguments) {
  CLI::App program("Exact ensembles of adaptive networks, with mean-field theory beside them", "coevo");
  program.set_version_flag("--version", "coevo " + version());
  program.require_subcommand(0, 1);
  Options options;
  for (const auto& entry : commands) entry.second(program, options);
  program.footer("Example:\n  coevo run sis --out results\n\n'coevo COMMAND --help' lists a command's options.");
  try {
    parseInto(program, arguments);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  }
  if (!program.get_subcommands().empty()) return 0;
  std::cerr << program.help();
  return badInput;
}

}  // namespace

int runProgram(const std::vector<std::string>& arguments) {
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // so that a limit on file sizes is an error like a full disk
  try {
    return carryOut(arguments);
  } catch (const Interrupted& error) {
    fail(otherFailure, error.what());
    endByCaughtSignal();
    return otherFailure;
  } catch (const InputError& error) {
    return fail(badInput, error.what());
  } catch (const std::bad_alloc&) {
    return fail(otherFailure, "out of memory");
  } catch (const std::exception& error) {
    return fail(otherFailure, error.what());
  }
}

Options parseOptions(const std::vector<std::string>& arguments, const std::string& modelText,
                     const Observer& observer) {
  CLI::App program;
  program.set_help_flag();
  Options options;
  for (const auto& [name, add] : commands) {
    if (name == arguments.at(0)) add(program, options);
  }
  CLI::App& command = *program.get_subcommand(arguments[0]);
  command.callback(nullptr);
  command.remove_option(command.get_option_no_throw("--save-study"));
  parseInto(program, arguments);
  options.modelText = modelText;
  const bool takesStudies = command.get_option_no_throw("--out") != nullptr;
  if (takesStudies && modelText.empty()) return withStudy(command, options, observer);
  return options;
}

}  // namespace coevo::app
