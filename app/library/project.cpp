#include "app/library/access.h"
#include "core/export/outline.h"
#include "core/export/program_outline.h"
#include "core/inference/predict.h"
#include "core/project/project_file.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"
#include "core/workbench/simulation.h"

#include <algorithm>

namespace blockfit::api {
namespace {

Formula formulaOf(FormulaOutline outline) {
    return {std::move(outline.expression), std::move(outline.latex), outline.size, outline.errors.rmse,
            outline.errors.r2};
}

EquationProgressHandler relayTo(const ProgressHandler& onProgress, const Problem& problem) {
    if (!onProgress) return {};
    return [&](std::size_t, const blockfit::Progress& now) {
        onProgress({now.seconds, now.evaluations,
                    now.front.empty() ? Formula() : formulaOf(formulaOutline(now.front[now.recommended], problem))});
    };
}

class FunctionSimulator : public Simulator {
public:
    explicit FunctionSimulator(const Function& function) : m_function(function) {
        if (!function.value) throw InputError("The function is empty.");
    }

    [[nodiscard]] Traits traits() const override {
        return {.name = m_function.name, .calling = m_function.isThreadSafe ? Calling::SideBySide : Calling::OneByOne};
    }

    [[nodiscard]] std::vector<RunResult> run(std::span<const DesignPoint> points, double /*seconds*/,
                                             const std::stop_token& /*stop*/) const override {
        return {RunResult::of(m_function.value(points.front()))};
    }

private:
    const Function& m_function;
};

std::vector<VariableRange> variableRangesOf(const std::vector<Range>& ranges) {
    std::vector<VariableRange> variables;
    variables.reserve(ranges.size());
    for (const Range& range : ranges) variables.push_back({range.name, range.min, range.max});
    return variables;
}

CallSettings simulatorSettings(const Options& options, const Settings& settings) {
    CallSettings asked = settingsOf(options, settings, SimulatorCall);
    asked.columns.target = options.target;
    return asked;
}

Project foundByRuns(const blockfit::Equation& equation, const ProgressHandler& onProgress,
                    const std::function<StartedProject(const RunsObserver&)>& search) {
    Progress shown;
    Notes notes;
    RunsObserver observer{.onNote = [&](const Note& note) { notes.push_back(note); }};
    const ProgressHandler showSearch = [&](const Progress& now) {
        shown = {now.seconds, now.evaluations, now.best, shown.runsMade, shown.runsLeft};
        onProgress(shown);
    };
    if (onProgress) {
        observer.onProgress = std::bind_front(relayTo(showSearch, *equation.problem), 0);
        observer.onRun = [&](RunCount count) {
            shown.runsMade = count.made;
            shown.runsLeft = count.left();
            onProgress(shown);
        };
    }
    StartedProject found = search(observer);
    return Access::projectOf(std::move(found.project.equations.front()), std::move(notes));
}

}  // namespace

CallSettings settingsOf(const Options& options, const Settings& settings, Call call) {
    const SearchOptions search{.seconds = options.seconds,
                               .threads = options.threads,
                               .seed = options.seed,
                               .maxEvaluations = options.maxEvaluations,
                               .heldOutShare = options.heldOutShare};
    return readSettings(settings, call, {.search = search});
}

Summary discover(const std::vector<Column>& table, const Options& options, const std::stop_token& stop) {
    return Project::discover(Table(table), options, {}, stop).summary();
}

Summary discoverInFile(const std::filesystem::path& file, const Options& options, const std::stop_token& stop) {
    return Project::discover(Table::read(file), options, {}, stop).summary();
}

Project Access::projectOf(blockfit::Equation equation, Notes notes) {
    (void)equation.model();  // throws if there is none
    Project made;
    made.m_contents =
        std::make_shared<const Project::Contents>(Project::Contents{std::move(equation), std::move(notes)});
    return made;
}

Project Project::discover(const Table& table, const Options& options, const Settings& settings,
                          const std::stop_token& stop, const ProgressHandler& onProgress) {
    return withPublicErrors([&] {
        CallSettings asked = settingsOf(options, settings, SearchCall);
        if (!options.target.empty()) asked.columns.target = options.target;
        StartedProject started = startOnTable(Access::rowsOf(table), asked, Access::sourceOf(table));
        const Problem& problem = *started.project.equations.front().problem;
        const blockfit::Project found = searched(started.project, stop, relayTo(onProgress, problem));
        return Access::projectOf(found.equations.front(), std::move(started.notes));
    });
}

Project Project::discoverFunction(const Function& function, const std::vector<Range>& ranges, const Options& options,
                                  const Settings& settings, const std::stop_token& stop,
                                  const ProgressHandler& onProgress) {
    return withPublicErrors([&] {
        const CallSettings asked = simulatorSettings(options, settings);
        if (asked.runs.seconds) throw InputError("The setting 'run-time' can end a command, but not a function.");
        const blockfit::Equation equation = startOnRuns(variableRangesOf(ranges), asked, "a function");
        return foundByRuns(equation, onProgress, [&](const RunsObserver& observer) {
            return searchedByRuns(equation, FunctionSimulator(function), asked.runs, stop, observer);
        });
    });
}

Project Project::discoverCommand(const std::string& command, const std::vector<Range>& ranges, const Options& options,
                                 const Settings& settings, const std::stop_token& stop,
                                 const ProgressHandler& onProgress) {
    return withPublicErrors([&] {
        const blockfit::Equation equation =
            startOnCommand(command, variableRangesOf(ranges), simulatorSettings(options, settings));
        return foundByRuns(equation, onProgress,
                           [&](const RunsObserver& observer) { return searchedByCommand(equation, stop, observer); });
    });
}

Project Project::fit(const Table& table, const std::string& formula, const Settings& settings,
                     const std::stop_token& stop) {
    return withPublicErrors([&] {
        const CallSettings asked = readSettings(settings, FitCall, {.formula = formula});
        StartedProject fitted = fitOnTable(Access::rowsOf(table), asked, Access::sourceOf(table), stop).asProject();
        return Access::projectOf(std::move(fitted.project.equations.front()), std::move(fitted.notes));
    });
}

Project Project::open(const std::filesystem::path& file) {
    return withPublicErrors([&] { return Access::projectOf(openEquation(file)); });
}

void Project::save(const std::filesystem::path& file) const {
    saveProject({{m_contents->equation}}, file);
}

Summary Project::summary() const {
    const blockfit::Equation& equation = m_contents->equation;
    const Problem& problem = *equation.problem;
    Summary summary{.best = formulaOf(formulaOutline(equation.model(), problem)),
                    .exact = equation.modelIsRecommended() && equation.summary.finding == Finding::Exact,
                    .inputs = inputNames(problem),
                    .symbols = problem.symbols(),
                    .notes = textsFor(m_contents->notes, FrontEnd::Library),
                    .rmseStandardError = equation.model().expected.standardError,
                    .probability = listedProbability(equation.summary, equation.model().expression),
                    .probabilityOfOthers = probabilityOfOthers(equation.summary)};
    for (ShapeOutline& each : shortListOutline(equation))
        summary.shortList.push_back({formulaOf(std::move(each.formula)), each.probability, std::move(each.law),
                                     std::move(each.measureAt), each.deviations});
    for (FormulaOutline& each : frontOutline(equation)) summary.front.push_back(formulaOf(std::move(each)));
    for (std::string& note : outcomeSentences(equation, shownModel(equation, 0)))
        if (std::ranges::count(summary.notes, note) == 0) summary.notes.push_back(std::move(note));
    std::ranges::move(rivalSentences(equation), std::back_inserter(summary.notes));
    return summary;
}

std::vector<Parameter> Project::parameters() const {
    std::vector<Parameter> parameters;
    for (const Estimate& each : namedEstimates(m_contents->equation))
        parameters.push_back({each.name, each.group.value_or(""), each.value, each.standardError, each.unit,
                              each.betweenSd.value_or(0)});
    return parameters;
}

Prediction Project::predict(const Table& table, Interval interval, double level) const {
    std::optional<IntervalRequest> request;
    if (interval != Interval::None)
        request = {level, interval == Interval::Confidence ? IntervalKind::Confidence : IntervalKind::Prediction};
    blockfit::Prediction made =
        withPublicErrors([&] { return blockfit::predict(m_contents->equation, Access::rowsOf(table), request); });
    Bounds bounds = std::move(made.bounds).value_or(Bounds());
    return {std::move(made.values), std::move(bounds.lower), std::move(bounds.upper),
            textsFor(made.notes, FrontEnd::Library)};
}

std::string Project::exported(const std::string& format) const {
    return withPublicErrors([&] { return exportProject({{m_contents->equation}}, {exportFormatNamed(format)}).text; });
}

}  // namespace blockfit::api
