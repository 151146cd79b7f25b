#include "flags.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "support/text.hpp"

namespace coevo::app {
namespace {

/// Stricter than CLI11's conversion, which reads 010 as 8 and an empty text as 0.
template <class Number>
std::optional<Number> parse(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

double parseReal(const std::string& place, const std::string& text) {
  const auto number = parse<double>(text);
  if (!number) throw InputError(place + ": '" + text + "' is not a number");
  return *number;
}

std::int64_t parseWhole(const std::string& flag, const std::string& text) {
  const double number = parseReal(flag, text);
  if (number != std::floor(number)) throw InputError(flag + ": '" + text + "' is not a whole number");
  if (std::abs(number) > 1e15) throw InputError(flag + ": '" + text + "' is out of range");
  return static_cast<std::int64_t>(number);
}

template <class Take>
CLI::Option* addText(CLI::App& command, const std::string& flag, const Take& take, const std::string& help) {
  return command.add_option_function<std::string>(flag, take, help);
}

/// Calls `take` for each item between commas.
template <class Take>
CLI::Option* addItems(CLI::App& command, const std::string& flag, const Take& take, const std::string& help) {
  const auto takeAll = [take](const CLI::results_t& arguments) {
    for (const std::string& argument : arguments) {
      for (const std::string& item : argument.empty() ? std::vector{argument} : splitItems(argument)) take(item);
    }
    return true;
  };
  return command.add_option(flag, takeAll, help)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

/// Adds one option's flag. There is an overload for each type of value.
class FlagAdder {
 public:
  FlagAdder(CLI::App& command, const Option& option, std::string help)
      : command_(command), isRepeated_(option.isRepeated), flag_(option.flag()), help_(std::move(help)) {}

  CLI::Option* add(bool& isOn) const { return command_.add_flag(flag_, isOn, help_); }
  CLI::Option* add(std::string& text) const { return command_.add_option(flag_, text, help_); }
  CLI::Option* add(std::filesystem::path& path) const { return addPath(command_, flag_, path, help_); }

  CLI::Option* add(std::optional<double>& number) const {
    const auto take = [flag = flag_, &number](const std::string& text) { number = parseReal(flag, text); };
    return addText(command_, flag_, take, help_);
  }

  /// Also as 1e5.
  CLI::Option* add(std::optional<std::int64_t>& number) const {
    const auto take = [flag = flag_, &number](const std::string& text) { number = parseWhole(flag, text); };
    return addText(command_, flag_, take, help_);
  }

  CLI::Option* add(std::uint64_t& seed) const {
    const auto take = [flag = flag_, &seed](const std::string& text) {
      const auto number = parse<std::uint64_t>(text);
      if (!number) throw InputError(flag + ": '" + text + "' is not a whole number from 0 to 2^64 - 1");
      seed = *number;
    };
    return addText(command_, flag_, take, help_);
  }

  CLI::Option* add(std::vector<std::string>& texts) const {
    if (!isRepeated_) {
      return addItems(
          command_, flag_, [&texts](const std::string& item) { texts.push_back(item); }, help_);
    }
    const auto takeAll = [&texts](const CLI::results_t& given) {
      texts = given;
      return true;
    };
    return command_.add_option(flag_, takeAll, help_)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  CLI::Option* add(std::vector<std::int64_t>& numbers) const {
    const auto take = [flag = flag_, &numbers](const std::string& item) { numbers.push_back(parseWhole(flag, item)); };
    return addItems(command_, flag_, take, help_);
  }

  CLI::Option* add(std::vector<double>& numbers) const {
    const auto take = [flag = flag_, &numbers](const std::string& item) { numbers.push_back(parseReal(flag, item)); };
    return addItems(command_, flag_, take, help_);
  }

  CLI::Option* add(std::map<std::string, double>& values) const {
    const auto take = [flag = flag_, &values](const std::string& item) {
      const std::size_t equals = item.find('=');
      if (equals == std::string::npos) throw InputError(flag + ": '" + item + "' is not NAME=NUMBER");
      const std::string name = CLI::detail::trim_copy(item.substr(0, equals));
      const double value = parseReal(flag + " " + name, CLI::detail::trim_copy(item.substr(equals + 1)));
      if (!values.emplace(name, value).second) throw InputError(flag + ": '" + name + "' is given twice");
    };
    return addItems(command_, flag_, take, help_);
  }

  CLI::Option* add(std::map<std::string, std::string>& /*states*/) const {
    throw std::logic_error(flag_ + ": states by label cannot be a flag");
  }

 private:
  CLI::App& command_;
  bool isRepeated_;
  std::string flag_, help_;
};

std::string helpText(const Help& help) {
  if (const auto* number = std::get_if<double>(&help.byDefault)) {
    return fmt::format("{} (default: {:g})", help.text, *number);
  }
  if (const auto* words = std::get_if<std::string_view>(&help.byDefault)) {
    return fmt::format("{} (default: {})", help.text, *words);
  }
  return std::string(help.text);
}

}  // namespace

void addFlags(CLI::App& command, Command kind, Options& options, const OptionList& candidates) {
  for (const Option* option : candidates) {
    if (!option->isTakenBy(kind) || command.get_option_no_throw(option->flag()) != nullptr) continue;
    const Help& help = option->helpFor(kind);
    const FlagAdder adder(command, *option, helpText(help));
    CLI::Option* flag = std::visit([&](auto member) { return adder.add(options.*member); }, option->member);
    flag->type_name(std::string(help.placeholder));
    if (flag->get_positional()) flag->required();
  }
}

CLI::Option* addPath(CLI::App& command, const std::string& flag, std::filesystem::path& path, const std::string& help) {
  const auto take = [flag, &path](const std::string& text) {
    if (text.empty()) throw InputError(flag + ": the path is empty");
    path = text;
  };
  return addText(command, flag, take, help)->type_name("FILE");
}

CLI::Option* addWords(CLI::App& command, const std::string& name,
                      const std::shared_ptr<std::vector<std::string>>& words, const std::string& help) {
  const auto take = [words](const std::vector<std::string>& given) { *words = given; };
  return command.add_option_function<std::vector<std::string>>(name, take, help)->type_name("");
}

OptionList givenOptions(const CLI::App& command) {
  OptionList given = optionsIn(Form::Flag);
  std::erase_if(given, [&](const Option* option) {
    const CLI::Option* flag = command.get_option_no_throw(option->flag());
    return flag == nullptr || flag->count() == 0;
  });
  return given;
}

}  // namespace coevo::app
