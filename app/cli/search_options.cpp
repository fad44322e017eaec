#include "app/cli/search_options.h"

namespace blockfit::cli {

void addSearch(CLI::App& app, SearchOptions& options) {
    startGroup(app, "Search");
    addParsed(app, "--time", "SECONDS", "Time limit [10]",
              [&options](const std::string& text) { options.seconds = numberValue(text); });
    addCount(app, "--threads", options.threads, "Worker threads [every core]");
    addCount(app, "--seed", options.seed, "Seed of the search and of the held-out rows [1]");
    addCount(app, "--max-evaluations", options.maxEvaluations, "Limit on work, for a repeatable result [none]");
    addParsed(app, "--hold-out", "SHARE", "Share of the rows kept from the search, if they are enough; 0 to 0.5 [0.2]",
              [&options](const std::string& text) { options.heldOutShare = numberValue(text); });
    addParsed(app, "--functions", "LIST",
              "The only functions to use, such as sin,cos,exp; or none [all but erf, gamma, floor and mod]",
              [&options](const std::string& text) { options.functions = functionsValue(text); });
    addParsed(app, "--template", "FORMULA", "A shape to try for factors, in x or in x and y (repeatable)",
              [&options](const std::string& text) { options.templates.push_back(templateValue(text)); })
        ->take_all();
    addParsed(app, "--engine", "NAME", "auto, closed, ldse, gp, pme or abcp [auto]",
              [&options](const std::string& text) { options.engine = engineValue(text); });
    app.add_flag_callback(
        "--no-decompose", [&options] { options.decompose = false; }, "Search the whole function at once");
}

CLI::Option* addResult(CLI::App& app, Arguments& arguments) {
    startGroup(app, "Result");
    app.add_flag("--json", arguments.json, "Print one JSON object");
    return addText(app, "--save", arguments.save, "PROJECT", "Save the rows, settings and models")
        ->check([](const std::string& file) { return file == "-" ? "a project needs a file name" : ""; });
}

}  // namespace blockfit::cli
