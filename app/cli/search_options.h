#pragma once

#include "app/cli/arguments.h"
#include "app/cli/option_kit.h"

namespace blockfit::cli {

void addSearch(CLI::App& app, SearchOptions& options);
/// --json and --save. Returns the latter.
CLI::Option* addResult(CLI::App& app, Arguments& arguments);

}  // namespace blockfit::cli
