#pragma once

#include "app/cli/arguments.h"
#include "app/cli/option_kit.h"

namespace blockfit::cli {

/// What a fit can use: groups, the kind of errors, the parameters' ranges and the user's laws.
void addFitKnowledge(CLI::App& app, Arguments& arguments);
/// Those, and the constraints, guesses and partial formula of a search.
void addKnowledge(CLI::App& app, Arguments& arguments);
void describeLaws(CLI::App& app, Arguments& arguments);

}  // namespace blockfit::cli
