#include "core/score/dimensions.h"

#include "core/form/cost.h"
#include "core/form/shapes.h"
#include "core/problem/unit_system.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {

namespace {

bool isProductOfInputs(const Term& term) {
    return !term.isConstant() && std::ranges::all_of(term.factors, [](const Factor& factor) {
        return factor.isVariable() && !factor.power.free;
    });
}

/// Whether a normalized factor is one of usualCorrectionsBy() that is more than a plain sum. Under a root, the 1 may
/// have been multiplied through.
bool isUsualCorrection(const Factor& factor) {
    // The dimensions say nothing of what is done with an input that is a pure number already.
    if (variablesOf(factor.argument).size() < 2) return false;
    if (factor.op == Op::Cosh || factor.op == Op::Tanh)
        return factor.power.is(factor.op == Op::Cosh ? -1 : 1) && factor.argument.size() == 1 &&
               isProductOfInputs(factor.argument[0]);
    if (!factor.isBracket() || factor.argument.size() != 2 || factor.power.free) return false;
    const Term& first = factor.argument[0];
    const Term& second = factor.argument[1];
    const auto isSquare = [](const Term& term) {
        return (term.isConstant() || isProductOfInputs(term)) &&
               std::ranges::all_of(term.factors, [](const Factor& input) { return isInteger(input.power.value / 2); });
    };
    if (std::abs(factor.power.value) == 0.5) return isSquare(first) && isSquare(second);
    if (!first.isConstant() || std::abs(factor.power.value) != 1) return false;
    if (isProductOfInputs(second)) return factor.power.value < 0;
    const Factor& inner = second.factors.front();
    return second.factors.size() == 1 && inner.op == Op::Exp && inner.argument.size() == 1 &&
           isProductOfInputs(inner.argument[0]) &&
           std::abs(first.coefficient.value) == std::abs(second.coefficient.value);
}

}  // namespace

std::vector<Factor> usualCorrectionsBy(const Term& group) {
    std::vector<Factor> corrections;
    for (const Shape* shape : shapesFor(use::Correction))
        for (const double p : shape->exactValues())
            corrections.push_back(applied(shape->at({}, p), {group}).factors[0]);
    return corrections;
}

int usualCorrectionsIn(const Form& form) {
    int count = 0;
    forEachTerm(form, [&](const Term& term) {
        count += static_cast<int>(std::ranges::count_if(term.factors, isUsualCorrection));
    });
    return count;
}

double savedByDimensions(const Form& form) {
    constexpr double shareOfAPowerImplied = 0.7;
    constexpr double forAUsualCorrection = 1;
    double saved = 0;
    forEachTerm(form, [&](const Term& term) {
        const bool inAProduct = std::ranges::count_if(term.factors, &Factor::isVariable) > 1;
        for (const Factor& factor : term.factors) {
            if (factor.isVariable() && !factor.power.free && isInteger(2 * factor.power.value) && inAProduct)
                saved += shareOfAPowerImplied * powerCost(factor.power);
            if (!isUsualCorrection(factor)) continue;
            // All but its inputs.
            double structure = costOf(factor, 1) - forAUsualCorrection;
            forEachTerm(factor.argument, [&](const Term& inner) {
                structure -= coefficientCost(inner.coefficient);
                for (const Factor& input : inner.factors) structure -= input.isVariable() ? costOf(input, 1) : 0;
            });
            saved += std::max(0.0, structure);
        }
    });
    return saved;
}

int rankOf(std::vector<std::vector<double>> vectors) {
    constexpr double slight = 1e-9;
    int rank = 0;
    for (auto row = vectors.begin(); row != vectors.end(); ++row) {
        const auto pivot =
            std::ranges::find_if(*row, [](double value) { return std::abs(value) > slight; }) - row->begin();
        if (pivot == std::ssize(*row)) continue;
        ++rank;
        for (auto other = row + 1; other != vectors.end(); ++other) {
            const double times = (*other)[pivot] / (*row)[pivot];
            for (std::size_t i = 0; i < row->size(); ++i) (*other)[i] -= times * (*row)[i];
        }
    }
    return rank;
}

Dimensions::Dimensions(const Problem& problem) {
    std::map<std::string, Dimension> read;
    std::vector<std::vector<double>> rows;
    for (const Variable& input : problem.inputs) {
        if (!read.contains(input.unit)) read[input.unit] = dimensionOf(input.unit).value_or(Dimension());
        if (toAbsoluteScale(input).changes()) m_unconverted.insert(static_cast<int>(m_inputs.size()));
        const Dimension& dimension = m_inputs.emplace_back(read[input.unit]);
        if (!dimension.isNone()) rows.emplace_back(dimension.powers.begin(), dimension.powers.end());
    }
    const std::optional<Dimension> target = dimensionOf(problem.target.unit);
    m_target = target.value_or(Dimension());
    m_rank = rankOf(rows);
    const bool canCancel = std::ssize(rows) > m_rank;
    rows.emplace_back(m_target.powers.begin(), m_target.powers.end());
    m_constrain = m_rank > 0 && rankOf(rows) == m_rank && (canCancel || !m_target.isNone()) &&
                  (target || problem.target.unit.empty());
}

/// Without a dimension that is wanted, a sum takes the one that most of its terms have.
Dimension Dimensions::ofSum(const Form& sum, const Dimension* wanted, DimensionalConstants& constants) const {
    const Dimension pure;
    std::vector<Dimension> terms;
    for (const Term& term : sum) {
        Dimension& product = terms.emplace_back();
        for (const Factor& factor : term.factors) {
            const bool keeps = factor.isBracket() || factor.op == Op::Abs || factor.op == Op::Step;
            const Dimension base = factor.isVariable() ? m_inputs[factor.variable]
                                                       : ofSum(factor.argument, keeps ? nullptr : &pure, constants);
            if (factor.op != Op::Step) product = product + base * factor.power.value;
        }
    }
    const auto agreeing = [&](const Dimension& one) {
        return std::ranges::count_if(terms, [&](const Dimension& other) { return one.isSameAs(other); });
    };
    // A constant term comes first, and is the likeliest to take the dimension of the rest.
    std::ranges::reverse(terms);
    const Dimension result = wanted != nullptr ? *wanted : terms.empty() ? pure : std::ranges::max(terms, {}, agreeing);
    const auto isFitted = [](const Term& term) { return term.coefficient.free; };
    const auto pivot = std::find_if_not(sum.rbegin(), sum.rend(), isFitted);
    const Dimension ofEach = wanted == nullptr && pivot != sum.rend() ? terms[pivot - sum.rbegin()] : result;
    for (std::size_t i = 0; i < terms.size(); ++i) {
        const Term& term = sum[sum.size() - 1 - i];
        if (isFitted(term) && !terms[i].isSameAs(ofEach))
            constants.fitted[term.coefficient.value] = ofEach + terms[i] * -1;
        if (terms[i].isSameAs(result)) continue;
        ++constants.all;
        // In a bracket that sets its own dimension, any one of the coefficients can carry the difference.
        constants.round += (wanted != nullptr ? isFitted(term) : std::ranges::any_of(sum, isFitted)) ? 0 : 1;
    }
    return result;
}

DimensionalConstants Dimensions::dimensionalConstantsOf(const Form& form) const {
    DimensionalConstants constants;
    (void)ofSum(form, &m_target, constants);
    return constants;
}

}  // namespace blockfit
