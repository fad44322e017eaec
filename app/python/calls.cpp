#include "core/workbench/calls.h"

#include "app/python/binding.h"
#include "app/python/calling_thread.h"
#include "core/view/progress_text.h"
#include "core/workbench/note_text.h"
#include "core/workbench/simulation.h"

#include <nanobind/stl/map.h>

#include <algorithm>

namespace blockfit::python {
namespace {

constexpr const char* tableSource = "Python";

/// A _function.Simulator, whose Python all runs on the calling thread.
class PythonSimulator : public Simulator {
public:
    PythonSimulator(nb::handle simulator, CallingThread& caller)
        : m_simulator(simulator),
          m_caller(caller), m_traits{.name = nb::cast<std::string>(simulator.attr("name")),
                                     .calling = nb::cast<bool>(simulator.attr("vectorized")) ? Calling::AllAtOnce
                                                                                             : Calling::OneByOne} {}

    [[nodiscard]] Traits traits() const override { return m_traits; }

    [[nodiscard]] Fingerprint fingerprint() const override {
        std::optional<Fingerprint> parts;
        m_caller.ask([&] { parts = nb::cast<Fingerprint>(m_simulator.attr("fingerprint")()); }, true);
        if (!parts) throw InputError("The search was stopped while the function was being looked at.");
        return *parts;
    }

    [[nodiscard]] std::vector<RunResult> run(std::span<const DesignPoint> points, double /*seconds*/,
                                             const std::stop_token& /*stop*/) const override {
        std::vector<RunResult> results(points.size());
        m_caller.ask([&] {
            nb::list columns;
            for (const std::vector<double>& column : columnsOf(points)) columns.append(toArray(column));
            try {
                std::ranges::transform(fromArray(m_simulator.attr("values_at")(columns)), results.begin(),
                                       RunResult::of);
            } catch (const nb::python_error& error) {
                for (RunResult& result : results)
                    result.message = std::string("it raised ") + nb::repr(error.value()).c_str();
                throw;
            }
        });
        return results;
    }

    void tell(const Note& note) const {
        const std::string text = textFor(note, FrontEnd::Python);
        m_caller.ask([&] { m_simulator.attr("tell")(text, note.kind != NoteKind::Restatement); });
    }

private:
    nb::handle m_simulator;
    CallingThread& m_caller;
    Traits m_traits;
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

StartedProject searchFunction(nb::handle function, const nb::dict& bounds, const SettingWords& words,
                              nb::handle onProgress) {
    std::vector<VariableRange> ranges;
    for (const auto [name, ends] : bounds)
        ranges.push_back({nb::cast<std::string>(name), nb::cast<double>(ends[0]), nb::cast<double>(ends[1])});
    const CallSettings asked = settingsOf(words, SimulatorCall);
    const Equation equation = startOnRuns(ranges, asked, "a Python function");
    CallingThread caller(onProgress);
    const PythonSimulator simulator(function, caller);
    RunsObserver observer;
    if (caller.showsProgress())
        observer = statusObserver(equation, [&](const std::string& text) { caller.show(text); });
    observer.onNote = [&](const Note& note) { simulator.tell(note); };
    StartedProject outcome;
    caller.run([&](const std::stop_token& stop) {
        outcome = searchedByRuns(equation, simulator, asked.runs, stop, observer);
    });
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
    module.def("search_function", searchFunction, nb::arg(), nb::arg(), nb::arg(), progress);
    module.def("fit_table", fitTable);
}

}  // namespace blockfit::python
