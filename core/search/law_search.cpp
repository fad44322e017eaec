#include "core/search/law_search.h"

#include "core/base/parallel.h"
#include "core/engines/cycles.h"
#include "core/engines/regimes.h"
#include "core/fit/compiled_form.h"
#include "core/form/convert.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/score/prior.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

constexpr std::size_t rowsForStarts = 120;

/// Minus the log posterior by BIC, roughly, and but for a constant.
double promiseOf(const LawFit& fit, std::size_t rows, double chance) {
    constexpr double natsForANumber = 3;
    return static_cast<double>(rows) * std::log(fit.rss) / 2 + natsForANumber * static_cast<double>(fit.values.size()) -
           std::log(chance);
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
    : m_archive(archive), m_laws(*archive.objective().assumptions().laws),
      m_prior(archive.objective().assumptions().lawPrior), m_functions(functions), m_symbols(std::move(symbols)),
      m_budget(budget) {}

Samples LawSearch::rowsOf(int variable) const {
    const Samples& all = m_archive.training();
    return {{all.inputs[variable]}, all.target, all.weights};
}

Expression LawSearch::inputOf(int variable) const {
    return m_archive.objective().origins().inInputs(Expression::variable(variable));
}

int LawSearch::columnOf(int variable) const {
    return m_archive.objective().origins().inputOf(variable);
}

bool LawSearch::earnsItsName(const LawFit& fit, int variable) const {
    const Expression formula = fit.law->at(fit.values, inputOf(variable));
    return !fit.law->name.empty() && fit.law->isWrittenAs(formula) &&
           m_prior.runsAs(*fit.law, formula, columnOf(variable));
}

std::vector<LawFit> LawSearch::fitsTo(int variable, const Samples& rows,
                                      const std::function<bool(const Law&)>& wanted) const {
    constexpr std::size_t fewestKept = 12;
    constexpr double natsWithinReach = 10;
    const Samples few = firstRows(rows, rowsForStarts);
    const int input = columnOf(variable);
    std::vector<LawFit> fits;
    // Such a law is left to the search in kelvins and radians.
    const bool unconverted = m_archive.objective().assumptions().dimensions.needsConverting(input);
    for (const Law* law : m_prior.spellings(input))
        if (wanted(*law) && !(law->absoluteInput && unconverted) && law->formula.usesOnly(m_functions) &&
            law->parameters.size() + 2 <= few.rows())
            fits.push_back({law});
    m_budget.runTasks(fits.size(), [&](std::size_t i) {
        if (!m_budget.spent()) fits[i] = startedLaw(*fits[i].law, few, m_budget);
    });
    // A peak or a turn that the rows do not reach is only a way to bend some other curve.
    const auto range = std::ranges::minmax(rows.inputs[0]);
    std::erase_if(fits, [&](const LawFit& fit) {
        const bool mayLieBeyond = m_prior.isLikely(*fit.law, input) && !fit.law->has(LawParameter::Role::Width);
        for (std::size_t k = 0; k < fit.values.size() && !mayLieBeyond; ++k)
            if (fit.law->parameters[k].role == LawParameter::Role::Place &&
                (fit.values[k] < range.min || fit.values[k] > range.max))
                return true;
        return fit.values.empty() || !std::isfinite(fit.rss);
    });
    const auto promise = [&](const LawFit& fit) {
        return promiseOf(fit, few.rows(), m_prior.chanceOf(*fit.law, input));
    };
    std::ranges::stable_sort(fits, {}, promise);
    // The likely laws all stay, since another noise model may order them otherwise.
    const double worst = fits.size() > fewestKept
                             ? std::max(promise(fits[0]) + natsWithinReach, promise(fits[fewestKept - 1]))
                             : std::numeric_limits<double>::infinity();
    std::erase_if(fits, [&](const LawFit& fit) { return promise(fit) > worst && !m_prior.isLikely(*fit.law, input); });
    return fits;
}

std::vector<Expression> LawSearch::started(int variable, Tier tier) const {
    const Origins& origins = m_archive.objective().origins();
    // A law with a place of its own needs no origin besides.
    const auto suits = [&](const Law& law) {
        return m_prior.isLikely(law, columnOf(variable)) == (tier == Tier::Likely) &&
               !(law.has(LawParameter::Role::Place) && origins.isShifted(variable));
    };
    const std::vector<LawFit> fits = fitsTo(variable, rowsOf(variable), suits);
    std::vector<const LawFit*> named;
    for (const LawFit& fit : fits)
        if (earnsItsName(fit, variable)) named.push_back(&fit);
    std::vector<Expression> formulas;
    for (const LawFit& fit : fits) {
        // A decay at a negative rate is the growth that has its name already.
        const auto isAsClose = [&](const LawFit* other) {
            constexpr double clearlyFurther = 1.001;
            return m_laws.shapeOf(*other->law) == m_laws.shapeOf(*fit.law) && other->rss <= clearlyFurther * fit.rss;
        };
        const Expression formula = fit.law->at(fit.values, inputOf(variable), m_symbols);
        if (std::ranges::count(named, &fit) > 0)
            formulas.push_back(formula);
        else if (std::ranges::none_of(named, isAsClose))
            formulas.push_back(withNeutralNames(formula, m_symbols));
    }
    return formulas;
}

std::vector<Offer> LawSearch::offerAsWhole(int variable, Tier tier) {
    constexpr std::size_t mostOthersToBuildOn = 12;
    std::vector<Expression> formulas = started(variable, tier);
    m_archive.consider(offersAsWritten(formulas, Source::Catalogue), m_budget);
    if (tier == Tier::Others) formulas.resize(std::min(formulas.size(), mostOthersToBuildOn));
    std::vector<Offer> offers;
    offers.reserve(formulas.size());
    for (const Expression& formula : formulas)
        offers.push_back({m_archive.objective().formOf(formula), Source::Catalogue});
    return offers;
}

void LawSearch::offerPeaks(int variable) {
    constexpr std::size_t mostRows = 800;
    const Samples rows = firstRows(rowsOf(variable), mostRows);
    const std::vector<const Law*> peaks = m_laws.peaks();
    std::vector<std::vector<Expression>> sums(peaks.size() * baselinesOfPeaks);
    m_budget.runTasks(sums.size(), [&](std::size_t i) {
        if (const Law& peak = *peaks[i / baselinesOfPeaks]; peak.formula.usesOnly(m_functions))
            sums[i] = peakSums(peak, i % baselinesOfPeaks, rows, inputOf(variable), m_symbols, m_budget);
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
        std::vector<LawFit> fits = fitsTo(
            variable, part, [&](const Law& law) { return everyLaw || m_prior.isLikely(law, columnOf(variable)); });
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
    if (!m_laws.matchOf(best.form)) return;
    // The law is fitted to the formula's own values, since the rows may have outliers.
    const int variable = variablesOf(best.form).front();
    const Samples curve{rowsOf(variable).inputs, m_archive.objective().predictedBy(best), m_archive.rows().weights};
    std::vector<LawFit> fits = fitsTo(variable, curve, [&](const Law& law) {
        return !law.name.empty() && std::ssize(law.parameters) == freeNumbersOf(best.form);
    });
    constexpr double sameCurve = 1e-8;
    std::erase_if(fits, [](const LawFit& fit) { return fit.rss > sameCurve; });
    std::ranges::sort(fits, {}, &LawFit::law);
    for (const LawFit& fit : fits) {
        if (!earnsItsName(fit, variable)) continue;
        const Expression named = fit.law->at(fit.values, inputOf(variable), m_symbols);
        m_archive.consider({offerAsWritten(named, best.source)}, m_budget);
        break;
    }
}

}  // namespace blockfit
