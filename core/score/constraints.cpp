#include "core/score/constraints.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/groups.h"
#include "core/notation/print.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <fmt/format.h>
#include <map>
#include <numeric>

namespace blockfit {
namespace {

using Box = std::vector<Span>;
using Claim = std::function<bool(const Enclosure&)>;

/// A span of many decades is halved in its logarithm.
double middleOf(Span span) {
    constexpr double wide = 8;
    return span.low > 0 && span.high > wide * span.low ? std::sqrt(span.low) * std::sqrt(span.high)
                                                       : std::midpoint(span.low, span.high);
}

/// Halves the box until the claim is sure on every part. It gives up at a point where the claim is false, or after a
/// fixed amount of work.
bool provedOn(const Box& ranges, const Expression& formula, int slopeBy, const Claim& claim,
              std::size_t mostBoxes = 1500) {
    const std::vector<int> used = formula.variables();
    std::vector<int> places(ranges.size());
    Box whole;
    for (const int input : used) {
        places[input] = static_cast<int>(whole.size());
        whole.push_back(ranges[input]);
    }
    const Expression compact = formula.renumbered(places);
    const int by = std::ranges::binary_search(used, slopeBy) ? places[slopeBy] : -1;
    const auto isSure = [&](const Box& box) {
        const Enclosure enclosure = enclose(compact, box, by);
        return enclosure.defined && claim(enclosure);
    };
    const auto looseness = [&](const Box& box) {
        const Enclosure enclosure = enclose(compact, box, by);
        const Span span = by < 0 ? enclosure.value : enclosure.slope;
        return enclosure.defined && std::isfinite(span.high - span.low) ? span.high - span.low
                                                                        : std::numeric_limits<double>::max() / 4;
    };
    std::deque<std::pair<Box, std::size_t>> open{{whole, 0}};
    for (std::size_t tried = 0; !open.empty(); ++tried, open.pop_front()) {
        const auto& [box, depth] = open.front();
        if (isSure(box)) continue;
        Box centre = box;
        for (Span& span : centre) span.low = span.high = middleOf(span);
        if (tried >= mostBoxes || !isSure(centre)) return false;
        // The cut that tightens the bounds most; where none tells, each input in turn.
        std::array<Box, 2> best;
        double tightest = std::numeric_limits<double>::infinity();
        for (std::size_t turn = 0; turn < box.size(); ++turn) {
            const std::size_t input = (depth + turn) % box.size();
            std::array halves{box, box};
            halves[0][input].high = halves[1][input].low = centre[input].low;
            if (const double width = box.size() == 1 ? 0 : looseness(halves[0]) + looseness(halves[1]);
                width < tightest) {
                tightest = width;
                best = std::move(halves);
            }
        }
        for (Box& half : best) open.emplace_back(std::move(half), depth + 1);
    }
    return true;
}

bool isFinite(const Enclosure& found) {
    return std::isfinite(found.value.low) && std::isfinite(found.value.high);
}

std::string rangePhrase(const ValueRange& range) {
    if (!std::isfinite(range.high)) return "at or above " + numberText(range.low);
    if (!std::isfinite(range.low)) return "at or below " + numberText(range.high);
    return fmt::format("between {} and {}", numberText(range.low), numberText(range.high));
}

bool keepsWithin(const Expression& formula, const ParameterRange& bound) {
    const auto inside = [&](double value) { return value >= bound.range.low && value <= bound.range.high; };
    return std::ranges::all_of(formula.nodes(), [&, name = ParameterName(bound.name)](const Node& node) {
        return node.name != name || (inside(node.value) && std::ranges::all_of(node.byGroup.all(), inside));
    });
}

}  // namespace

bool isProvedFinite(const Expression& formula, const std::vector<Span>& box) {
    constexpr std::size_t boxesForAnInput = 60;  // a search asks this of thousands of formulas
    const auto isFiniteInside = [](const Enclosure& found) { return found.finiteInside; };
    return provedOn(box, formula, -1, isFiniteInside, boxesForAnInput * formula.variables().size());
}

Constraints::Constraints(const Problem& problem)
    : m_parameters(problem.knowledge.parameters), m_known(knownValuesOf(problem)) {
    const Knowledge& known = problem.knowledge;
    for (const KnownValue& value : m_known)
        m_all.push_back({value.phrase, [value](const Expression& formula) { return value.isMetBy(formula); }});
    for (const std::string& name : known.required) {
        const int input = m_required.emplace_back(problem.inputCalled(name));
        m_all.push_back({"uses " + inQuotes(problem.inputs[input].name), [input](const Expression& formula) {
                             return std::ranges::binary_search(formula.variables(), input);
                         }});
    }
    if (const int largest = known.largestSize; largest > 0)
        m_all.push_back({fmt::format("has a size of at most {}", largest),
                         [largest](const Expression& formula) { return formula.size() <= largest; }});
    for (const ParameterRange& bound : m_parameters)
        m_all.push_back({fmt::format("keeps any {} {}", bound.name, rangePhrase(bound.range)),
                         [bound](const Expression& formula) { return keepsWithin(formula, bound); }});
    if (known.consistentUnits) {
        if (std::ranges::all_of(problem.inputs, &std::string::empty, &Variable::unit))
            throw InputError(
                "Consistent units are required, but no input has a unit. Write it after the name, as in 'v [m/s]'.");
        m_all.push_back(
            {"needs no constant with a dimension", [dimensions = Dimensions(problem)](const Expression& formula) {
                 Form form = toForm(formula);
                 normalize(form, Positivity(dimensions.inputs().size(), true));
                 return dimensions.dimensionalConstantsOf(form).all == 0;
             }});
    }
    addOverRanges(problem);
}

void Constraints::addOverRanges(const Problem& problem) {
    constexpr double rounding = 1e-10;
    const Knowledge& known = problem.knowledge;
    Box ranges;
    for (const Variable& input : problem.inputs) ranges.push_back({input.min, input.max});
    const auto add = [&](std::string phrase, int slopeBy, const Claim& claim) {
        m_all.push_back({std::move(phrase), [ranges, slopeBy, claim](const Expression& formula) {
                             const std::vector<Node> byGroup = groupParametersOf(formula);
                             for (std::size_t group = 0;
                                  group < (byGroup.empty() ? 1 : byGroup[0].byGroup.all().size()); ++group)
                                 if (!provedOn(ranges, inGroup(formula, group), slopeBy, claim)) return false;
                             return true;
                         }});
    };
    const double slack = rounding * (problem.target.max - problem.target.min);
    std::map<int, bool> rises;
    for (const bool rising : {true, false}) {
        for (const std::string& name : rising ? known.increasing : known.decreasing) {
            const int input = problem.inputCalled(name);
            const Variable& variable = problem.inputs[input];
            if (!variable.groups.empty())
                throw InputError(inQuotes(variable.name) + " names the groups, which have no order.");
            if (rises.try_emplace(input, rising).first->second != rising)
                throw InputError("A formula cannot both rise and fall with " + inQuotes(variable.name) + ".");
            add(fmt::format("never {} as {} grows", rising ? "falls" : "rises", inQuotes(variable.name)), input,
                [rising, least = -slack / (variable.max - variable.min)](const Enclosure& found) {
                    return isFinite(found) && (rising ? found.slope.low : -found.slope.high) >= least;
                });
        }
    }
    if (const ValueRange range = known.target; range != ValueRange())
        add("stays " + rangePhrase(range), -1, [range, slack](const Enclosure& found) {
            return found.value.low >= range.low - slack && found.value.high <= range.high + slack;
        });
    if (known.noPoles) add("is defined and has no pole", -1, isFinite);
}

std::vector<std::string> Constraints::all() const {
    std::vector<std::string> phrases;
    phrases.reserve(m_all.size());
    for (const Constraint& constraint : m_all) phrases.push_back(constraint.phrase);
    return phrases;
}

std::vector<std::string> Constraints::unmetBy(const Expression& formula) const {
    std::vector<std::string> phrases;
    for (const Constraint& constraint : m_all)
        if (!constraint.isMetBy(formula)) phrases.push_back(constraint.phrase);
    return phrases;
}

}  // namespace blockfit
