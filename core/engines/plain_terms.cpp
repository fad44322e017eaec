#include "core/engines/plain_terms.h"

#include "core/base/statistics.h"
#include "core/engines/rows/hit.h"
#include "core/engines/rows/tangent.h"
#include "core/form/cost.h"
#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

Form shiftedInput(int input, double origin) {
    return {constantTerm(freeAt(-origin)), plainVariable(input)};
}

Term stepTerm(int input, double place, double width) {
    return termOf(functionFactor(Op::Tanh, shiftedInput(input, place) * freeAt(1 / width)));
}

Term kinkTerm(int input, double place) {
    return termOf(functionFactor(Op::Abs, shiftedInput(input, place)));
}

Term peakTerm(int input, double place, double width) {
    return termOf(functionFactor(
        Op::Exp, {termOf(bracketFactor(shiftedInput(input, place), fixedAt(2)), freeAt(-1 / (width * width)))}));
}

Term exponentialTerm(int input, double rate) {
    return termOf(functionFactor(Op::Exp, {termOf(variableFactor(input), freeAt(rate))}));
}

/// The directions in which a term can move the fit. A kink comes with a line, so it can leave either side flat.
Columns directionsOf(const Term& term, const Rows& rows) {
    const std::vector<double> values = valuesOf({term}, rows);
    if (term.factors.front().op != Op::Abs) return {values};
    Columns hinges(2, valuesOf(term.factors.front().argument, rows));
    for (std::size_t row = 0; row < values.size(); ++row) {
        hinges[0][row] = values[row] + hinges[0][row];
        hinges[1][row] = values[row] - hinges[1][row];
    }
    return hinges;
}

std::vector<double> levelsOf(const Rows& rows, int input, std::size_t count) {
    std::vector<double> levels(rows.inputs->plain[input].data(), rows.inputs->plain[input].data() + count);
    std::ranges::sort(levels);
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    return levels;
}

/// The curves of one input, each with whether it is tried in products. Few levels show little of a curve.
std::vector<std::pair<Term, bool>> curvesOf(const Rows& rows, int input, std::size_t count) {
    const std::vector<double> levels = levelsOf(rows, input, count);
    const std::vector<double>& column = rows.inputs->plain[input];
    const auto power = [&](double exponent) { return termOf(variableFactor(input, fixedAt(exponent))); };
    if (levels.size() < 2) return {};
    std::vector<std::pair<Term, bool>> curves{{power(1), true}};
    if (levels.size() == 2) return curves;
    const double low = rows.inputs->ranges.low[input];
    const double span = rows.inputs->ranges.high[input] - low;
    curves.emplace_back(power(2), false);
    if (low >= 0) curves.emplace_back(power(0.5), true);
    if (low > 0) curves.emplace_back(termOf(functionFactor(Op::Log, {plainVariable(input)})), true);
    if (low > 0) curves.emplace_back(power(-1), true);
    if (levels.size() == 3) return curves;
    curves.emplace_back(power(3), false);
    if (low > 0)
        curves.emplace_back(
            termOf(functionFactor(Op::Log, {termOf(variableFactor(input), freeAt(1 / quantile(column, 0.5)))},
                                  fixedAt(2))),
            true);
    for (const double share : {0.25, 0.5}) {
        const double place = quantile(column, share);
        curves.emplace_back(termOf(bracketFactor(shiftedInput(input, quantile(column, 1 - share)), fixedAt(2))), false);
        if (place > low) curves.emplace_back(exponentialTerm(input, -1 / (place - low)), true);
        if (low == 0 && place > 0)
            curves.emplace_back(termOf(functionFactor(Op::Log, shiftedInput(input, -place / 2))), false);
    }
    curves.emplace_back(exponentialTerm(input, 5 / span), false);
    if (levels.size() < 6) return curves;
    for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
        constexpr double reach = 0.1;
        const double place = quantile(column, share);
        const double width = (quantile(column, share + reach) - quantile(column, share - reach)) / 2;
        if (width > 0) curves.emplace_back(stepTerm(input, place, std::min(width, span * reach)), share == 0.5);
        if (place > low) curves.emplace_back(kinkTerm(input, place), false);
    }
    return curves;
}

}  // namespace

PlainTerms::PlainTerms(const Rows& rows, std::size_t count, std::vector<int> inputs, FunctionSet functions)
    : m_count(count), m_inputs(std::move(inputs)), m_functions(functions) {
    for (const int input : m_inputs) {
        for (const auto& [term, multiplies] : curvesOf(rows, input, count))
            for (std::vector<double>& values : usesOnly({term}, functions) ? directionsOf(term, rows) : Columns())
                m_entries.push_back({term, input, multiplies, std::move(values)});
    }
}

