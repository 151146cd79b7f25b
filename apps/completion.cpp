// Scripts that complete coevo's words in bash and zsh. They are made from the subcommands' own flags.
#include <fmt/format.h>

#include "console.hpp"
#include "flags.hpp"
#include "plan/workloads.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo::app {
namespace {

/// What may stand for a flag's value, or for a positional argument.
struct Candidates {
  enum class Paths { None, Files, Folders };

  std::vector<std::string> words = {};
  Paths paths = Paths::None;
};

const std::vector<std::string> shells = {"bash", "zsh"};

Candidates candidatesOfPositional(const CLI::App& command, const std::string& name) {
  if (name == "DIR") return {{}, Candidates::Paths::Folders};
  if (name == "SHELL") return {shells};
  if (name == "MODEL") {
    const bool takesFiles = command.get_name() != "models";
    return {shippedNames("models"), takesFiles ? Candidates::Paths::Files : Candidates::Paths::None};
  }
  Candidates candidates;
  if (name == "WORKLOAD") {
    for (const Workload& workload : workloads()) candidates.words.push_back(workload.name);
  }
  return candidates;
}

Candidates candidatesOf(const CLI::App& command, const CLI::Option& flag) {
  if (flag.get_positional()) return candidatesOfPositional(command, flag.get_name());
  if (flag.get_type_name() == "FILE") return {{}, Candidates::Paths::Files};
  if (flag.get_type_name() == "DIR") return {{}, Candidates::Paths::Folders};
  for (const Option& option : optionTable()) {
    const auto* choices = std::get_if<Choices>(&option.limits);
    if (choices != nullptr && option.flag() == flag.get_name()) return {choices->names};
  }
  return {};
}

bool takesValue(const CLI::Option& flag) { return flag.get_items_expected_max() > 0; }

std::string bashOffer(const Candidates& candidates) {
  std::string offer = fmt::format("words='{}'", fmt::join(candidates.words, " "));
  if (candidates.paths == Candidates::Paths::Files) offer += " paths=-f";
  if (candidates.paths == Candidates::Paths::Folders) offer += " paths=-d";
  return offer;
}

/// The patterns match the subcommand and the word before the one that is being typed.
std::string bashCases(const CLI::App& command) {
  std::string cases;
  std::vector<std::string> flags;
  Candidates positional;
  for (const CLI::Option* flag : command.get_options()) {
    if (flag->get_positional()) {
      positional = candidatesOf(command, *flag);
      continue;
    }
    flags.push_back(flag->get_name());
    if (!takesValue(*flag)) continue;
    cases += fmt::format("    {}:{}) {} ;;\n", command.get_name(), flag->get_name(),
                         bashOffer(candidatesOf(command, *flag)));
  }
  return cases +
         fmt::format("    {}:*) {} flags='{}' ;;\n", command.get_name(), bashOffer(positional), fmt::join(flags, " "));
}

std::string bashScript(const std::vector<const CLI::App*>& commands) {
  std::vector<std::string> names;
  std::string cases;
  for (const CLI::App* command : commands) {
    names.push_back(command->get_name());
    cases += bashCases(*command);
  }
  return fmt::format(R"(# Completion of coevo for bash.
_coevo() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} command=${{COMP_WORDS[1]}}
  local words='' paths='' flags=''
  # Bash splits --flag=value into three words.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${{COMP_WORDS[COMP_CWORD - 2]}}
    [[ $previous == --* ]] || return 0
  fi
  ((COMP_CWORD > 1)) || command=''
  case $command:$previous in
    :*) words='{}' flags='--help --version' ;;
{}  esac
  if [[ $current == -* && -n $flags ]]; then
    words=$flags paths=''
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current"; [[ -z $paths ]] || compgen "$paths" -- "$current")
}}
complete -o filenames -F _coevo coevo
)",
                     fmt::join(names, " "), cases);
}

std::string zshAction(const Candidates& candidates) {
  const std::string words = fmt::format("({})", fmt::join(candidates.words, " "));
  if (candidates.paths == Candidates::Paths::None) return candidates.words.empty() ? " " : words;
  std::string paths = candidates.paths == Candidates::Paths::Files ? "_files" : "_files -/";
  if (candidates.words.empty()) return paths;
  return fmt::format(R"({{_alternative "names:name:{}" "paths:path:{}"}})", words, paths);
}

/// In a specification for _arguments, these characters end a field.
std::string zshField(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '[' || c == ']' || c == ':' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string zshSpecification(const CLI::App& command, const CLI::Option& flag) {
  const std::string action = zshAction(candidatesOf(command, flag));
  if (flag.get_positional()) {
    return fmt::format("{}:{}:{}", flag.get_items_expected_max() > 1 ? "*" : "1", flag.get_name(), action);
  }
  const std::string help = zshField(flag.get_description());
  if (!takesValue(flag)) return fmt::format("{}[{}]", flag.get_name(), help);
  const bool mayRepeat = flag.get_multi_option_policy() == CLI::MultiOptionPolicy::TakeAll;
  return fmt::format("{}{}=[{}]:{}:{}", mayRepeat ? "*" : "", flag.get_name(), help, zshField(flag.get_type_name()),
                     action);
}

std::string zshScript(const std::vector<const CLI::App*>& commands) {
  std::string described;
  std::string cases;
  for (const CLI::App* command : commands) {
    described += "    " + inSingleQuotes(command->get_name() + ":" + command->get_description()) + "\n";
    cases += fmt::format("    {}) _arguments", command->get_name());
    for (const CLI::Option* flag : command->get_options()) {
      cases += " \\\n      " + inSingleQuotes(zshSpecification(*command, *flag));
    }
    cases += " ;;\n";
  }
  return fmt::format(R"(#compdef coevo
_coevo() {{
  local -a subcommands=(
{}  )
  if ((CURRENT == 2)); then
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
}}
# It may be a file on $fpath, or be sourced.
if [[ $funcstack[1] == _coevo ]]; then _coevo "$@"; else compdef _coevo coevo; fi
)",
                     described, cases);
}

}  // namespace

void addCompletion(CLI::App& program, Options& /*options*/) {
  CLI::App& command =
      *program.add_subcommand("completion", "Print a script that completes commands and flags in a shell");
  command.footer("Example:\n  coevo completion bash > coevo.bash");
  const auto shell = std::make_shared<std::string>();
  command.add_option("SHELL", *shell, "bash or zsh")->required()->type_name("");
  command.callback([&program, shell] {
    if (std::ranges::count(shells, *shell) == 0) throw InputError(unknownName("shell", *shell, shells));
    const auto commands = std::as_const(program).get_subcommands([](const CLI::App* /*any*/) { return true; });
    printText(*shell == "bash" ? bashScript(commands) : zshScript(commands));
  });
}

}  // namespace coevo::app
