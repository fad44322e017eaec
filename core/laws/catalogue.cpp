#include "core/laws/catalogue.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/base/random.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <array>
#include <bit>
#include <fmt/format.h>

namespace blockfit {
namespace {

// clang-format off
constexpr char catalogueBytes[] = {
#include "catalogue_bytes.inc"
};
// clang-format on

/// What is left of a shape without its signs, the order of its terms, and which number of a bracket sets its scale.
/// Only a function within an exponent keeps its sign, since that tells a peak or a plateau from an explosion.
std::uint64_t outlineOf(const Form& sum, bool isExponent = false) {
    std::uint64_t total = 0;
    for (const Term& term : sum) {
        const bool keepsSign = isExponent && !std::ranges::all_of(term.factors, &Factor::isVariable);
        std::uint64_t product = keepsSign && term.coefficient.value > 0 ? 2 : 1;
        for (const Factor& factor : term.factors)
            product += mixBits(
                mixBits(static_cast<std::uint64_t>(factor.op), outlineOf(factor.argument, factor.op == Op::Exp)),
                factor.power.free ? 0 : std::bit_cast<std::uint64_t>(factor.power.value));
        total += mixBits(product, 1);
    }
    return total;
}

}  // namespace

Catalogue::Catalogue(std::vector<Law> laws) : m_laws(std::move(laws)) {
    constexpr std::array distinctValues = {1.1, 1.3, 1.7, 1.9, 2.3, 2.9, 3.1, 3.7};
    for (const Law& law : m_laws) {
        for (const bool positive : {false, true}) {
            Form shape = toForm(law.at(distinctValues, Expression::variable(0)));
            normalize(shape, {positive});
            // A form cannot tie two numbers together, and with them apart it is no longer that law.
            if (law.standing == Law::Standing::Reparametrized || freeNumbersOf(shape) > std::ssize(law.parameters))
                continue;
            Law::Standing& standing = m_outlines.try_emplace(outlineOf(shape), law.standing).first->second;
            standing = std::min(standing, law.standing);
        }
    }
}

std::shared_ptr<const Catalogue> Catalogue::with(std::string_view ownLaws) {
    static const std::shared_ptr<const Catalogue> builtIn(
        new Catalogue(parseLaws({catalogueBytes, sizeof catalogueBytes})));
    std::vector<Law> laws = parseLaws(ownLaws);
    if (laws.empty()) return builtIn;
    laws.insert(laws.end(), builtIn->m_laws.begin(), builtIn->m_laws.end());
    return std::shared_ptr<const Catalogue>(new Catalogue(std::move(laws)));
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
    std::vector<std::string> names;
    for (const Law& law : m_laws) {
        if (lowerCased(law.name) == wanted) return law;
        if (lowerCased(law.name).find(wanted) == std::string::npos) continue;
        partly = &law;
        names.push_back("'" + law.name + "'");
    }
    if (names.size() == 1) return *partly;
    throw InputError(names.empty()
                         ? fmt::format("No law is called {}.", inQuotes(name))
                         : fmt::format("{} could mean {}.", inQuotes(name), shortListText(names, mostListed)));
}

std::optional<Law> Catalogue::lawWrittenAs(const Expression& formula) const {
    if (!hasNamedParameters(formula)) return std::nullopt;
    for (const Law& law : m_laws)
        if (law.isWrittenAs(formula)) return law;
    const std::size_t numbers = parametersOf(formula).size();
    for (const Law* peak : peaks())
        for (std::size_t baseline = 0; baseline < std::min<std::size_t>(3, numbers); ++baseline)
            if ((numbers - baseline) % peak->parameters.size() == 0)
                if (Law sum = sumOfPeaks(*peak, (numbers - baseline) / peak->parameters.size(), baseline);
                    sum.isWrittenAs(formula))
                    return sum;
    const auto harmonics = static_cast<std::size_t>(std::ranges::count(formula.nodes(), Op::Sin, &Node::op));
    for (const Law& trend : harmonics > 0 ? trends() : std::vector<Law>())
        if (Law sum = cycleOn(trend, harmonics); sum.isWrittenAs(formula)) return sum;
    return std::nullopt;
}

std::optional<Law::Standing> Catalogue::standingOf(const Form& shape) const {
    const auto found = variablesOf(shape).size() == 1 ? m_outlines.find(outlineOf(shape)) : m_outlines.end();
    return found == m_outlines.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace blockfit
