#include "flags.hpp"

#include <charconv>
#include <cmath>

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
      for (const std::string& item : CLI::detail::split(argument, ',')) take(CLI::detail::trim_copy(item));
    }
    return true;
  };
  return command.add_option(flag, takeAll, help)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void addValues(CLI::App& command, const std::string& flag, std::map<std::string, double>& values,
               const std::string& help) {
  const auto take = [flag, &values](const std::string& item) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos) throw InputError(flag + ": '" + item + "' is not NAME=NUMBER");
    const std::string name = CLI::detail::trim_copy(item.substr(0, equals));
    const double value = parseReal(flag + " " + name, CLI::detail::trim_copy(item.substr(equals + 1)));
    if (!values.emplace(name, value).second) throw InputError(flag + ": '" + name + "' is given twice");
  };
  addItems(command, flag, take, help)->type_name("NAME=X,...");
}

}  // namespace

void addReal(CLI::App& command, const std::string& flag, std::optional<double>& value, const std::string& help) {
  const auto take = [flag, &value](const std::string& text) { value = parseReal(flag, text); };
  addText(command, flag, take, help)->type_name("T");
}

void addList(CLI::App& command, const std::string& flag, std::vector<std::string>& names, const std::string& help) {
  const auto take = [&names](const std::string& item) { names.push_back(item); };
  addItems(command, flag, take, help)->type_name("NAME,...");
}

void addWhole(CLI::App& command, const std::string& flag, std::optional<std::int64_t>& value, const std::string& help) {
  const auto take = [flag, &value](const std::string& text) { value = parseWhole(flag, text); };
  addText(command, flag, take, help)->type_name("N");
}

CLI::Option* addPath(CLI::App& command, const std::string& flag, std::filesystem::path& path, const std::string& help) {
  const auto take = [flag, &path](const std::string& text) {
    if (text.empty()) throw InputError(flag + ": the path is empty");
    path = text;
  };
  return addText(command, flag, take, help)->type_name("FILE");
}

void addModelFlags(CLI::App& command, Options& options) {
  command.add_option("MODEL", options.model, "A shipped model's name, such as sis or recruitment, or a model file")
      ->required()
      ->type_name("");
  addPath(command, "--network", options.network,
          "An edge list, Matrix Market, Pajek, GML or GraphML; - is standard input");
  addList(command, "--columns", options.columns,
          "The two columns of an edge list that are the nodes, such as 2,3 or from,to");
  command.get_option("--columns")->type_name("A,B");
  command
      .add_option("--generator", options.generator,
                  "Draw the network: barabasi-albert:m=5, watts-strogatz:k=10,p=0.1 or regular:k=10")
      ->type_name("TEXT");
  addPath(command, "--degree-file", options.degreeFile,
          "Draw a network with exactly these degrees: the configuration model");
  addWhole(command, "--nodes", options.nodes, "Nodes of a random network (default: the model's)");
  addPath(command, "--states", options.states,
          "A node label and its state on each line; --init is then for the other nodes");
  addValues(command, "--init", options.init, "Shares of the nodes by state; the rest get the model's first state");
}

void addSettingFlags(CLI::App& command, Options& options) {
  addValues(command, "--set", options.parameters, "Parameters of the model");
  addWhole(command, "--links", options.links, "Links of a uniform random graph (default: by the model's mean degree)");
  addClosureFlag(command, options);
}

void addDynamicsFlags(CLI::App& command, Options& options) {
  addSettingFlags(command, options);
  addReal(command, "--t-end", options.tEnd, "The last sample time (default: the model's)");
  addReal(command, "--dt", options.dt, "Time between samples (default: a hundredth of --t-end)");
}

void addCountingFlags(CLI::App& command, Options& options) {
  addList(command, "--chains", options.chains, "Further chains to count, such as ISSI,III");
  addSeedAndBackendFlags(command, options);
}

void addRepeated(CLI::App& command, const std::string& flag, std::vector<std::string>& texts, const std::string& type,
                 const std::string& help) {
  const auto take = [&texts](const CLI::results_t& given) {
    texts = given;
    return true;
  };
  command.add_option(flag, take, help)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)->type_name(type);
}

void addClosureFlag(CLI::App& command, Options& options) {
  addRepeated(command, "--closure", options.closures, "TEXT",
              "A closure of your own: '[NAME:] ISI = IS + IS*SSI/SS; ...'; may be repeated");
}

void addMethodFlag(CLI::App& command, Options& options) {
  command.add_option("--method", options.method, "auto, leap, pools or direct; all are exact")->type_name("NAME");
}

void addOutFlags(CLI::App& command, Options& options, const std::string& help) {
  addPath(command, "--out", options.out, help)->type_name("DIR");
  command.add_flag("--force", options.force, "Replace results that --out already holds");
}

void addSeedFlag(CLI::App& command, Options& options) {
  const auto takeSeed = [&options](const std::string& text) {
    const auto seed = parse<std::uint64_t>(text);
    if (!seed) throw InputError("--seed: '" + text + "' is not a whole number from 0 to 2^64 - 1");
    options.seed = *seed;
  };
  addText(command, "--seed", takeSeed, "Seed of the random numbers (default: 1)")->type_name("N");
}

void addSeedAndBackendFlags(CLI::App& command, Options& options) {
  addSeedFlag(command, options);
  command.add_option("--backend", options.backend, "auto (by the work), cpu or cuda")->type_name("NAME");
}

void addWholeList(CLI::App& command, const std::string& flag, std::vector<std::int64_t>& numbers,
                  const std::string& help) {
  const auto take = [flag, &numbers](const std::string& item) { numbers.push_back(parseWhole(flag, item)); };
  addItems(command, flag, take, help)->type_name("N,...");
}

void addDevicesFlag(CLI::App& command, Options& options) {
  addWholeList(command, "--devices", options.devices, "The GPUs to use, such as 0,2 (default: all)");
}

void addResumeFlag(CLI::App& command, Options& options) {
  command.add_flag("--resume", options.resume,
                   "Go on from the checkpoint in --out; with a higher --runs, add realizations");
}

void addHardwareFlags(CLI::App& command, Options& options) {
  addWhole(command, "--threads", options.threads, "CPU threads (default: all cores)");
  addWhole(command, "--batch", options.batch, "The most realizations in memory at once (default: as many as fit)");
  addDevicesFlag(command, options);
}

}  // namespace coevo::app
