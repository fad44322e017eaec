#include "core/search/law_search.h"

#include "core/base/parallel.h"
#include "core/engines/regimes.h"
#include "core/fit/compiled_form.h"
#include "core/form/convert.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/score/prior.h"

#include "core/engines/cycles.h"
#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t rowsForStarts = 120;

/// Drops the undefined, and puts the closest for their length first.
void sortByPromise(std::vector<LawFit>& fits, std::size_t rows) {
    constexpr double natsForANumber = 3;
    std::erase_if(fits, [](const LawFit& fit) { return fit.values.empty() || !std::isfinite(fit.rss); });
    std::ranges::stable_sort(fits, {}, [rows](const LawFit& fit) {
        return static_cast<double>(rows) * std::log(fit.rss) / 2 +
               natsForANumber * static_cast<double>(fit.values.size());
    });
}

/// A logistic curve that meets rows of 0 and 1 exactly is a step.
std::optional<Expression> asAStep(const Ranked& model) {
    const Form& form = model.form;
    if (!model.noise.exact || form.size() != 1 || form[0].factors.size() != 1 || !form[0].factors[0].power.is(-1))
        return std::nullopt;
    const auto power = std::ranges::find(model.expression.nodes(), Op::Exp, &Node::op);
    if (power == model.expression.nodes().end() || form[0].factors[0].argument.size() != 2) return std::nullopt;
    Form exponent = toForm(model.expression.subtree(static_cast<int>(power - model.expression.nodes().begin()) - 1));
    const double scale = std::abs(exponent.back().coefficient.value);
    return Expression::unary(Op::Step, toExpression(std::move(exponent) * freeAt(-1 / scale)));
}

}  // namespace

LawSearch::LawSearch(Archive& archive, FunctionSet functions, std::vector<std::string> symbols, Budget& budget)
    : m_archive(archive), m_laws(*archive.objective().assumptions().laws), m_functions(functions),
      m_symbols(std::move(symbols)), m_budget(budget) {}

Samples LawSearch::rowsOf(int variable) const {
    const Samples& all = m_archive.training();
    return {{all.inputs[variable]}, all.target, all.weights};
}

Expression LawSearch::inputOf(int variable) const {
    return m_archive.objective().origins().inInputs(Expression::variable(variable));
}

std::vector<LawFit> LawSearch::fitsTo(int variable, const Samples& rows,
                                      const std::function<bool(const Law&)>& wanted) const {
    const Samples few = firstRows(rows, rowsForStarts);
    std::vector<LawFit> fits;
    // Such a law is left to the search in kelvins and radians.
    const Objective& objective = m_archive.objective();
    const bool unconverted = objective.assumptions().dimensions.needsConverting(objective.origins().inputOf(variable));
    for (const Law& law : m_laws.laws())
        if (wanted(law) && !(law.absoluteInput && unconverted) && law.formula.usesOnly(m_functions) &&
            law.parameters.size() + 2 <= few.rows())
            fits.push_back({&law});
    m_budget.runTasks(fits.size(), [&](std::size_t i) {
        if (!m_budget.spent()) fits[i] = startedLaw(*fits[i].law, few, m_budget);
    });
    // A peak or a turn that the rows do not reach is only a way to bend some other curve.
    const auto [low, high] = std::ranges::minmax(rows.inputs[0]);
    for (LawFit& fit : fits)
        for (std::size_t k = 0; k < fit.values.size() &&
                                (fit.law->standing != Law::Standing::Common || fit.law->has(LawParameter::Role::Width));
             ++k)
            if (fit.law->parameters[k].role == LawParameter::Role::Place &&
                (fit.values[k] < low || fit.values[k] > high))
                fit.values.clear();
    sortByPromise(fits, few.rows());
    return fits;
}

std::vector<Expression> LawSearch::started(int variable, Law::Standing standing) const {
    const Origins& origins = m_archive.objective().origins();
    // A law with a place of its own needs no origin besides.
    const auto suits = [&](const Law& law) {
        return law.standing == standing && !(law.has(LawParameter::Role::Place) && origins.isShifted(variable));
    };
    std::vector<Expression> formulas;
    for (const LawFit& fit : fitsTo(variable, rowsOf(variable), suits))
        formulas.push_back(fit.law->at(fit.values, inputOf(variable), m_symbols));
    return formulas;
}

std::vector<Offer> LawSearch::offerAsWhole(int variable, Law::Standing standing) {
    constexpr std::size_t mostRareLaws = 12;
    std::vector<Expression> formulas = started(variable, standing);
    if (standing != Law::Standing::Common) formulas.resize(std::min(formulas.size(), mostRareLaws));
    m_archive.consider(offersAsWritten(formulas, Source::Catalogue), m_budget);
    std::vector<Offer> offers;
    offers.reserve(formulas.size());
    for (const Expression& formula : formulas)
        offers.push_back({m_archive.objective().formOf(formula), Source::Catalogue});
    return offers;
}

