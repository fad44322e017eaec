#include "core/problem/known_values.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/formula/parse.h"
#include "core/notation/print.h"
#include "core/problem/typed_expression.h"
#include "core/problem/variable_names.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <map>
#include <numbers>

namespace blockfit {
namespace {

using Places = std::map<int, double>;

constexpr int farthest = 101;  ///< Halvings: more than any approach takes.

double placeNamed(std::string_view text, bool mayBeInfinite) {
    text = trimmedText(text);
    const bool negative = text.starts_with('-');
    const std::string_view word = text.substr(negative || text.starts_with('+') ? 1 : 0);
    if (word != "inf" && word != "infinity" && word != "∞") return parseBound(text);
    if (!mayBeInfinite) throw InputError("A value is at a finite place. For infinity, give a limit.");
    return negative ? -HUGE_VAL : HUGE_VAL;
}

Places placesIn(std::string_view text, const Problem& problem, bool ofLimit) {
    Places places;
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
        end = std::min(text.find(',', start), text.size());
        const std::string_view piece = text.substr(start, end - start);
        const std::size_t arrow = piece.rfind("->");
        const std::size_t sign = arrow == std::string_view::npos ? piece.rfind('=') : arrow;
        if (sign == std::string_view::npos) throw InputError("Write INPUT=PLACE before the colon, as in x=0.");
        const int input = problem.inputCalled(trimmedText(piece.substr(0, sign)));
        if (input == problem.groupInput()) throw InputError("The column of groups has no places.");
        if (!places.emplace(input, placeNamed(piece.substr(sign + (sign == arrow ? 2 : 1)), ofLimit)).second)
            throw InputError(inQuotes(problem.inputs[input].name) + " has two places.");
    }
    return places;
}

/// Towards 0 or infinity, far enough for a power of 1/5 to die away. Elsewhere, as near as leaves the distance itself
/// some digits. In any case by at most so many halvings.
double approach(double place, const Variable& input, bool nearer, int mostHalvings) {
    const double size = std::max({std::abs(input.min), std::abs(input.max), std::numeric_limits<double>::min()});
    const int manyHalvings = std::min(nearer ? 100 : 80, nearer ? mostHalvings : mostHalvings - 1);
    const int fewHalvings = std::min(nearer ? 36 : 32, manyHalvings);
    if (std::isinf(place)) return std::copysign(std::ldexp(size, manyHalvings), place);
    const double side = place >= input.max ? -1 : 1;
    return place + side * (place == 0 ? std::ldexp(size, -manyHalvings) : std::ldexp(std::abs(place), -fewHalvings));
}

Columns pointsAt(const Places& places, const Problem& problem, bool ofLimit, int mostHalvings = farthest) {
    constexpr std::size_t acrossOthers = 5;
    const std::optional<int> group = problem.groupInput();
    const std::size_t count = places.size() == problem.inputs.size()
                                  ? (ofLimit ? 2 : 1)
                                  : std::max(acrossOthers, group ? problem.inputs[*group].groups.size() : 0);
    Columns points(problem.inputs.size());
    for (int i = 0; i < std::ssize(points); ++i) {
        const Variable& input = problem.inputs[i];
        const auto place = places.find(i);
        for (std::size_t point = 0; point < count; ++point) {
            // Steps of an irrational share, another for each input, spread the points evenly and off any diagonal.
            const double share =
                std::fmod(static_cast<double>(point + 1) * std::pow(std::numbers::phi, 1.0 / (i + 1)), 1);
            if (place != places.end())
                points[i].push_back(ofLimit ? approach(place->second, input, point % 2 == 1, mostHalvings)
                                            : place->second);
            else if (i == group)
                points[i].push_back(static_cast<double>(point % input.groups.size()));
            else
                points[i].push_back(std::lerp(input.min, input.max, share));
        }
    }
    return points;
}

/// An asymptote such as exp(-x) underflows long before the usual points, where any formula would then match it.
Columns pointsThatShow(const Expression& asymptote, const Places& places, const Problem& problem) {
    constexpr double roomToSpare = 1e30;  // for the parts of a formula
    const auto shows = [](double value) {
        return std::isnormal(value * roomToSpare) && std::isnormal(value / roomToSpare);
    };
    for (int halvings = farthest; halvings > 1 && !asymptote.variables().empty(); --halvings)
        if (Columns points = pointsAt(places, problem, true, halvings);
            std::ranges::all_of(evaluate(asymptote, points, points.front().size()), shows))
            return points;
    return pointsAt(places, problem, true);
}

KnownValue knownValueIn(std::string_view text, const Problem& problem, bool ofLimit) {
    constexpr double closenessOfAValue = 1e-6;
    constexpr double closenessOfALimit = 1e-4;
    const std::size_t colon = text.rfind(':');
    if (colon == std::string_view::npos)
        throw InputError(ofLimit ? "Write INPUT=PLACE: FORMULA, as in Re=0: 24/Re or t=inf: 1."
                                 : "Write INPUT=PLACE: VALUE, as in x=0: 1.");
    const Places places = placesIn(text.substr(0, colon), problem, ofLimit);
    const std::string_view typed = trimmedText(text.substr(colon + 1));
    const std::vector<std::string> symbols = problem.symbols();
    const std::vector<std::string> names = inputNames(problem);
    KnownValue known{.formula = parseExpression(typed, {symbols, names}),
                     .closeness = ofLimit ? closenessOfALimit : closenessOfAValue};
    known.points.inputs = ofLimit ? pointsThatShow(known.formula, places, problem) : pointsAt(places, problem, false);
    known.points.target = evaluate(known.formula, known.points.inputs, known.points.inputs.front().size());
    const double usualSize = std::max(std::abs(problem.target.min), std::abs(problem.target.max));
    for (const double value : known.points.target) {
        if (!std::isfinite(value)) throw InputError(inQuotes(typed) + " has no finite value there.");
        known.points.weights.push_back(1 / (std::isnormal(value) ? std::abs(value) : usualSize > 0 ? usualSize : 1));
    }
    std::vector<std::string> phrases;
    for (const auto& [input, place] : places)
        phrases.push_back(fmt::format("{} {} {}", inQuotes(problem.inputs[input].name), ofLimit ? "goes to" : "is",
                                      std::isfinite(place) ? numberText(place, 6)
                                      : place > 0          ? "infinity"
                                                           : "minus infinity"));
    known.phrase = ofLimit ? fmt::format("tends to {} as {}", typed, listText(phrases))
                           : fmt::format("is {} where {}", typed, listText(phrases));
    return known;
}

}  // namespace

bool KnownValue::isMetBy(const Expression& candidate) const {
    const std::vector<double> values = evaluate(candidate, points.inputs, points.rows());
    for (std::size_t point = 0; point < values.size(); ++point)
        if (!(std::abs(values[point] - points.target[point]) * points.weights[point] <= closeness)) return false;
    return true;
}

std::vector<KnownValue> knownValuesOf(const Problem& problem) {
    std::vector<KnownValue> all;
    for (const bool ofLimit : {false, true}) {
        for (const std::string& text : ofLimit ? problem.knowledge.limits : problem.knowledge.values) {
            try {
                all.push_back(knownValueIn(text, problem, ofLimit));
            } catch (const InputError& error) {
                throw InputError(
                    fmt::format("In the {} {}: {}", ofLimit ? "limit" : "value", inQuotes(text), error.what()));
            }
        }
    }
    return all;
}

}  // namespace blockfit
