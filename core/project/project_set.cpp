#include "core/project/project_set.h"

#include "core/base/budget.h"
#include "core/base/code_points.h"
#include "core/base/parallel.h"
#include "core/base/phrases.h"
#include "core/workbench/dynamics.h"

#include <algorithm>
#include <fmt/format.h>
#include <mutex>

namespace blockfit {
namespace {

/// Deals out one time limit to searches that run a few at once. What one leaves goes to the later ones, and they give
/// up as much as the earlier ones overran, since a search cannot end in no time.
class TimeShares {
public:
    TimeShares(double seconds, int searches, int atOnce) : m_budget(seconds), m_waiting(searches), m_atOnce(atOnce) {}

    /// Calls `search` with its seconds. Any thread may call.
    void spend(const std::function<void(double)>& search) {
        constexpr double least = 1e-6;
        std::unique_lock lock(m_mutex);
        const int turns = (m_waiting-- + m_atOnce - 1) / m_atOnce;
        const double seconds = std::max(m_budget.secondsLeft() / turns - m_overrun / std::max(m_ended, 1), least);
        lock.unlock();
        const Budget own(seconds);
        search(seconds);
        lock.lock();
        m_overrun += std::max(-own.secondsLeft(), 0.0);
        ++m_ended;
    }

private:
    std::mutex m_mutex;
    Budget m_budget;
    int m_waiting;
    int m_atOnce;
    int m_ended = 0;
    double m_overrun = 0;
};

}  // namespace

Equations ProjectSet::equations() const {
    Equations all;
    for (const Project& member : members) all.push_back(member.model().expression);
    return all;
}

const SystemReport* ProjectSet::report() const {
    const bool current = dynamics && dynamics->report && std::ranges::all_of(members, &Project::hasModel) &&
                         dynamics->report->equations == equations();
    return current ? &*dynamics->report : nullptr;
}

const Variable& ProjectSet::subjectOf(std::size_t member) const {
    return dynamics ? dynamics->series->inputs[member] : members[member].problem->target;
}

std::size_t ProjectSet::memberNamed(std::string_view name) const {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < members.size(); ++i) {
        if (subjectOf(i).name == name || subjectOf(i).symbol == name) return i;
        names.push_back(inQuotes(subjectOf(i).name));
    }
    throw InputError(fmt::format("The project has no model of {}, only of {}.", inQuotes(name), listText(names)));
}

StartedSet startTargets(const Table& table, std::span<const std::string> targets, const ColumnChoices& columns,
                        const std::string& source, const SearchOptions& options) {
    if (targets.empty()) throw InputError("Choose at least one target.");
    if (targets.size() > 1 && !columns.errorBars.empty())
        throw InputError(
            "One column cannot hold the error bars of several targets. Name each target's own like y_err.");
    const auto indicesOf = [&](std::span<const std::string> names) {
        std::vector<int> indices;
        for (const std::string& name : names) indices.push_back(table.findColumn(name));
        return indices;
    };
    const std::vector<int> targetColumns = indicesOf(targets);
    const std::vector<int> inputColumns = indicesOf(columns.inputs);
    StartedSet started;
    for (std::size_t t = 0; t < targets.size(); ++t) {
        if (std::ranges::count(targetColumns, targetColumns[t]) > 1)
            throw InputError(fmt::format("The target {} is named twice.", inQuotes(targets[t])));
        ColumnChoices own = columns;
        own.target = targets[t];
        own.inputs.clear();
        for (std::size_t i = 0; i < inputColumns.size(); ++i)
            if (inputColumns[i] != targetColumns[t]) own.inputs.push_back(columns.inputs[i]);
        for (std::size_t other = 0; other < targets.size(); ++other)
            if (other != t && std::ranges::count(inputColumns, targetColumns[other]) == 0)
                own.ignored.push_back(table.columns[targetColumns[other]].name);
        TableProblem made = makeProblem(table, selectColumns(table, own));
        for (std::string& note : made.notes)
            if (std::ranges::count(started.notes, note) == 0) started.notes.push_back(std::move(note));
        started.set.members.push_back(
            startProject(std::make_shared<const Problem>(std::move(made.problem)), source, options));
    }
    return started;
}

ProjectSet searched(ProjectSet set, const std::stop_token& stop, const SetProgressHandler& onProgress) {
    if (set.dynamics) return searchedSystem(std::move(set), stop, onProgress);
    const SearchOptions shared = set.members.front().options;
    const int threads = usableThreads(shared.threads);
    const int count = static_cast<int>(set.members.size());
    const int atOnce = std::min(threads, count);
    TimeShares shares(shared.seconds, count, atOnce);
    std::mutex reporting;
    withThreads(atOnce, [&] {
        parallelFor(set.members.size(), [&](std::size_t i) {
            Project& member = set.members[i];
            const SearchOptions own = member.options;
            member.options.threads = threads / atOnce;
            const ProgressHandler report = [&](const Progress& progress) {
                const std::scoped_lock lock(reporting);
                onProgress(i, progress);
            };
            shares.spend([&](double seconds) {
                member.options.seconds = seconds;
                member = searched(std::move(member), stop, onProgress ? report : ProgressHandler());
            });
            member.options = own;
        });
    });
    return set;
}

}  // namespace blockfit
