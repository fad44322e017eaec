#include "core/laws/catalogue.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/parameters.h"
#include "core/laws/outline.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>
#include <set>

namespace blockfit {
namespace {

// clang-format off
constexpr char catalogueBytes[] = {
#include "catalogue_bytes.inc"
};
// clang-format on

Law withoutItsNames(const Law& law) {
    Law curve{.standing = law.standing, .absoluteInput = law.absoluteInput, .index = law.index};
    if (law.course == Law::Course::Turns) curve.course = law.course;
    std::vector<int> places(1 + law.parameters.size());
    for (const Node& node : law.formula.nodes()) {
        if (node.op != Op::Variable || node.variable == 0 || places[node.variable] != 0) continue;
        places[node.variable] = 1 + static_cast<int>(curve.parameters.size());
        curve.parameters.push_back({fmt::format("c{}", places[node.variable]), law.parameters[node.variable - 1].role});
    }
    curve.formula = law.formula.renumbered(places);
    return curve;
}

/// Values for a law's parameters in general position, once with each combination of the signs that shape its curve.
std::vector<std::vector<double>> signPatternsOf(const Law& law) {
    constexpr std::array distinctValues = {1.1, 1.3, 1.7, 1.9, 2.3, 2.9, 3.1, 3.7};
    std::vector<std::vector<double>> patterns{{distinctValues.begin(), distinctValues.end()}};
    for (std::size_t k = 0; k < law.parameters.size(); ++k) {
        if (law.parameters[k].isLinear() || !law.parameters[k].allows(-1)) continue;
        for (std::size_t i = patterns.size(); i-- > 0;) {
            std::vector<double> flipped = patterns[i];
            flipped[k] = -flipped[k];
            patterns.push_back(std::move(flipped));
        }
    }
    return patterns;
}

/// Whether a form says all that the law does. It cannot tie two numbers together, and its outline drops the 2 in
/// 1 - 2 exp(-x).
bool isWholeIn(const Form& shape, const Law& law) {
    const auto hasFreeScale = [](const Factor& factor) {
        return factor.isBracket() &&
               std::ranges::all_of(factor.argument, [](const Term& term) { return term.coefficient.free; });
    };
    bool hasSetNumber = false;
    forEachTerm(shape, [&](const Term& term) {
        hasSetNumber = hasSetNumber || (!term.coefficient.free && std::abs(term.coefficient.value) != 1 &&
                                        std::ranges::none_of(term.factors, hasFreeScale));
    });
    return !hasSetNumber && freeNumbersOf(shape) <= std::ssize(law.parameters);
}

}  // namespace

Catalogue::Catalogue(std::vector<Law> laws, std::size_t ownLaws) : m_laws(std::move(laws)), m_ownLaws(ownLaws) {
    for (Law& law : m_laws) {
        law.index = m_shapes.size();
        m_shapes.push_back(law.index);
        addCurve(law);
        addOutlines(law);
    }
}

void Catalogue::addCurve(const Law& law) {
    Law own = withoutItsNames(law);
    for (auto& [first, curve] : m_unnamed) {
        if (curve.formula != own.formula ||
            !std::ranges::equal(curve.parameters, own.parameters, {}, &LawParameter::role, &LawParameter::role))
            continue;
        curve.absoluteInput = curve.absoluteInput && own.absoluteInput;
        if (curve.course != own.course) curve.course = Law::Course::Any;
        m_curves.push_back(first);
        return joinShapes(first, law.index);
    }
    m_curves.push_back(law.index);
    m_unnamed.emplace(law.index, std::move(own));
}

void Catalogue::addOutlines(const Law& law) {
    std::set<std::uint64_t> seen;
    for (const std::vector<double>& values : signPatternsOf(law)) {
        for (const bool positive : {false, true}) {
            Form shape = toForm(law.at(values, Expression::variable(0)));
            normalize(shape, {positive});
            if (!isWholeIn(shape, law)) continue;
            if (law.standing == Law::Standing::Reparametrized) {
                if (const auto found = m_outlines.find(outlineOf(shape)); found != m_outlines.end())
                    m_shapes[law.index] = m_shapes[found->second];
                continue;
            }
            joinShapes(m_outlines.try_emplace(outlineOf(shape), law.index).first->second, law.index);
            if (const std::uint64_t signs = signedOutlineOf(shape); seen.insert(signs).second)
                m_signedOutlines.emplace(signs, law.index);
        }
    }
}

void Catalogue::joinShapes(std::size_t one, std::size_t other) {
    const auto [first, later] = std::minmax({m_shapes[one], m_shapes[other]});
    if (first != later) std::ranges::replace(m_shapes, later, first);
}

std::shared_ptr<const Catalogue> Catalogue::with(std::string_view ownLaws) {
    static const std::shared_ptr<const Catalogue> builtIn(
        new Catalogue(parseLaws({catalogueBytes, sizeof catalogueBytes}), 0));
    // Each view of a model asks again, with the same text.
    thread_local std::pair<std::string, std::shared_ptr<const Catalogue>> latest;
    if (latest.second && latest.first == ownLaws) return latest.second;
    std::vector<Law> laws = parseLaws(ownLaws);
    if (laws.empty()) return builtIn;
    const std::size_t own = laws.size();
    laws.insert(laws.end(), builtIn->m_laws.begin(), builtIn->m_laws.end());
    latest = {std::string(ownLaws), std::shared_ptr<const Catalogue>(new Catalogue(std::move(laws), own))};
    return latest.second;
}

std::vector<const Law*> Catalogue::peaks() const {
    std::vector<const Law*> found;
    for (const Law& law : m_laws)
        if (law.isPeak()) found.push_back(&law);
    return found;
}

std::vector<Law> Catalogue::trends() const {
    return {{"Constant",
             {},
             Law::Standing::Common,
             Expression::variable(1),
             {{"c", LawParameter::Role::Linear, "the mean"}}},
            called("Straight line"),
            called("Parabola"),
            called("Exponential relaxation"),
            called("Exponential growth on a baseline")};
}

const Law& Catalogue::called(std::string_view name) const {
    constexpr std::size_t mostListed = 8;
    const std::string wanted = lowerCased(trimmedText(name));
    const Law* partly = nullptr;
    std::vector<const Law*> beginning;
    std::vector<std::string> names;
    for (const Law& law : m_laws) {
        if (lowerCased(law.name) == wanted) return law;
        if (lowerCased(law.name).find(wanted) == std::string::npos) continue;
        partly = &law;
        if (lowerCased(law.name).starts_with(wanted)) beginning.push_back(&law);
        names.push_back("'" + law.name + "'");
    }
    if (names.size() == 1) return *partly;
    if (beginning.size() == 1) return *beginning.front();
    throw InputError(names.empty()
                         ? fmt::format("No law is called {}.", inQuotes(name))
                         : fmt::format("{} could mean {}.", inQuotes(name), shortListText(names, mostListed)));
}

std::optional<Law> Catalogue::lawWrittenAs(const Expression& formula) const {
    if (!hasNamedParameters(formula)) return std::nullopt;
    for (const Law& law : m_laws)
        if (law.isWrittenAs(formula)) return law;
    for (const auto& [first, curve] : m_unnamed)
        if (curve.isWrittenAs(formula)) return curve;
    const std::size_t numbers = parametersOf(formula).size();
    for (const Law* peak : peaks())
        for (std::size_t baseline = 0; baseline < std::min(baselinesOfPeaks, numbers); ++baseline)
            if ((numbers - baseline) % peak->parameters.size() == 0)
                if (Law sum = sumOfPeaks(*peak, (numbers - baseline) / peak->parameters.size(), baseline);
                    sum.isWrittenAs(formula))
                    return sum;
    const auto harmonics = static_cast<std::size_t>(std::ranges::count(formula.nodes(), Op::Sin, &Node::op));
    for (const Law& trend : harmonics > 0 ? trends() : std::vector<Law>())
        if (Law sum = cycleOn(trend, harmonics); sum.isWrittenAs(formula)) return sum;
    return std::nullopt;
}

std::optional<Catalogue::Match> Catalogue::matchOf(const Form& form) const {
    const auto found = m_outlines.find(outlineOf(form));
    if (found == m_outlines.end() || variablesOf(form).size() != 1) return std::nullopt;
    Match match{m_shapes[found->second]};
    for (auto [each, end] = m_signedOutlines.equal_range(signedOutlineOf(form)); each != end; ++each)
        match.laws.push_back(&m_laws[each->second]);
    return match;
}

}  // namespace blockfit
