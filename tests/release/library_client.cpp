// Uses every name and setting of the released library. Its argument is fixtures/rig.csv.

#include <blockfit/blockfit.h>
#include <blockfit/dynamics.h>
#include <blockfit/project.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <stdexcept>

namespace {

using namespace blockfit::api;
using Names = std::vector<std::string>;

int failures = 0;

void expect(bool holds, const std::string& promise) {
    if (holds) return;
    std::cerr << "Broken: " << promise << '\n';
    ++failures;
}

template <typename Call>
bool isRefused(Call call) {
    try {
        (void)call();
    } catch (const std::invalid_argument& error) {
        return *error.what() != '\0';
    }
    return false;
}

std::vector<Column> energyTable() {
    std::vector<Column> table = {{"mass"}, {"energy"}, {"top speed"}};
    for (int row = 0; row < 50; ++row) {
        const double mass = 2 + std::sin(row);
        const double speed = 1 + 0.1 * row;
        table[0].values.push_back(row == 7 ? NAN : mass);
        table[1].values.push_back(3 * mass * speed * speed);
        table[2].values.push_back(speed);
    }
    return table;
}

void checkDefaults() {
    const Options options;
    expect(options.target.empty() && options.seconds == 10 && options.threads == 0 && options.seed == 1 &&
               options.maxEvaluations == 0 && options.heldOutShare == 0.2,
           "the default options");
}

void checkTable() {
    const Summary summary = discover(energyTable(), {"energy", 600, 1, 2, 0, 0.25});
    const Formula& best = summary.best;
    expect(summary.inputs == Names{"mass", "top speed"} && summary.symbols == Names{"mass", "top_speed"},
           "inputs and symbols");
    expect(summary.exact && best.rmse < 1e-9 && std::abs(best.r2 - 1) < 1e-12, "the errors of an exact law");
    expect(best.expression.find("top_speed") != std::string::npos && !best.latex.empty() && best.size >= 2,
           "the formula");
    expect(std::ranges::count(summary.front, best.expression, &Formula::expression) == 1,
           "the best formula is on the front");
    expect(std::ranges::is_sorted(summary.front, {}, &Formula::size), "the front runs from short to accurate");
    expect(!summary.notes.empty(), "a note on the row left out");
}

void checkFile(const std::filesystem::path& file) {
    const Summary summary = discoverInFile(file, {.seconds = 600, .threads = 1, .maxEvaluations = 2000});
    expect(summary.inputs == Names{"load [kN]", "flow rate", "angle", "room"}, "the last column is the target");
    expect(!summary.exact && summary.best.rmse > 0 && summary.best.r2 < 1, "the errors on noisy rows");
}

void checkStop(const std::filesystem::path& file) {
    std::stop_source stop;
    stop.request_stop();
    expect(!discover(energyTable(), {.seconds = 1e6}, stop.get_token()).best.expression.empty(), "a stopped search");
    expect(!discoverInFile(file, {.seconds = 1e6}, stop.get_token()).best.expression.empty(), "a stopped file");
}

void checkRefusals(const std::filesystem::path& file) {
    expect(isRefused([] { return discover({}); }), "no columns are refused");
    expect(isRefused([] { return discover(energyTable(), {.target = "power"}); }), "an unknown target is refused");
    expect(isRefused([] { return discover(energyTable(), {.seconds = -1}); }), "a negative time is refused");
    expect(isRefused([&] { return discoverInFile(file / "absent.csv"); }), "a missing file is refused");
}

void checkProject() {
    const Table table(energyTable(), {TextColumn{"lab", Names(50, "ours")}});
    const auto onProgress = [](const Progress& now) {
        expect(now.seconds < 600 && (now.evaluations > 0 || now.best.expression.empty()), "progress");
    };
    const Project found =
        Project::discover(table, {.target = "energy", .seconds = 600}, {}, {}, ProgressHandler(onProgress));
    found.save("release_client.blockfit");
    expect(Project::open("release_client.blockfit").exported("text") == found.exported("text"), "a saved project");
    std::filesystem::remove("release_client.blockfit");

    const Project fit = Project::fit(table, "energy = k*mass");
    const Parameter k = fit.parameters().at(0);
    expect(k.name == "k" && k.group.empty() && k.unit.empty() && k.value > k.standardError, "a parameter");
    const Table next({{"mass", {99}}});
    const Prediction wide = fit.predict(next, Interval::Prediction, 0.95);
    expect(wide.lower.at(0) < fit.predict(next, Interval::Confidence).lower.at(0) &&
               wide.upper.at(0) > wide.values.at(0) && fit.predict(next, Interval::None).upper.empty(),
           "intervals");
    expect(!wide.notes.empty(), "a note on extrapolation");
}

/// A setting that a call does not take would throw.
void checkSettings(const std::filesystem::path& folder) {
    const Options brief{.seconds = 600, .threads = 1, .maxEvaluations = 300};
    const Table assay = Table::read(folder / "assay.csv");
    const Settings groups = {
        {"target", "rate"},     {"input", "substrate"}, {"unit", "substrate=mM"},
        {"group", "strain"},    {"shared", "K"},        {"by-group", "V"},
        {"errors", "absolute"}, {"bound", "K=0:"},      {"laws", (folder.parent_path() / "own_laws.txt").string()}};
    const Settings constraints = {{"functions", "exp"}, {"template", "x/(k + x)"}, {"within", "-99:99"},
                                  {"no-poles", ""},     {"max-size", "9"},         {"consistent-units", ""}};
    const auto joined = [](Settings first, const Settings& second) {
        first.insert(first.end(), second.begin(), second.end());
        return first;
    };
    const std::string hyperbola = "V*substrate/(K + substrate)";
    for (const Settings& weighting : {Settings{{"weights", "wobble"}}, Settings{{"error-bars", "wobble"}},
                                      Settings{{"ignore", "wobble"}, {"no-error-bars", ""}}}) {
        const Settings columns = joined(groups, weighting);
        expect(Project::fit(assay, hyperbola, joined(columns, {{"start", "K=3"}})).parameters().size() == 3, "a fit");
        expect(!Project::discover(assay, brief, joined(columns, constraints)).summary().front.empty(), "a search");
    }
    expect(Project::fit(assay, "", {{"law", "Proportion"}, {"input", "substrate"}}).parameters().size() == 1, "a law");
    const Settings leads = {{"group", "strain"},
                            {"increasing", "substrate"},
                            {"decreasing", "wobble"},
                            {"require", "substrate"},
                            {"partial", "f(substrate)"},
                            {"guess", hyperbola},
                            {"from", (folder / "grouped.blockfit").string()}};
    expect(!Project::discover(assay, brief, leads).summary().front.empty(), "a search with leads");

    const Settings log = {{"run", "run"},         {"state", "upper"},      {"input", "feed"},
                          {"ignore", "lower"},    {"order", "1"},          {"unit", "feed=m/s"},
                          {"increasing", "feed"}, {"decreasing", "upper"}, {"require", "feed"}};
    const System system =
        discoverDynamics(Table::read(folder / "tanks.csv"), "t",
                         {.seconds = 600, .threads = 1, .maxEvaluations = 30000}, joined(constraints, log));
    const Equation& equation = system.equations.at(0);
    expect(equation.state == "upper" && !equation.expression.empty() && !equation.latex.empty(), "an equation");
    expect(!system.exact && system.symbols == Names{"upper", "feed"} && system.inputs.size() == 2 &&
               !system.notes.empty(),
           "a system");
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2) return 2;
    checkDefaults();
    checkTable();
    checkFile(argv[1]);
    checkStop(argv[1]);
    checkRefusals(argv[1]);
    checkProject();
    checkSettings(std::filesystem::path(argv[1]).parent_path() / "format2");
    return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
