#pragma once

#include "core/export/export.h"
#include "core/inference/trajectories.h"
#include "core/workbench/settings.h"

namespace blockfit::cli {

constexpr int exitSuccess = 0;
constexpr int exitFailure = 1;   ///< The input was fine, but something could not be written or done.
constexpr int exitBadInput = 2;  ///< Bad usage too.

/// Everything that the command line can say. Each command reads its own part.
struct Arguments {
    int (*command)(const Arguments&) = nullptr;  ///< Null after help, the version or a mistake.
    int exitCode = exitSuccess;                  ///< What to exit with when there is no command.

    CallSettings asked{.frontEnd = FrontEnd::CommandLine};  ///< From the table of options.

    std::string file;  ///< "-" is standard input.
    std::string expression;
    std::string commandLine;
    std::vector<std::string> ranges;
    std::string example;

    std::vector<std::string> projects;
    int model = 0;             ///< A place on the front, from 1; 0 is the project's own choice.
    std::string equationName;  ///< The target or state whose model to use, in a project of several.
    std::optional<ExportFormat> format;
    ExportOptions exporting;
    bool status = false;
    std::optional<double> level;  ///< Of the interval to predict.
    bool confidence = false;

    ForecastRequest forecast;

    ValidationRequest validation;
    std::optional<double> foldSeconds;  ///< Unset, this and the next are the project's own.
    std::optional<int> foldThreads;

    bool json = false;
    std::string save;
    std::string output;  ///< Empty is standard output.
};

/// Prints help and mistakes of usage itself. Throws InputError for a bad value.
[[nodiscard]] Arguments parseArguments(int argc, char** argv);

}  // namespace blockfit::cli
