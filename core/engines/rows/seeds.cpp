#include "core/engines/rows/seeds.h"

#include "core/engines/logarithms.h"
#include "core/fit/compiled_form.h"
#include "core/fit/tighten.h"

#include <numbers>
#include <optional>

namespace blockfit {
namespace {

constexpr std::size_t mostSeededInputs = 60;

bool hasRowsForSeeds(const Rows& rows) {
    return rows.count() >= 2 * std::min(rows.variables(), mostSeededInputs) + 2;
}

/// A constant, and log|x| of each input that is never zero; with `linear`, x too.
Form logLinearForm(const Rows& rows, bool linear) {
    Form form{constantTerm(freeAt(0))};
    for (int v = 0; v < static_cast<int>(std::min(rows.variables(), mostSeededInputs)); ++v) {
        if (linear) form.push_back(termOf(variableFactor(v)));
        if (std::optional<Term> logarithm = logOfInput(v, rows)) form.push_back(std::move(*logarithm));
    }
    return form;
}

/// The Fourier series is log|sin t| = -log 2 - cos 2t - (cos 4t)/2 - ..., so a strong sinusoid in log|y| is taken for
/// its first harmonic.
Form withSinusoidsAsHarmonics(Form logForm) {
    constexpr double weakest = 0.55;
    constexpr double strongest = 4.5;
    for (Term& term : logForm) {
        if (term.factors.size() != 1 || !term.factors[0].power.is(1) || !term.factors[0].isSinusoid()) continue;
        const Factor& sinusoid = term.factors[0];
        const double weight = std::abs(term.coefficient.value);
        const double quarters = (sinusoid.op == Op::Sin ? -1 : 0) + (term.coefficient.value > 0 ? 2 : 0);
        const Form doubled = sinusoid.argument + constantTerm(freeAt(quarters * std::numbers::pi / 2));
        const Term halved = termOf(functionFactor(Op::Sin, doubled * freeAt(0.5)), fixedAt(1));
        term = weight < weakest || weight > strongest ? constantTerm(fixedAt(0)) : logOfSize({halved}, freeAt(weight));
    }
    return logForm;
}

Candidate pruned(Form form, const Rows& rows, Budget& budget) {
    const TightenOptions briefly{.effectiveRows = static_cast<double>(rows.count()), .mostRefits = 3};
    return tightened(fitted(std::move(form), rows, refining, budget), rows, briefly, budget);
}

/// An offset plus a product of powers, sines, cosines and logarithms of the inputs as they stand. Where those divide,
/// the poles hide everything but log|y|; and far from the offset, its exact value hardly matters.
std::optional<Form> productAbout(double offset, const Workspace& space) {
    constexpr std::size_t rowsForATerm = 4;
    constexpr double quarterTurn = std::numbers::pi / 2;
    const Rows& rows = space.rows;
    const Rows logs = inLogarithms(rows.with(residualOf({constantTerm(fixedAt(offset))}, rows), {}));
    Form form = logLinearForm(logs, true);
    const InputRanges& ranges = rows.inputs->ranges;
    for (int v = 0; v < std::ssize(ranges.low) && form.size() < rows.count(); ++v) {
        for (const Op op : {Op::Sin, Op::Cos, Op::Log}) {
            // Only one that comes to zero within the range stands out from a power.
            const bool reachesZero = op == Op::Log ? ranges.positive[v] && ranges.low[v] < 1 && ranges.high[v] > 1
                                                   : ranges.high[v] - ranges.low[v] > quarterTurn;
            if (!reachesZero || std::ranges::count(rows.inputs->plain[v], op == Op::Log ? 1.0 : 0.0) > 0) continue;
            form.push_back(logOfSize({termOf(functionFactor(op, {plainVariable(v)}), fixedAt(1))}));
        }
    }
    if (rowsForATerm * form.size() > rows.count()) return std::nullopt;
    return exponentiated(pruned(std::move(form), logs, space.budget).form) + constantTerm(freeAt(offset));
}

}  // namespace

std::vector<Form> powerLaws(const Rows& rows, Budget& budget) {
    if (!hasRowsForSeeds(rows)) return {};
    const Rows logs = inLogarithms(rows);
    std::vector<Form> laws;
    for (const bool linear : {false, true})
        laws.push_back(exponentiated(pruned(logLinearForm(rows, linear), logs, budget).form));
    return laws;
}

std::vector<Form> plainSeeds(Workspace& space) {
    std::vector<Form> seeds{planeIn(0)};
    if (hasRowsForSeeds(space.rows)) seeds.push_back(planeIn(std::min(space.rows.variables(), mostSeededInputs)));
    std::ranges::move(powerLaws(space.rows, space.budget), std::back_inserter(seeds));
    return seeds;
}

std::vector<Form> productSeeds(Workspace& space) {
    constexpr int mostFactorsAdded = 5;
    constexpr std::size_t fewestRows = 60;
    constexpr std::size_t sinusoidsTried = 3;
    constexpr std::size_t atomsTried = 12;
    if (space.rows.count() < fewestRows) return {};
    const Rows logs = inLogarithms(space.rows);
    const auto length = [&](const Candidate& of) { return descriptionLength(of, logs.count(), logs.exactError); };
    Candidate best = fitted(logLinearForm(logs, true), logs, linearOnly, space.budget);
    std::vector<Form> seeds;
    for (const double offset : {0.0, quantile(space.rows.target, 0.5)})
        if (std::optional<Form> product = productAbout(offset, space)) seeds.push_back(std::move(*product));
    for (int step = 0; step < mostFactorsAdded && !space.budget.spent(); ++step) {
        const Tangent tangent(best.form, logs, space.banks.scannedRows);
        if (!tangent.usable()) break;
        const std::span<const InsertionPoint> point = std::span(tangent.insertionPoints()).first(1);
        std::vector<ScoredTerm> shortlist = space.banks.sinusoids.scan(tangent, point, sinusoidsTried);
        for (ScoredTerm& scored : space.banks.atoms.scan(tangent, point, atomsTried))
            if (scored.part.factors.front().op == Op::Log) shortlist.push_back(std::move(scored));
        const double before = length(best);
        for (const ScoredTerm& scored : shortlist) {
            Candidate trial = fitted(tangent.form() + scored.part, logs, refining, space.budget);
            if (length(trial) < length(best)) best = std::move(trial);
        }
        if (length(best) >= before) break;
        seeds.push_back(exponentiated(withSinusoidsAsHarmonics(pruned(best.form, logs, space.budget).form)));
    }
    return seeds;
}

}  // namespace blockfit
