#include "core/workbench/merge.h"

#include "core/base/code_points.h"
#include "core/formula/parameters.h"
#include "core/project/project_file.h"
#include "core/score/gate.h"
#include "core/search/discover.h"
#include "core/view/wording.h"
#include "core/workbench/workbench.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

namespace blockfit {
namespace {

/// Searches of a typed expression each draw their own rows.
bool sameProblem(const Equation& first, const Equation& second) {
    const Problem& a = *first.problem;
    const Problem& b = *second.problem;
    // A project of format 1 has no units.
    const auto inputOf = [](const Variable& input) {
        return std::tie(input.name, input.symbol, input.min, input.max, input.groups);
    };
    if (first.formula != second.formula || !std::ranges::equal(a.inputs, b.inputs, {}, inputOf, inputOf) ||
        a.target.name != b.target.name)
        return false;
    return !first.formula.empty() || (a.samples.inputs == b.samples.inputs && a.samples.target == b.samples.target &&
                                      a.samples.weights == b.samples.weights);
}

void narrow(ValueRange& range, const ValueRange& other, std::string_view what) {
    range = {std::max(range.low, other.low), std::min(range.high, other.high)};
    if (range.low > range.high) throw InputError(fmt::format("Their ranges of {} do not overlap.", what));
}

/// What shapes every formula of a search, and so cannot be imposed afterwards on those of another.
Knowledge premisesOf(Knowledge known) {
    known.increasing = known.decreasing = known.required = known.guesses = {};
    known.target = {};
    known.noPoles = known.consistentUnits = false;
    known.largestSize = 0;
    known.parameters.clear();
    known.errors = ErrorKind::Guess;
    known.ownLaws.clear();
    std::ranges::sort(known.shared);
    std::ranges::sort(known.byGroup);
    std::ranges::sort(known.random);
    std::erase(known.partial, ' ');
    return known;
}

/// All that either knows. Throws InputError if they conflict.
Knowledge combined(Knowledge known, const Knowledge& other) {
    if (premisesOf(known) != premisesOf(other))
        throw InputError("They assume different models, such as another partial formula or other shared parameters.");
    if (known.errors == ErrorKind::Guess) known.errors = other.errors;
    if (other.errors != ErrorKind::Guess && other.errors != known.errors)
        throw InputError("They assume different kinds of errors.");
    for (const auto list : {&Knowledge::increasing, &Knowledge::decreasing, &Knowledge::required, &Knowledge::guesses})
        for (const std::string& each : other.*list)
            if (std::ranges::count(known.*list, each) == 0) (known.*list).push_back(each);
    narrow(known.target, other.target, "the target");
    for (const ParameterRange& bound : other.parameters) {
        const auto same = std::ranges::find(known.parameters, bound.name, &ParameterRange::name);
        if (same == known.parameters.end())
            known.parameters.push_back(bound);
        else
            narrow(same->range, bound.range, inQuotes(bound.name));
    }
    known.noPoles = known.noPoles || other.noPoles;
    known.consistentUnits = known.consistentUnits || other.consistentUnits;
    if (other.largestSize > 0 && (known.largestSize == 0 || other.largestSize < known.largestSize))
        known.largestSize = other.largestSize;
    if (known.ownLaws.find(other.ownLaws) == std::string::npos) known.ownLaws += other.ownLaws;
    return known;
}

/// The first search takes on what each other one knows. They all share its rows, so that memory does not grow with
/// their number.
std::vector<Equation> openSearches(std::span<const std::filesystem::path> paths, std::vector<std::string>& losses) {
    std::vector<Equation> searches;
    std::string firstName;
    for (const std::filesystem::path& path : paths) {
        try {
            Equation equation = openEquation(path);
            if (!equation.hasModel()) throw InputError(pathText(path) + " has no model.");
            searches.push_back(std::move(equation));
        } catch (const InputError& error) {
            losses.push_back(fmt::format("{} It is left out.", error.what()));
            continue;
        }
        if (searches.size() == 1) firstName = pathText(path);
        if (!sameProblem(searches.front(), searches.back()))
            throw InputError(fmt::format("{} and {} cannot be merged: their rows, inputs or targets differ.", firstName,
                                         pathText(path)));
        std::shared_ptr<const Problem>& problem = searches.front().problem;
        try {
            if (const Knowledge& own = searches.back().problem->knowledge; own != problem->knowledge)
                problem = std::make_shared<const Problem>(withKnowledge(*problem, combined(problem->knowledge, own)));
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{} cannot be merged with the projects before it. {}", pathText(path), error.what()));
        }
        for (Equation& search : searches) search.problem = problem;
    }
    return searches;
}

/// Gives the ranking the evidence of the search that found its best model, and the work of all the searches.
void creditSearches(Summary& ranking, const std::vector<Equation>& searches) {
    const auto foundBest = [&](const Equation& search) {
        return std::ranges::any_of(search.summary.front, [&](const Model& model) {
            return sameShape(model.expression, ranking.best().expression);
        });
    };
    const auto finder = std::ranges::find_if(searches, foundBest);
    ranking.evidence = (finder == searches.end() ? searches.front() : *finder).summary.evidence;
    if (finder != searches.end()) ranking.factors = finder->summary.factors;
    // The searches may have seen the rows that are now held out, so each model keeps what its own search measured.
    ranking.forEachModel([&](Model& model) {
        if (model.expected.basis == ErrorBasis::HeldOut) model.expected = {};
        for (auto search = searches.rbegin(); search != searches.rend(); ++search)
            for (const Model& found : search->summary.front)
                if (sameShape(found.expression, model.expression) &&
                    (found.expected.basis == ErrorBasis::HeldOut || found.expected.basis == ErrorBasis::Folds))
                    model.expected = found.expected;
    });
    for (const Equation& search : searches) {
        ranking.evaluations += search.summary.evaluations;
        ranking.seconds.detect += search.summary.seconds.detect;
        ranking.seconds.model += search.summary.seconds.model;
        ranking.seconds.assemble += search.summary.seconds.assemble;
        ranking.seconds.total += search.summary.seconds.total;
    }
}

std::vector<std::string> mergerNotes(const std::vector<Equation>& searches, std::size_t asked) {
    std::vector<std::string> notes{fmt::format("Merged {} of {}.", searches.size(), countText(asked, "project"))};
    const auto stopped = std::ranges::count(searches, StopReason::Stopped,
                                            [](const Equation& search) { return search.summary.stopReason; });
    if (stopped > 0) notes.push_back(fmt::format("{} of them had been stopped early.", stopped));
    return notes;
}

}  // namespace

Merger mergeProjects(std::span<const std::filesystem::path> paths) {
    Merger merger;
    const std::vector<Equation> searches = openSearches(paths, merger.losses);
    if (searches.empty()) throw InputError(fmt::format("No project is usable.\n{}", fmt::join(merger.losses, "\n")));

    const Equation& first = searches.front();
    Equation& merged = merger.equation = {first.problem, first.source, first.formula, first.options};
    merged.split = first.split;
    std::vector<Model> models;
    const auto keep = [&](const Model& own) {
        Model measured = remeasured(own, own.expression, merged.problem->samples, *merged.split);
        if (std::ranges::count(merged.ownModels, measured) == 0) merged.ownModels.push_back(std::move(measured));
    };
    for (const Equation& search : searches) {
        models.insert(models.end(), search.summary.front.begin(), search.summary.front.end());
        if (search.draft) models.push_back(search.draft->model);
        std::ranges::for_each(search.ownModels, keep);
    }
    for (const Model& model : models) {
        const std::string refusal = Gate::refusalOf(model.expression);
        if (refusal.empty()) continue;
        keep(model);
        merger.losses.push_back(refusal + " One is kept among your own models instead.");
    }
    for (const Equation& search : searches)
        std::ranges::copy(search.summary.modelsOffTheFront(), std::back_inserter(models));
    merged.summary = rankModels(*merged.problem, *merged.split, merged.options, models);
    creditSearches(merged.summary, searches);
    for (std::string& note : mergerNotes(searches, paths.size())) merged.summary.notes.push_back(std::move(note));
    return merger;
}

}  // namespace blockfit
