#include <iostream>

#include "commands.hpp"

namespace {

constexpr int otherFailure = 1;
constexpr int badInput = 2;

int fail(int status, const char* message) {
  std::cerr << "coevo: " << message << '\n';
  return status;
}

int runProgram(int argc, char** argv) {
  CLI::App program("Exact ensembles of adaptive networks, with mean-field theory beside them", "coevo");
  program.set_version_flag("--version", "coevo " + coevo::version());
  program.require_subcommand(0, 1);
  coevo::Options options;
  coevo::app::addRun(program, options);
  coevo::app::addSweep(program, options);
  coevo::app::addSolve(program, options);
  coevo::app::addBranch(program, options);
  coevo::app::addScore(program, options);
  coevo::app::addEquations(program, options);
  coevo::app::addModels(program, options);
  coevo::app::addCount(program, options);
  coevo::app::addReport(program, options);
  coevo::app::addReproduce(program, options);
  coevo::app::addCheck(program, options);
  coevo::app::addBench(program, options);
  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    throw coevo::InputError(std::string(error.what()) + "; see --help");
  }
  if (!program.get_subcommands().empty()) return 0;
  std::cerr << program.help();
  return badInput;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return runProgram(argc, argv);
  } catch (const coevo::InputError& error) {
    return fail(badInput, error.what());
  } catch (const std::bad_alloc&) {
    return fail(otherFailure, "out of memory");
  } catch (const std::exception& error) {
    return fail(otherFailure, error.what());
  }
}
