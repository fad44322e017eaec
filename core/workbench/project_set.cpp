#include "core/workbench/project_set.h"

#include "core/base/code_points.h"
#include "core/base/parallel.h"
#include "core/base/phrases.h"
#include "core/workbench/dynamics.h"

#include <algorithm>
#include <fmt/format.h>
#include <mutex>
#include <thread>

namespace blockfit {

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
    return dynamics ? dynamics->log->inputs[member] : members[member].problem->target;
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
    const auto isAmong = [&](std::span<const std::string> names, const std::string& name) {
        return std::ranges::count(names, table.findColumn(name),
                                  [&](const std::string& each) { return table.findColumn(each); });
    };
    StartedSet started;
    for (const std::string& target : targets) {
        if (isAmong(targets, target) > 1)
            throw InputError(fmt::format("The target {} is named twice.", inQuotes(target)));
        ColumnChoices own = columns;
        own.target = target;
        std::erase_if(own.inputs, [&](const std::string& input) { return isAmong({&target, 1}, input) > 0; });
        for (const std::string& other : targets)
            if (other != target && isAmong(own.inputs, other) == 0) own.ignored.push_back(other);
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
    const int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
    const int threads = shared.threads > 0 ? std::min(shared.threads, cores) : cores;
    const int count = static_cast<int>(set.members.size());
    const int atOnce = std::min(threads, count);
    const int turns = (count + atOnce - 1) / atOnce;
    std::mutex reporting;
    withThreads(atOnce, [&] {
        parallelFor(set.members.size(), [&](std::size_t i) {
            Project& member = set.members[i];
            const SearchOptions own = member.options;
            member.options.threads = threads / atOnce;
            member.options.seconds = shared.seconds / turns;
            const ProgressHandler report = [&](const Progress& progress) {
                const std::scoped_lock lock(reporting);
                onProgress(i, progress);
            };
            member = searched(std::move(member), stop, onProgress ? report : ProgressHandler());
            member.options = own;
        });
    });
    return set;
}

}  // namespace blockfit
