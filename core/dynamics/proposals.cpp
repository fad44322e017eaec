#include "core/dynamics/proposals.h"

#include "core/dynamics/kalman_filter.h"
#include "core/dynamics/term_subsets.h"
#include "core/engines/rows/block_builder.h"
#include "core/fit/tighten.h"

#include <algorithm>
#include <numbers>

namespace blockfit {
namespace {

constexpr double mostRateCost = 110;

Form withTermsFree(Form form) {
    for (Term& term : form) term.coefficient.free = true;
    return form;
}

}  // namespace

double RateSearch::lengthOf(const Candidate& candidate, double share) const {
    return descriptionLength(candidate, share * effectiveRows, rows.exactError);
}

const Candidate* RateSearch::shortest(double share) const {
    const auto best = std::ranges::min_element(found, {}, [&](const Candidate& each) { return lengthOf(each, share); });
    return best == found.end() ? nullptr : &*best;
}

std::vector<std::pair<const Form*, double>> RateSearch::contenders(double mostBehind) const {
    constexpr std::size_t most = 16;
    std::vector<std::pair<const Form*, double>> near;
    for (const Candidate& each : found) {
        const double behind = lengthOf(each) - lengthOf(found.front());
        if (behind > mostBehind || near.size() == most) break;
        near.emplace_back(&each.form, behind - (each.cost - found.front().cost));
    }
    return near;
}

void RateSearch::add(Form form) {
    if (form.empty() || (budget.spent() && !found.empty()) || !usesOnly(form, vocabulary.functions)) return;
    Candidate candidate = fitted(withTermsFree(std::move(form)), rows, refining, budget);
    if (freeNumbersOf(candidate.form) > std::ssize(candidate.form)) {
        Candidate tight = tightened(candidate, rows, {.effectiveRows = effectiveRows, .mostRefits = 4}, budget);
        if (tight.cost < candidate.cost)
            candidate = fitted(withTermsFree(std::move(tight.form)), rows, refining, budget);
    }
    candidate.cost = prior.of(candidate.form);
    const bool tooMany = 3 * freeNumbersOf(candidate.form) > effectiveRows;
    if (candidate.form.empty() || !std::isfinite(candidate.error) || candidate.cost > mostRateCost || tooMany) return;
    const std::uint64_t shape = shapeHash(candidate.form);
    const auto same =
        std::ranges::find_if(found, [&](const Candidate& other) { return shapeHash(other.form) == shape; });
    if (same != found.end()) {
        if (same->error <= candidate.error) return;
        found.erase(same);
    }
    const auto place = std::ranges::upper_bound(found, lengthOf(candidate), {},
                                                [&](const Candidate& other) { return lengthOf(other); });
    found.insert(place, std::move(candidate));
}

void RateSearch::addSums(std::vector<Term> terms, const Form& current) {
    for (Form& form : bestTermSubsets(std::move(terms), current, rows, prior, effectiveRows, budget))
        add(std::move(form));
}

void RateSearch::graft(const Form& base, const Template& shape, const Term& multiplier) {
    Candidate best;
    for (const Term& variant : shape.variants) {
        if (budget.spent()) return;
        Candidate trial = fitted(base + variant * multiplier, rows, linearOnly, budget);
        if (trial.error < best.error) best = std::move(trial);
    }
    add(std::move(best.form));
}

void RateSearch::addGrafts(int count) {
    constexpr double fewestRows = 0.02;
    constexpr double polynomialShare = 0.6;
    const std::vector<Template> shapes = shapedRateTerms(nodes, vocabulary);
    for (int made = 0; made < count && !shapes.empty() && !found.empty() && !budget.spent(); ++made) {
        Form base = shortest(random.logUniform(fewestRows, 1))->form;
        if (random.chance(polynomialShare)) {
            // The costlier terms are mostly proxies for the missing shape, so start from the cheap ones.
            base = planeIn(nodes.variables());
            random.shuffle(base);
            base.resize(1 + random.below(base.size()));
            if (std::ranges::none_of(base, &Term::isConstant)) base.push_back(constantTerm(freeAt(0)));
            const auto anyVariable = [&] { return variableFactor(random.below(nodes.variables())); };
            if (random.chance(0.5)) base.push_back(termOf(anyVariable()) * anyVariable());
        } else {
            random.shuffle(base);
            base.resize(base.size() - random.below(std::min<std::size_t>(base.size(), 3)));
        }
        Term multiplier = constantTerm(fixedAt(1));
        if (random.chance(nodes.variables() > 1 ? 0.5 : 0.2))
            multiplier = plainVariable(random.below(nodes.variables()));
        graft(base, shapes[random.below(shapes.size())], multiplier);
    }
}

void RateSearch::addSinusoid(int variable) {
    constexpr double cyclesInAStep = 0.4;
    constexpr double pointsInACycle = 4;
    constexpr double mostCycles = 100;
    const double low = nodes.inputs->ranges.low[variable];
    const double span = nodes.inputs->ranges.high[variable] - low;
    const double cycles = std::min(mostCycles, static_cast<double>(nodes.count()) / nodesInAStep / pointsInACycle);
    Template sinusoids;
    for (int step = 1; step * cyclesInAStep < cycles; ++step) {
        const double frequency = 2 * std::numbers::pi * step * cyclesInAStep / span;
        const Form phase{constantTerm(freeAt(-frequency * (low + span / 2))),
                         termOf(variableFactor(variable), freeAt(frequency))};
        for (const Op op : {Op::Sin, Op::Cos}) sinusoids.variants.push_back(termOf(functionFactor(op, phase)));
    }
    const bool fromPlane = found.empty() || random.chance(0.5);
    graft(fromPlane ? planeIn(variable) : found.front().form, sinusoids, constantTerm(fixedAt(1)));
}

void RateSearch::addBuilt(int rounds) {
    constexpr std::size_t mostPoints = 128;
    constexpr std::size_t expansionsInARound = 4;
    if (found.empty() || budget.spent()) return;
    std::vector<std::uint32_t> middles;
    for (std::uint32_t node = 1; node < nodes.count(); node += nodesInAStep) middles.push_back(node);
    random.shuffle(middles);
    middles.resize(std::min(middles.size(), mostPoints));
    const Samples rates = Samples{nodes.inputs->plain, valuesOf(found.front().form, nodes)}.select(middles);
    Rows plain(rates, nodes.inputs->ranges);
    plain.exactError = std::max(plain.exactError, rows.exactError);
    const auto banks = std::make_shared<const Banks>(plain, vocabulary, random.bits(), budget);
    BlockBuilder builder(std::move(plain), banks, vocabulary.functions, FormClass::Nested, random.bits());
    for (int round = 0; round < rounds && !budget.spent(); ++round) builder.step(expansionsInARound, budget);
    for (const Candidate* built : builder.front())
        if (prior.of(built->form) < mostRateCost) add(built->form);
}

}  // namespace blockfit
