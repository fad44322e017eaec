#include "core/workbench/project_set.h"
#include "core/workbench/store/keywords.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

// The index of a file of several projects. A system's log is stored as one more project, after its states'.

namespace blockfit {
namespace {

using IndexJson = nlohmann::ordered_json;
constexpr int indexFormat = 1;

IndexJson storedErrors(const Errors& errors) {
    return {
        {"rows", errors.rows}, {"rmse", errors.rmse}, {"max_error", errors.maxError}, {"relative", errors.relative}};
}

Errors restoredErrors(const IndexJson& json) {
    const auto size = [&](const char* key) {
        return json.at(key).is_null() ? std::numeric_limits<double>::infinity() : json.at(key).get<double>();
    };
    return {json.at("rows"), size("rmse"), size("max_error"), size("relative"),
            1 - size("relative") * size("relative")};
}

template <typename Enum>
Enum restoredWord(const IndexJson& json, std::span<const std::string_view> words) {
    const auto found = std::ranges::find(words, json.get<std::string>());
    if (found == words.end()) throw InputError("it has a word that this BlockFit does not know");
    return static_cast<Enum>(found - words.begin());
}

IndexJson storedReport(const SystemReport& report) {
    IndexJson states = IndexJson::array();
    for (const StateReport& state : report.states)
        states.push_back({{"absolute", state.noise.absolute},
                          {"relative", state.noise.relative},
                          {"drift", state.noise.drift},
                          {"finding", findingWords[static_cast<std::size_t>(state.finding)]},
                          {"next_row", storedErrors(state.nextRow)},
                          {"simulated", storedErrors(state.simulated)},
                          {"forecast", storedErrors(state.forecast.errors)},
                          {"basis", errorBasisWords[static_cast<std::size_t>(state.forecast.basis)]}});
    return {{"finding", findingWords[static_cast<std::size_t>(report.finding)]},
            {"rows", report.rows},
            {"starts", report.starts},
            {"ends", report.ends},
            {"states", std::move(states)}};
}

SystemReport restoredReport(const IndexJson& json, const ProjectSet& set, const Log& log) {
    SystemReport report{.equations = set.equations(),
                        .finding = restoredWord<Finding>(json.at("finding"), findingWords),
                        .rows = json.at("rows")};
    json.at("starts").get_to(report.starts);
    json.at("ends").get_to(report.ends);
    for (const IndexJson& state : json.at("states"))
        report.states.push_back(
            {{state.at("absolute"), state.at("relative"), state.at("drift")},
             restoredWord<Finding>(state.at("finding"), findingWords),
             restoredErrors(state.at("next_row")),
             restoredErrors(state.at("simulated")),
             {restoredWord<ErrorBasis>(state.at("basis"), errorBasisWords), restoredErrors(state.at("forecast"))}});
    const auto fitsRuns = [&](const std::vector<std::vector<double>>& states) {
        return states.size() == log.runs.size() &&
               std::ranges::all_of(states, [&](const auto& state) { return state.size() == log.dimensions(); });
    };
    if (report.states.size() != log.states() || !fitsRuns(report.starts) || !fitsRuns(report.ends))
        throw InputError("its report does not match its log");
    return report;
}

void restoreDynamics(const IndexJson& json, ProjectSet& set) {
    Dynamics dynamics{set.members.back().problem,
                      {json.at("states"), json.at("order"), json.at("runs"), json.at("uses_clock")}};
    set.members.pop_back();
    const LogRoles& roles = dynamics.roles;
    if (roles.states == 0 || roles.states != set.members.size() || roles.states > dynamics.log->inputs.size() ||
        (roles.hasRuns && dynamics.log->labels.empty()))
        throw InputError("its states do not match its log");
    const Log log(*dynamics.log, roles);
    for (const Project& member : set.members)
        if (member.problem->inputs.size() != log.variables())
            throw InputError("an equation's inputs do not match its log");
    // A member whose formula was edited in the file has lost its grounds, and the system's verdict goes with them.
    const bool edited = std::ranges::any_of(set.members, [](const Project& member) {
        return member.modelIsRecommended() && member.summary.grounds.empty();
    });
    if (!json.at("report").is_null() && !edited) dynamics.report = restoredReport(json.at("report"), set, log);
    set.dynamics = std::move(dynamics);
}

}  // namespace

void saveProjectSet(const ProjectSet& set, const std::filesystem::path& path) {
    if (!set.dynamics && set.members.size() == 1) return saveProject(set.members.front(), path);
    ProjectBundle bundle{.projects = set.members};
    IndexJson index{{"format", indexFormat}, {"members", set.members.size()}, {"dynamics", nullptr}};
    if (set.dynamics) {
        const auto& [log, roles, report] = *set.dynamics;
        index["dynamics"] = {{"states", roles.states},
                             {"order", roles.order},
                             {"runs", roles.hasRuns},
                             {"uses_clock", roles.usesClock},
                             {"report", set.report() != nullptr ? storedReport(*set.report()) : IndexJson()}};
        bundle.projects.push_back({.problem = log,
                                   .source = set.members.front().source,
                                   .split = std::make_shared<const RowSplit>(splitRows(log->samples.rows(), 0, 1))});
    }
    bundle.index = index.dump(1);
    saveBundle(bundle, path);
}

ProjectSet openProjectSet(const std::filesystem::path& path) {
    ProjectBundle bundle = openBundle(path);
    ProjectSet set{std::move(bundle.projects)};
    if (bundle.index.empty()) return set;
    std::string fault;
    try {
        const IndexJson index = IndexJson::parse(bundle.index);
        if (index.at("format") == indexFormat) {
            if (!index.at("dynamics").is_null()) restoreDynamics(index.at("dynamics"), set);
            if (index.at("members") != set.members.size()) throw InputError("one of its models is missing");
            return set;
        }
    } catch (const IndexJson::exception&) {
        fault = "its list of models is unreadable";
    } catch (const InputError& error) {
        fault = error.what();
    }
    throw InputError(fault.empty()
                         ? pathText(path) + " was saved by a newer BlockFit. Update BlockFit to open it."
                         : fmt::format("{} is damaged: {}{}", pathText(path), fault, fault.ends_with('.') ? "" : "."));
}

}  // namespace blockfit
