// The subcommands. Each has a file of its name.
#pragma once

#include <CLI/CLI.hpp>

#include "coevo/coevo.hpp"

namespace coevo::app {

// Each adds a subcommand, which fills `options` and does its work when the command line is parsed.
void addRun(CLI::App& program, Options& options);
void addSweep(CLI::App& program, Options& options);
void addReport(CLI::App& program, Options& options);
void addReproduce(CLI::App& program, Options& options);
void addSolve(CLI::App& program, Options& options);
void addCount(CLI::App& program, Options& options);
void addInspect(CLI::App& program, Options& options);
void addBranch(CLI::App& program, Options& options);
void addScore(CLI::App& program, Options& options);
void addEquations(CLI::App& program, Options& options);
void addModels(CLI::App& program, Options& options);
void addMerge(CLI::App& program, Options& options);
void addCheck(CLI::App& program, Options& options);
void addBench(CLI::App& program, Options& options);
void addCompletion(CLI::App& program, Options& options);

}  // namespace coevo::app