/// Around the worst row, which is where rows that deviate together are.
std::vector<Term> PlainTerms::localTerms(int input, const double* residual, const Rows& rows) const {
    constexpr std::size_t fewestLevels = 20;
    const std::vector<double> levels = levelsOf(rows, input, m_count);
    if (levels.size() < fewestLevels) return {};
    const auto worst =
        std::max_element(residual, residual + m_count, [](double a, double b) { return std::abs(a) < std::abs(b); }) -
        residual;
    const auto centre = std::ranges::lower_bound(levels, rows.inputs->plain[input][worst]) - levels.begin();
    const auto levelAt = [&](std::ptrdiff_t place) {
        return levels[std::clamp<std::ptrdiff_t>(place, 0, std::ssize(levels) - 1)];
    };
    std::vector<Term> terms;
    for (std::ptrdiff_t reach = 2; 4 * reach < std::ssize(levels); reach += reach / 2 + 1) {
        const double width = (levelAt(centre + reach) - levelAt(centre - reach)) / 2;
        terms.push_back(peakTerm(input, levelAt(centre), width));
        for (const std::ptrdiff_t side : {-reach, std::ptrdiff_t{0}, reach}) {
            terms.push_back(kinkTerm(input, levelAt(centre + side)));
            terms.push_back(stepTerm(input, levelAt(centre + side), width / 4));
        }
    }
    std::erase_if(terms, [this](const Term& term) { return !usesOnly({term}, m_functions); });
    return terms;
}

std::vector<Form> PlainTerms::grown(const Form& form, const Rows& rows, Budget& budget) const {
    constexpr std::size_t singlesTried = 5;
    constexpr std::size_t productsTried = 3;
    constexpr std::size_t scansInAnEvaluation = 6;
    const Tangent tangent(form, rows, m_count);
    if (!tangent.usable()) return {};
    std::vector<double> direction(m_count);
    std::size_t scans = 0;
    const auto price = [&](const Term& term, const double* values, const double* weights, std::vector<Hit>& hits) {
        kernels().multiply(values, weights, direction.data(), m_count);
        const Gain gain = tangent.gainOf(direction.data());
        ++scans;
        if (!(gain.share > 0)) return;
        // The residual is often misfit, which any term gains on, so its rows count for less than noise would.
        constexpr double trustInRows = 0.5;
        Hit& hit = hits.emplace_back();
        hit.part = term;
        hit.part.coefficient = freeAt(gain.coefficient);
        hit.merit = trustInRows * static_cast<double>(rows.count()) * logGain(std::min(gain.share, 1 - 1e-9)) -
                    costOf(term, rows.variables());
    };

    std::vector<Hit> singles;
    for (const int input : m_inputs) {
        std::vector<Hit> hits;
        for (const Entry& entry : m_entries)
            if (entry.input == input) price(entry.term, entry.values.data(), rows.weights.data(), hits);
        keepBest(hits, m_inputs.size() > 2 ? 2 : singlesTried);
        std::ranges::move(hits, std::back_inserter(singles));
    }
    keepBest(singles, singlesTried);
    std::vector<Hit> local;
    for (const int input : m_inputs)
        for (const Term& term : localTerms(input, tangent.vector(0), rows))
            for (const std::vector<double>& values : directionsOf(term, rows))
                price(term, values.data(), rows.weights.data(), local);
    keepBest(local, m_inputs.size() > 2 ? 1 : productsTried);

    // A new factor multiplies an input, or a term of at most two factors.
    std::vector<Term> parents;
    parents.reserve(m_inputs.size());
    for (const int input : m_inputs) parents.push_back(termOf(variableFactor(input)));
    for (const Term& term : tangent.form())
        if (!term.isConstant() && term.factors.size() <= 2 &&
            std::ranges::none_of(parents, [&](const Term& other) { return sameFactors(term, other); }))
            parents.push_back(term);
    std::vector<Hit> products;
    for (Term& parent : parents) {
        if (budget.spent()) break;
        parent.coefficient = freeAt(1);
        std::vector<double> weights = valuesOf({parent}, rows);
        kernels().multiply(weights.data(), rows.weights.data(), weights.data(), m_count);
        const std::vector<int> used = variablesOf({parent});
        std::vector<Hit> hits;
        for (const Entry& entry : m_entries)
            if (entry.multiplies && !std::ranges::binary_search(used, entry.input))
                price(parent * entry.term, entry.values.data(), weights.data(), hits);
        keepBest(hits, 1);
        std::ranges::move(hits, std::back_inserter(products));
    }
    keepBest(products, productsTried);
    budget.charge(scans / scansInAnEvaluation);

    std::vector<Form> forms;
    for (const std::vector<Hit>* hits : {&singles, &local, &products})
        for (const Hit& hit : *hits) {
            Form& next = forms.emplace_back(tangent.form() + hit.part);
            if (const Factor& factor = hit.part.factors.back(); factor.op == Op::Abs)
                next.push_back(termOf(variableFactor(variablesOf(factor.argument).front()), freeAt(0)));
        }
    return forms;
}

}  // namespace blockfit
