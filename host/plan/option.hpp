// What is declared about an option. The declarations themselves are in option_table.cpp.
//
// The flags, the study files, run.json, the report's command, the comparison with a checkpoint, the digest of MPI
// ranks, Python's keywords and the shell completion are all made from them.
#pragma once

#include <string_view>
#include <variant>

#include "coevo/api/options.hpp"

namespace coevo {

/// The subcommands that take options.
enum class Command { Run, Sweep, Solve, Branch, Count, Score, Equations, Merge, Reproduce, Check, Bench, Inspect };

/// As it is typed, such as "run".
std::string nameOf(Command command);

using SwitchMember = bool Options::*;
using WholeMember = std::optional<std::int64_t> Options::*;
using RealMember = std::optional<double> Options::*;
using SeedMember = std::uint64_t Options::*;
using TextMember = std::string Options::*;
using PathMember = std::filesystem::path Options::*;
using TextsMember = std::vector<std::string> Options::*;
using WholesMember = std::vector<std::int64_t> Options::*;
using RealsMember = std::vector<double> Options::*;
using ValuesMember = std::map<std::string, double> Options::*;
using StatesMember = std::map<std::string, std::string> Options::*;

/// Where an option's value is kept. Its type decides how the value is read and written in every form.
using Member = std::variant<SwitchMember, WholeMember, RealMember, SeedMember, TextMember, PathMember, TextsMember,
                            WholesMember, RealsMember, ValuesMember, StatesMember>;

enum class Role {
  /// Another value gives another result. It is stored, and must agree between a checkpoint and its resumption.
  DecidesResult,
  /// Says where the result goes. It is not stored, but MPI ranks that differ in it are separate jobs.
  Destination,
  /// Says how the work is done. The result is the same whatever it is.
  Execution,
};

/// The forms that an option takes beside its member of Options.
enum class Form { Flag, Study, Record, ReportedCommand, Comparison, Digest };

/// When run.json has an option's key. Whatever is not `IfSet` must be there for the record to be read.
enum class Recorded { IfSet, Always, IfTheCommandTakesIt };

/// Nothing, a number, or words for a default that depends on the model or the machine.
using Default = std::variant<std::monostate, double, std::string_view>;

struct WholeLimits {
  std::int64_t least, most;
};

struct RealLimits {
  bool (*allows)(double);
  std::string_view advice;  ///< for a value that is refused
};

struct Choices {
  std::string_view noun;  ///< as in "unknown method"
  std::vector<std::string> names;
};

using Limits = std::variant<std::monostate, WholeLimits, RealLimits, Choices>;

/// What `--help` says of an option.
struct Help {
  std::string_view placeholder;  ///< for the value, such as "FILE"
  std::string_view text;
  Default byDefault = {};
};

/// Names that do not follow from Option::name.
struct Spellings {
  std::string_view flag = {};     ///< by default --t-end for t_end
  std::string_view keyword = {};  ///< in Python; by default the name
  std::string_view record = {};   ///< a JSON pointer into run.json; by default /t_end
};

struct Option {
  std::string_view name;  ///< its key in a study file
  Member member;
  Role role;
  std::vector<Command> takenBy;
  Help help = {};
  std::vector<std::pair<Command, Help>> helpElsewhere = {};  ///< where a subcommand gives it another sense
  Limits limits = {};
  bool isRepeated = false;  ///< its texts may hold commas, so each needs a flag of its own
  Spellings spellings = {};
  Recorded recorded = Recorded::IfSet;
  std::optional<std::uint32_t> Options::*checksum = nullptr;  ///< of an input file, which the record holds beside it
  std::vector<Form> leftOutOf = {};                           ///< although its role would put it there
  /// A study file or a record that has it is of a later format, since a reader of the first would not understand it.
  std::vector<Form> isNewIn = {};
  int revision = 1;  ///< of those formats, that first has it

  bool isTakenBy(Command command) const;
  bool appearsIn(Form form) const;
  const Help& helpFor(Command command) const;
  std::string flag() const;
  std::string keyword() const;
  std::string recordKey() const;

  /// Whether the value is not empty, false or unset.
  bool isSet(const Options& options) const;
  /// What follows each use of the flag on a command line that gives this value. A switch has one empty text.
  std::vector<std::string> arguments(const Options& options) const;
};

using OptionList = std::vector<const Option*>;

/// Every option, in the order of `--help`.
const std::vector<Option>& optionTable();

const Option& optionOf(Member member);
OptionList optionsOf(Command command);

/// Those named in `first` come in that order, and the others after them. A form keeps the order that users know by
/// naming it here, and still gains every new option.
OptionList optionsIn(Form form, const std::vector<std::string_view>& first = {});

/// The highest of any option. The first study files and records are of revision 0.
inline constexpr int latestRevision = 4;

/// The earliest that has all the options that are set.
int revisionNeeded(const Options& options, Form form);

void copyOptions(const OptionList& list, const Options& from, Options& to);

/// A checksum of the options by which a script would tell its tasks apart.
std::uint32_t digestOf(const Options& options);

}  // namespace coevo
