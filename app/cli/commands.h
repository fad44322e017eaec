#pragma once

#include "app/cli/arguments.h"

// Each returns the exit code, or throws InputError or WriteError.

namespace blockfit::cli {

int runDiscover(const Arguments& arguments);
int runDynamics(const Arguments& arguments);
int runForecast(const Arguments& arguments);
int runFit(const Arguments& arguments);
int runPredict(const Arguments& arguments);
int runExport(const Arguments& arguments);
int runValidate(const Arguments& arguments);
int runMerge(const Arguments& arguments);
int runLaws(const Arguments& arguments);
int runExamples(const Arguments& arguments);

}  // namespace blockfit::cli
