#include "core/workbench/calls.h"

#include "app/python/binding.h"
#include "app/python/calling_thread.h"
#include "core/view/progress_text.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit::python {
namespace {

constexpr const char* tableSource = "Python";

/// A function that takes an array for each input, and returns one of the same length.
class FunctionBox : public BlackBox {
public:
    FunctionBox(nb::handle function, CallingThread& caller) : m_function(function), m_caller(caller) {}

    [[nodiscard]] std::vector<double> values(const Columns& points) const override {
        constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
        std::vector<double> values;
        m_caller.ask([&] {
            nb::list columns;
            for (const std::vector<double>& column : points) columns.append(toArray(column));
            values = fromArray(m_function(columns));
        });
        values.resize(points.front().size(), undefined);  // after a stop it is not asked
        std::ranges::replace_if(
            values, [](double value) { return std::isinf(value); }, undefined);
        return values;
    }

private:
    nb::handle m_function;
    CallingThread& m_caller;
};

StartedProject searchedFor(CallingThread& caller, const std::function<StartedProject()>& start) {
    StartedProject outcome;
    caller.run([&](const std::stop_token& stop) {
        const StartedProject started = start();
        const EquationProgressHandler show = [&](std::size_t index, const Progress& now) {
            if (const std::optional<std::string> text = progressText(started.project, index, now)) caller.show(*text);
        };
        outcome = {searched(started.project, stop, caller.showsProgress() ? show : nullptr), started.notes};
    });
    return outcome;
}

CallSettings settingsOf(const SettingWords& words, Call call) {
    return readSettings(words, call, {.frontEnd = FrontEnd::Python});
}

StartedProject searchTable(const Table& table, const SettingWords& words, nb::handle onProgress) {
    CallingThread caller(onProgress);
    return searchedFor(caller, [&] { return startOnTable(table, settingsOf(words, SearchCall), tableSource); });
}

StartedProject searchLog(const Table& table, const SettingWords& words, nb::handle onProgress) {
    CallingThread caller(onProgress);
    return searchedFor(caller, [&] { return startOnLog(table, settingsOf(words, DynamicsCall), tableSource); });
}

StartedProject searchFunction(nb::handle function, const nb::dict& bounds, std::size_t rows, const SettingWords& words,
                              nb::handle onProgress) {
    std::vector<VariableRange> ranges;
    for (const auto [name, ends] : bounds)
        ranges.push_back({nb::cast<std::string>(name), nb::cast<double>(ends[0]), nb::cast<double>(ends[1])});
    CallingThread caller(onProgress);
    // Until the rows are drawn there is no best so far, and any exception leaves at once.
    StartedProject started = startOnBox(std::make_shared<FunctionBox>(function, caller), ranges, rows,
                                        settingsOf(words, BlackBoxCall), "a Python function");
    StartedProject outcome = searchedFor(caller, [&] { return std::move(started); });
    // The box cannot outlive this call, so the project keeps the rows alone.
    Problem problem = *outcome.project.equations.front().problem;
    problem.blackBox.reset();
    outcome.project.equations.front().problem = std::make_shared<const Problem>(std::move(problem));
    return outcome;
}

StartedProject fitTable(const Table& table, const SettingWords& words) {
    StartedProject outcome;
    CallingThread().run([&](const std::stop_token& stop) {
        outcome = fitOnTable(table, settingsOf(words, FitCall), tableSource, stop).asProject();
    });
    return outcome;
}

}  // namespace

void bindCalls(nb::module_& module) {
    const auto progress = nb::arg("progress").none();
    module.def("search_table", searchTable, nb::arg(), nb::arg(), progress);
    module.def("search_log", searchLog, nb::arg(), nb::arg(), progress);
    module.def("search_function", searchFunction, nb::arg(), nb::arg(), nb::arg(), nb::arg(), progress);
    module.def("fit_table", fitTable);
}

}  // namespace blockfit::python
