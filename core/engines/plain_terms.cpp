#include "core/engines/plain_terms.h"

#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/tangent.h"
#include "core/engines/templates.h"
#include "core/form/cost.h"
#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

std::vector<Term> termsFor(unsigned how, const ShapeArgument& u, const Rows& rows, FunctionSet functions) {
    std::vector<Term> terms;
    for (Template& shape : templatesFor(how, u, functions, rows.positive()))
        std::ranges::move(shape.variants, std::back_inserter(terms));
    return terms;
}

/// The regressors of a term. A kink comes with a line, so it has two: the hinge functions of either side.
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

}  // namespace

PlainTerms::PlainTerms(const Rows& rows, std::size_t count, std::vector<int> inputs, FunctionSet functions)
    : m_count(count), m_inputs(std::move(inputs)), m_functions(functions) {
    for (const int input : m_inputs) {
        ShapeArgument u = argumentOfInput(rows, input);
        u.levels = levelsOf(rows, input, count).size();
        if (u.levels < 2) continue;
        for (const unsigned how : {use::Interaction, use::Curve})
            for (const Term& term : termsFor(how, u, rows, functions))
                for (std::vector<double>& values : directionsOf(term, rows))
                    m_entries.push_back({term, input, how == use::Interaction, std::move(values)});
    }
}

/// Peaks, steps and kinks of several widths, centred on the largest residual.
std::vector<Term> PlainTerms::localTerms(int input, const double* residual, const Rows& rows) const {
    constexpr std::size_t fewestLevels = 20;
    const std::vector<double> levels = levelsOf(rows, input, m_count);
    if (levels.size() < fewestLevels) return {};
    const auto worst =
        std::max_element(residual, residual + m_count, [](double a, double b) { return std::abs(a) < std::abs(b); }) -
        residual;
    const auto centre = std::ranges::lower_bound(levels, rows.inputs->plain[input][worst]) - levels.begin();
    std::vector<Term> terms;
    for (std::ptrdiff_t reach = 2; 4 * reach < std::ssize(levels); reach += reach / 2 + 1) {
        std::vector<double> stretch;
        for (std::ptrdiff_t place = centre - reach; place <= centre + reach; ++place)
            stretch.push_back(levels[std::clamp<std::ptrdiff_t>(place, 0, std::ssize(levels) - 1)]);
        const ShapeArgument u({plainVariable(input)}, std::move(stretch));
        std::ranges::move(termsFor(use::Local, u, rows, m_functions), std::back_inserter(terms));
    }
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
    const auto score = [&](const Term& term, const double* values, const double* weights,
                           std::vector<ScoredTerm>& shortlist) {
        kernels().multiply(values, weights, direction.data(), m_count);
        const Gain gain = tangent.gainOf(direction.data());
        ++scans;
        if (!(gain.share > 0)) return;
        // Residuals of misfit are correlated, so the effective sample size is smaller than the rows' count.
        constexpr double effectiveShare = 0.5;
        ScoredTerm& scored = shortlist.emplace_back();
        scored.part = term;
        scored.part.coefficient = freeAt(gain.coefficient);
        scored.merit = effectiveShare * static_cast<double>(rows.count()) * logGain(std::min(gain.share, 1 - 1e-9)) -
                       costOf(term, rows.variables());
    };

    std::vector<ScoredTerm> singles;
    for (const int input : m_inputs) {
        std::vector<ScoredTerm> shortlist;
        for (const Entry& entry : m_entries)
            if (entry.input == input) score(entry.term, entry.values.data(), rows.weights.data(), shortlist);
        keepBest(shortlist, m_inputs.size() > 2 ? 2 : singlesTried);
        std::ranges::move(shortlist, std::back_inserter(singles));
    }
    keepBest(singles, singlesTried);
    std::vector<ScoredTerm> local;
    for (const int input : m_inputs)
        for (const Term& term : localTerms(input, tangent.vector(0), rows))
            for (const std::vector<double>& values : directionsOf(term, rows))
                score(term, values.data(), rows.weights.data(), local);
    keepBest(local, m_inputs.size() > 2 ? 1 : productsTried);

    // A new factor multiplies an input, or a term of at most two factors.
    std::vector<Term> parents;
    parents.reserve(m_inputs.size());
    for (const int input : m_inputs) parents.push_back(termOf(variableFactor(input)));
    for (const Term& term : tangent.form())
        if (!term.isConstant() && term.factors.size() <= 2 &&
            std::ranges::none_of(parents, [&](const Term& other) { return sameFactors(term, other); }))
            parents.push_back(term);
    std::vector<ScoredTerm> products;
    for (Term& parent : parents) {
        if (budget.spent()) break;
        parent.coefficient = freeAt(1);
        std::vector<double> weights = valuesOf({parent}, rows);
        kernels().multiply(weights.data(), rows.weights.data(), weights.data(), m_count);
        const std::vector<int> used = variablesOf({parent});
        std::vector<ScoredTerm> shortlist;
        for (const Entry& entry : m_entries)
            if (entry.multiplies && !std::ranges::binary_search(used, entry.input))
                score(parent * entry.term, entry.values.data(), weights.data(), shortlist);
        keepBest(shortlist, 1);
        std::ranges::move(shortlist, std::back_inserter(products));
    }
    keepBest(products, productsTried);
    budget.charge(scans / scansInAnEvaluation);

    std::vector<Form> forms;
    for (const std::vector<ScoredTerm>* shortlist : {&singles, &local, &products})
        for (const ScoredTerm& scored : *shortlist) {
            Form& next = forms.emplace_back(tangent.form() + scored.part);
            if (const Factor& factor = scored.part.factors.back(); factor.op == Op::Abs)
                next.push_back(termOf(variableFactor(variablesOf(factor.argument).front()), freeAt(0)));
        }
    return forms;
}

}  // namespace blockfit
