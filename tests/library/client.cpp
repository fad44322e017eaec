// A program that knows only the installed headers.
#include <blockfit/dynamics.h>
#include <blockfit/project.h>

#include <cmath>
#include <iostream>
#include <stdexcept>

using namespace blockfit::api;

namespace {

int faults = 0;

void check(bool holds, const char* what) {
    if (holds) return;
    std::cout << "Not so: " << what << '\n';
    ++faults;
}

std::string refusalOf(const std::function<void()>& call) {
    try {
        call();
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
    return {};
}

/// y = 2 x and a ripple, but for one row that is far out and has almost no weight.
std::vector<Column> weightedRows() {
    std::vector<Column> columns{{"x [m]"}, {"w"}, {"y"}};
    for (int row = 1; row <= 30; ++row) {
        columns[0].values.push_back(row);
        columns[1].values.push_back(row == 20 ? 1e-12 : 1);
        columns[2].values.push_back(row == 20 ? 500 : 2 * row + 0.1 * std::sin(row * row));
    }
    return columns;
}

void fitsWithWeightsAndPredicts() {
    const std::vector<Column> columns = weightedRows();
    double across = 0;
    double squares = 0;
    for (std::size_t row = 0; row < columns[0].values.size(); ++row) {
        across += columns[1].values[row] * columns[0].values[row] * columns[2].values[row];
        squares += columns[1].values[row] * columns[0].values[row] * columns[0].values[row];
    }
    const Project project = Project::fit(Table(columns), "y = k*x", {{"weights", "w"}});
    const Parameter slope = project.parameters().at(0);
    check(slope.name == "k" && std::abs(slope.value - across / squares) < 1e-9, "the slope is the weighted one");
    check(slope.standardError > 0 && slope.standardError < 0.01, "it has a standard error");
    check(project.summary().front.empty() && !project.summary().exact, "a fit has no front and no verdict");

    const Table next({{"x [cm]", {1000, NAN}}});
    const Prediction band = project.predict(next, Interval::Confidence, 0.95);
    const Prediction scatter = project.predict(next, Interval::Prediction, 0.95);
    check(std::abs(band.values[0] - 10 * slope.value) < 1e-9 && std::isnan(band.values[1]), "units are converted");
    check(scatter.lower[0] < band.lower[0] && band.lower[0] < band.values[0] && band.upper[0] < scatter.upper[0],
          "the intervals nest");
    check(project.predict(next).lower.empty(), "no interval comes unasked");

    const std::filesystem::path file = "library_client.blockfit";
    project.save(file);
    const Project reopened = Project::open(file);
    std::filesystem::remove(file);
    check(reopened.predict(next).values[0] == band.values[0], "a saved project predicts the same");
    check(reopened.exported("json").find("\"stderr\"") != std::string::npos, "it exports");
}

void readsLabelsAndDates() {
    std::vector<Column> numbers{{"height"}};
    std::vector<TextColumn> texts{{"day"}, {"plot"}};
    for (int day = 0; day < 20; ++day) {
        texts[0].cells.push_back("2024-03-" + std::to_string(10 + day));
        texts[1].cells.emplace_back(day % 2 == 0 ? "sun" : "shade");
        numbers[0].values.push_back(day * (day % 2 == 0 ? 3 : 0.5));
    }
    const Project project = Project::fit(Table(numbers, texts), "height = g*day", {{"group", "plot"}});
    const Prediction made = project.predict(Table({}, {{"day", {"2024-04-09"}}, {"plot", {"sun"}}}));
    check(std::abs(made.values[0] - 90) < 1e-6, "dates are elapsed days, and each group has its rate");
}

void stopsFromItsProgress() {
    std::vector<Column> columns{{"a"}, {"b"}, {"y"}};
    for (int row = 0; row < 300; ++row) {
        columns[0].values.push_back(std::sin(row));
        columns[1].values.push_back(std::cos(1.7 * row));
        columns[2].values.push_back(std::sin(9 * std::exp(columns[0].values.back() * columns[1].values.back())));
    }
    std::stop_source stop;
    const Project project =
        Project::discover(Table(columns), {.seconds = 600}, {}, stop.get_token(), [&](const Progress& now) {
            if (!now.best.expression.empty()) stop.request_stop();
        });
    check(project.exported("json").find("\"stopped\"") != std::string::npos, "the stop ended it");
    check(!project.summary().front.empty(), "the best so far is kept");
}

void listsTheLikelyShapes() {
    const Table table(
        {{"x", {0.1, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2}}, {"y", {0.3, 0.6, 1.1, 1.25, 1.55, 1.6, 1.7, 1.85}}});
    const Summary summary = Project::discover(table, {.seconds = 600, .maxEvaluations = 3000}).summary();
    check(summary.shortList.size() > 1 && summary.shortList[0].formula.expression == summary.best.expression &&
              summary.shortList[0].probability == summary.probability,
          "the recommended shape leads the short list");
    double total = summary.probabilityOfOthers.value_or(NAN);
    for (const Shape& shape : summary.shortList) total += shape.probability;
    check(std::abs(total - 1) < 1e-9, "the probabilities add up");
    check(summary.shortList.at(1).measureAt.at(0).first == "x", "a rival says where to measure");
    check(summary.rmseStandardError > 0, "the error has its own");
}

void findsADifferentialEquation() {
    std::vector<Column> log{{"t"}, {"heat"}};
    for (int row = 0; row < 60; ++row) {
        log[0].values.push_back(0.1 * row);
        log[1].values.push_back(20 + 70 * std::exp(-0.07 * row));
    }
    const System system = discoverDynamics(Table(log), "t", {.seconds = 600}, {{"order", "1"}});
    check(system.exact && system.equations.size() == 1 && system.equations[0].expression == "14 - 0.7*heat",
          "the law of cooling is found");
    log[0].values[30] = 0;
    check(refusalOf([&] { (void)discoverDynamics(Table(log), "t"); }).find("backwards on line 31") != std::string::npos,
          "a clock that runs backwards is refused");
}

void searchesAFunctionWithinItsBudget() {
    std::size_t calls = 0;
    std::size_t shown = 0;
    const Function drag{[&](const std::vector<double>& point) { return ++calls, 2 * point[0] * point[1] * point[1]; }};
    const Project project = Project::discoverFunction(drag, {{"area", 1, 2}, {"speed", 0, 9}}, {.seconds = 600},
                                                      {{"max-calls", "30"}, {"runs", "none"}}, {},
                                                      [&](const Progress& now) { shown = now.runsMade; });
    check(project.summary().exact && project.summary().best.expression == "2*area*speed^2", "a function is found");
    check(calls < 30 && shown == calls, "its calls are few, and counted");
    check(refusalOf([] {
              (void)Project::discoverCommand("echo {x}", {{"t", 0, 1}});
          }).find("no range") != std::string::npos,
          "a command is checked before it is run");
}

void refusesWhatDoesNotApply() {
    const Table table(weightedRows());
    check(refusalOf([&] {
              (void)Project::discover(table, {}, {{"wieghts", "w"}});
          }) == "There is no setting 'wieghts'.",
          "a misspelt setting is refused");
    check(refusalOf([&] {
              (void)Project::fit(table, "k*x", {{"increasing", "x"}});
          }) == "The setting 'increasing' does not apply to a fit of a given formula.",
          "a constraint that a fit would ignore is refused");
    check(!refusalOf([] { (void)Table({{"x", {1, 2}}, {"y", {1}}}); }).empty(), "ragged columns are refused");
    check(!refusalOf([] { (void)Project::open("no such file"); }).empty(), "a missing file is refused");
}

}  // namespace

int main() {
    fitsWithWeightsAndPredicts();
    readsLabelsAndDates();
    stopsFromItsProgress();
    listsTheLikelyShapes();
    findsADifferentialEquation();
    searchesAFunctionWithinItsBudget();
    refusesWhatDoesNotApply();
    return faults;
}