void LawSearch::offerPeaks(int variable) {
    constexpr std::size_t mostRows = 800;
    constexpr std::size_t baselines = 3;
    const Samples rows = firstRows(rowsOf(variable), mostRows);
    const std::vector<const Law*> peaks = m_laws.peaks();
    std::vector<std::vector<Expression>> sums(peaks.size() * baselines);
    m_budget.runTasks(sums.size(), [&](std::size_t i) {
        if (const Law& peak = *peaks[i / baselines]; peak.formula.usesOnly(m_functions))
            sums[i] = peakSums(peak, i % baselines, rows, inputOf(variable), m_symbols, m_budget);
    });
    for (const std::vector<Expression>& each : sums)
        m_archive.consider(offersAsWritten(each, Source::Catalogue), m_budget);
}

void LawSearch::offerCycles(int variable) {
    constexpr std::size_t mostRows = 1500;
    const Samples rows = firstRows(rowsOf(variable), mostRows);
    std::vector<Law> trends = m_laws.trends();
    std::erase_if(trends, [this](const Law& trend) { return !cycleOn(trend, 1).formula.usesOnly(m_functions); });
    std::vector<std::vector<Expression>> sums(trends.size());
    parallelFor(sums.size(),
                [&](std::size_t i) { sums[i] = cyclesOn(trends[i], rows, inputOf(variable), m_symbols, m_budget); });
    for (const std::vector<Expression>& each : sums)
        m_archive.consider(offersAsWritten(each, Source::Catalogue), m_budget);
}

void LawSearch::offerAsParts() {
    constexpr std::size_t mostInputs = 4;
    constexpr std::size_t mostOffered = 4;
    const Form best = withScalesFree(m_archive.best().form);
    const std::vector<int> used = variablesOf(best);
    const Rows rows = m_archive.rows();
    std::vector<Offer> offers;
    for (const int variable : used.size() > 1 && used.size() <= mostInputs ? used : std::vector<int>()) {
        // The formula is `rest` plus `multiplier` times the part.
        Form rest;
        std::optional<Term> multiplier;
        bool separable = true;
        for (const Term& term : best) {
            Term others = constantTerm(freeAt(1));
            for (const Factor& factor : term.factors)
                if (variablesOf({termOf(factor)}) != std::vector{variable}) others.factors.push_back(factor);
            separable = separable && !std::ranges::binary_search(variablesOf({others}), variable);
            if (others.factors.size() < term.factors.size() && !multiplier) multiplier = others;
        }
        if (!separable || !multiplier) continue;
        for (const Term& term : best) {
            Term others = term;
            std::erase_if(others.factors,
                          [&](const Factor& factor) { return variablesOf({termOf(factor)}) == std::vector{variable}; });
            if (!sameFactors(others, *multiplier)) rest.push_back(term);
        }
        Samples part{{rows.inputs->plain[variable]}, rows.target, rows.weights};
        const std::vector<double> times = valuesOf({*multiplier}, rows);
        const std::vector<double> plus = rest.empty() ? std::vector<double>(rows.count()) : valuesOf(rest, rows);
        for (std::size_t row = 0; row < rows.count(); ++row) {
            part.target[row] = times[row] == 0 ? 0 : (part.target[row] - plus[row]) / times[row];
            part.weights[row] *= std::abs(times[row]);
        }
        const bool everyLaw = used.size() == 2;
        std::vector<LawFit> fits = fitsTo(variable, part, [&](const Law& law) {
            return law.standing <= (everyLaw ? Law::Standing::Rare : Law::Standing::Common);
        });
        fits.resize(std::min(fits.size(), mostOffered));
        for (const LawFit& fit : fits)
            offers.push_back(
                {rest + *multiplier * bracketFactor(toForm(fit.law->at(fit.values, Expression::variable(variable)))),
                 Source::Catalogue});
    }
    m_archive.considerEach(std::move(offers), m_budget);
}

void LawSearch::nameBest() {
    const Ranked best = m_archive.best();
    if (hasNamedParameters(best.expression) || best.isFinal) return;
    if (!hasThresholds(best.expression)) {
        std::vector<Expression> spellings = withKinksNamed(best.form);
        for (Expression& spelling : spellings) spelling = m_archive.objective().origins().inInputs(spelling);
        m_archive.consider(offersAsWritten(spellings, best.source), m_budget);
    }
    if (const std::optional<Expression> step = asAStep(best))
        m_archive.consider({offerAsWritten(*step, best.source)}, m_budget);
    const std::optional<Law::Standing> standing = m_laws.standingOf(best.form);
    if (!standing) return;
    // The law is fitted to the formula's own values, since the rows may have outliers.
    const int variable = variablesOf(best.form).front();
    const Samples curve{rowsOf(variable).inputs, m_archive.objective().predictedBy(best), m_archive.rows().weights};
    std::vector<LawFit> fits = fitsTo(variable, curve, [&](const Law& law) {
        return law.standing <= *standing && std::ssize(law.parameters) == freeNumbersOf(best.form);
    });
    constexpr double sameCurve = 1e-8;
    std::erase_if(fits, [](const LawFit& fit) { return fit.rss > sameCurve; });
    std::ranges::sort(fits, {}, &LawFit::law);
    for (const LawFit& fit : fits) {
        const Expression named = fit.law->at(fit.values, inputOf(variable), m_symbols);
        if (!fit.law->isWrittenAs(named)) continue;
        m_archive.consider({offerAsWritten(named, best.source)}, m_budget);
        break;
    }
}

}  // namespace blockfit
