#include "plan/option.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/core/assertions.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

bool holdsAValue(bool isOn) { return isOn; }
bool holdsAValue(std::uint64_t /*seed*/) { return true; }

template <class Number>
bool holdsAValue(const std::optional<Number>& number) {
  return number.has_value();
}

template <class Container>
bool holdsAValue(const Container& items) {
  return !items.empty();
}

std::string asArgument(bool /*isOn*/) { return ""; }
std::string asArgument(std::uint64_t seed) { return std::to_string(seed); }
std::string asArgument(const std::string& text) { return text; }
std::string asArgument(const std::filesystem::path& path) { return path.string(); }

template <class Number>
std::string asArgument(const std::optional<Number>& number) {
  return fmt::format("{}", number.value());
}

template <class Item>
std::string asArgument(const std::vector<Item>& items) {
  return fmt::format("{}", fmt::join(items, ","));
}

std::string asArgument(std::vector<std::string> texts) {
  for (std::string& text : texts) text = asItem(text);
  return fmt::format("{}", fmt::join(texts, ","));
}

template <class Value>
std::string asArgument(const std::map<std::string, Value>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const auto& [name, value] : values) items.push_back(fmt::format("{}={}", name, value));
  return asArgument(items);
}

}  // namespace

std::string nameOf(Command command) {
  static const std::map<Command, std::string> names = {{Command::Run, "run"},
                                                       {Command::Inspect, "inspect"},
                                                       {Command::Sweep, "sweep"},
                                                       {Command::Solve, "solve"},
                                                       {Command::Branch, "branch"},
                                                       {Command::Count, "count"},
                                                       {Command::Score, "score"},
                                                       {Command::Merge, "merge"},
                                                       {Command::Equations, "equations"},
                                                       {Command::Reproduce, "reproduce"},
                                                       {Command::Check, "check"},
                                                       {Command::Bench, "bench"}};
  return names.at(command);
}

bool Option::isTakenBy(Command command) const { return std::ranges::count(takenBy, command) > 0; }

bool Option::appearsIn(Form form) const {
  if (std::ranges::count(leftOutOf, form) > 0) return false;
  switch (form) {
    case Form::Flag:
      return true;
    case Form::Study:
    case Form::Record:
    case Form::ReportedCommand:
    case Form::Comparison:
      return role == Role::DecidesResult;
    case Form::Digest:
      return role != Role::Execution;
  }
  COEVO_UNREACHABLE();
}

const Help& Option::helpFor(Command command) const {
  for (const auto& [other, itsHelp] : helpElsewhere) {
    if (other == command) return itsHelp;
  }
  return help;
}

std::string Option::flag() const {
  if (!spellings.flag.empty()) return std::string(spellings.flag);
  std::string text = fmt::format("--{}", name);
  std::ranges::replace(text, '_', '-');
  return text;
}

std::string Option::keyword() const { return std::string(spellings.keyword.empty() ? name : spellings.keyword); }

std::string Option::recordKey() const {
  return spellings.record.empty() ? fmt::format("/{}", name) : std::string(spellings.record);
}

bool Option::isSet(const Options& options) const {
  return std::visit([&](auto typed) { return holdsAValue(options.*typed); }, member);
}

std::vector<std::string> Option::arguments(const Options& options) const {
  if (!isSet(options)) return {};
  if (isRepeated) return options.*std::get<TextsMember>(member);
  return {std::visit([&](auto typed) { return asArgument(options.*typed); }, member)};
}

const Option& optionOf(Member member) {
  const auto found = std::ranges::find(optionTable(), member, &Option::member);
  COEVO_EXPECT(found != optionTable().end());
  return *found;
}

OptionList optionsOf(Command command) {
  OptionList list;
  for (const Option& option : optionTable()) {
    if (option.isTakenBy(command)) list.push_back(&option);
  }
  return list;
}

OptionList optionsIn(Form form, const std::vector<std::string_view>& first) {
  OptionList list;
  for (const std::string_view name : first) {
    const auto found = std::ranges::find(optionTable(), name, &Option::name);
    COEVO_EXPECT(found != optionTable().end() && found->appearsIn(form));
    list.push_back(&*found);
  }
  for (const Option& option : optionTable()) {
    if (option.appearsIn(form) && std::ranges::count(first, option.name) == 0) list.push_back(&option);
  }
  return list;
}

int revisionNeeded(const Options& options, Form form) {
  int revision = 0;
  for (const Option& option : optionTable()) {
    if (std::ranges::count(option.isNewIn, form) > 0 && option.isSet(options))
      revision = std::max(revision, option.revision);
  }
  COEVO_EXPECT(revision <= latestRevision);
  return revision;
}

void copyOptions(const OptionList& list, const Options& from, Options& to) {
  for (const Option* option : list) std::visit([&](auto member) { to.*member = from.*member; }, option->member);
}

std::uint32_t digestOf(const Options& options) {
  return checksumOf([&](std::ostream& text) {
    for (const Option* option : optionsIn(Form::Digest)) {
      for (const std::string& argument : option->arguments(options)) text << option->name << ' ' << argument << '\n';
    }
  });
}

}  // namespace coevo
