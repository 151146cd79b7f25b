// The command line, for the executable and for the Python package.
#pragma once

#include "coevo/coevo.hpp"

namespace coevo::app {

/// Gives the exit status. The arguments are those after the program's name.
int runProgram(const std::vector<std::string>& arguments);

/// The options of a command such as run, which is not carried out. A study file in place of the model is read unless
/// `modelText` is given. Throws InputError.
Options parseOptions(const std::vector<std::string>& arguments, const std::string& modelText, const Observer& observer);

}  // namespace coevo::app
