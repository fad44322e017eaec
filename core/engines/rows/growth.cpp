#include "core/engines/rows/growth.h"

#include "core/engines/input_choice.h"
#include "core/engines/rows/monomial_climb.h"
#include "core/engines/rows/outer_shapes.h"
#include "core/form/cost.h"
#include "core/form/rewrites.h"

#include <functional>

namespace blockfit {
namespace {

constexpr std::size_t mostSites = 9;
constexpr std::size_t mostMultipliers = 12;
constexpr std::size_t mostInputsToMultiply = 40;
constexpr std::size_t mostLoosenedInputs = 14;

// What a scan is charged, in evaluations that take about as long.
constexpr std::uint64_t chargeForAtoms = 20;
constexpr std::uint64_t chargeForMonomials = 40;
constexpr std::uint64_t chargeForShapes = 60;

/// A random few of the sites that `wanted` accepts.
template <typename Wanted>
std::vector<Site> chooseSites(const Tangent& tangent, Workspace& space, const Wanted& wanted) {
    std::vector<Site> sites;
    std::ranges::copy_if(tangent.sites(), std::back_inserter(sites), [&](const Site& site) {
        return wanted(site) &&
               (space.formClass == FormClass::Nested || (site.sum == 0 && site.kind != Site::Kind::Divide));
    });
    space.random.shuffle(sites);
    sites.resize(std::min(sites.size(), mostSites));
    return sites;
}

bool addsBlock(const Site& site) {
    return site.kind == Site::Kind::Add && site.sum == 0;
}

/// A random few of the inputs, their inverses and ratios, and the form's blocks less one factor.
std::vector<Term> likelyMultipliers(const Form& form, Workspace& space) {
    constexpr double inverseShare = 0.4;
    std::vector<Term> multipliers;
    const auto anyInput = [&](double power) {
        return variableFactor(space.random.below(space.rows.variables()), fixedAt(power));
    };
    for (const double power : {1, -1}) multipliers.push_back(termOf(anyInput(1)) * anyInput(power));
    for (const int v : someInputs(space.rows.variables(), mostInputsToMultiply, space.random)) {
        multipliers.push_back(termOf(variableFactor(v)));
        if (space.random.chance(inverseShare)) multipliers.push_back(termOf(variableFactor(v, fixedAt(-1))));
    }
    for (const Term& block : form) {
        if (block.factors.size() < 2) continue;
        Term& part = multipliers.emplace_back(block);
        part.factors.erase(part.factors.begin() + space.random.below(part.factors.size()));
    }
    space.random.shuffle(multipliers);
    multipliers.resize(std::min(multipliers.size(), mostMultipliers));
    return multipliers;
}

/// Sites for a new block: alone, and times each multiplier.
std::vector<Site> blockSites(const Tangent& tangent, std::vector<Term> multipliers, const Workspace& space) {
    std::vector<Site> sites{tangent.sites().front()};
    for (Term& multiplier : multipliers) {
        Site& site = sites.emplace_back(tangent.sites().front());
        multiplier.coefficient = fixedAt(1);
        kernels().multiply(site.effect.data(), valuesOf({multiplier}, space.rows).data(), site.effect.data(),
                           site.effect.size());
        site.multiplier = std::move(multiplier);
    }
    return sites;
}

Term scaledBy(Term term, double number) {
    term.coefficient.value *= number;
    return term;
}

Factor onePlus(Term term, double power) {
    return bracketFactor({constantTerm(fixedAt(1)), std::move(term)}, fixedAt(power));
}

/// The ways to build a hit into a form. They agree to first order, so only a refit can tell them apart.
void applyHit(const Form& form, const Site& site, const Term& part, const Workspace& space, std::vector<Form>& out) {
    const auto edited = [&]() -> Form& { return *sumsOf(out.emplace_back(form))[site.sum].sum; };
    if (site.kind == Site::Kind::Divide) {
        out.push_back({termOf(bracketFactor(form)) * onePlus(scaledBy(part, -1), -1)});
        return;
    }
    if (site.kind == Site::Kind::Add) {
        // The suggested coefficient counts on the other numbers moving too, which they have yet to do.
        constexpr double cautiousShare = 0.3;
        edited().push_back(scaledBy(part * site.multiplier, cautiousShare));
        return;
    }
    const auto multiplyBy = [&](const Term& factor) {
        Term& term = edited()[site.term];
        term = timesKeepingTrend(std::move(term), factor, space.rows, site.effect);
    };
    if (part.isConstant()) return;
    if (space.formClass == FormClass::Flat)
        out.push_back(form + form[site.term] * part);
    else
        multiplyBy(termOf(onePlus(part, 1)));
    multiplyBy(part);
    if (space.formClass == FormClass::Flat || !std::ranges::all_of(part.factors, &Factor::isVariable)) return;
    // For a positive part, c may be anything above zero, but below it only as far as the pole.
    constexpr double wayToThePole = 0.7;
    const double largest = magnitudeQuantile(valuesOf({part}, space.rows), 1);
    const double room = part.coefficient.value < 0 ? 1 : std::min(1.0, wayToThePole / largest);
    multiplyBy(termOf(onePlus(scaledBy(part, -room), -1)));
    multiplyBy(termOf(functionFactor(Op::Exp, {scaledBy(part, std::min(1.0, 2 / largest))})));
}

void applyHits(const Tangent& tangent, std::span<const Site> sites, std::vector<Hit> hits, std::size_t most,
               const Workspace& space, std::vector<Form>& out) {
    keepBest(hits, most);
    for (const Hit& hit : hits) applyHit(tangent.form(), sites[hit.site], hit.part, space, out);
}

/// The sinusoids are many, and seldom the answer where a smooth atom explains much of the residual.
std::vector<Hit> sinusoidsIfWorthwhile(const Tangent& tangent, std::span<const Site> sites,
                                       const std::vector<Hit>& atoms, std::size_t most, Workspace& space) {
    constexpr double strongAtom = 0.15;
    constexpr double chanceIfSmooth = 0.2;
    const bool smooth = std::ranges::any_of(atoms, [](const Hit& hit) { return hit.merit > strongAtom; });
    const double chance =
        (smooth ? chanceIfSmooth : 1) * (tangent.form().size() > 1 && !addsBlock(sites.front()) ? 0.5 : 1);
    return space.random.chance(chance) ? space.banks.sinusoids.scan(tangent, sites, most) : std::vector<Hit>();
}

/// Adds at once the best new blocks that have no input in common, since they hardly compete for the same residual.
void addSeveralBlocks(const Tangent& tangent, std::span<const Site> sites, std::vector<Hit> hits,
                      std::vector<Form>& out) {
    constexpr std::size_t mostAtOnce = 4;
    constexpr double leastShareOfBest = 0.1;
    keepBest(hits, hits.size());
    Form added;
    for (const Hit& hit : hits) {
        const Term block = hit.part * sites[hit.site].multiplier;
        const bool apart = variablesOf(added + block).size() == variablesOf(added).size() + variablesOf({block}).size();
        if (addsBlock(sites[hit.site]) && apart && added.size() < mostAtOnce &&
            hit.merit > leastShareOfBest * hits.front().merit)
            added.push_back(block);
    }
    if (added.size() < 2) return;
    added.insert(added.end(), tangent.form().begin(), tangent.form().end());
    out.push_back(std::move(added));
}

void scanSites(const Tangent& tangent, std::span<const Site> sites, Workspace& space, std::vector<Form>& out) {
    if (sites.empty()) return;
    constexpr std::size_t atomsForASite = 3;
    constexpr std::size_t atomsApplied = 9;
    constexpr std::size_t sinusoidsApplied = 3;
    std::vector<Hit> atoms = space.banks.atoms.scan(tangent, sites, atomsForASite);
    const std::vector<Hit> sinusoids = sinusoidsIfWorthwhile(tangent, sites, atoms, sinusoidsApplied, space);
    applyHits(tangent, sites, atoms, atomsApplied, space, out);
    applyHits(tangent, sites, sinusoids, sinusoidsApplied, space, out);
    atoms.insert(atoms.end(), sinusoids.begin(), sinusoids.end());
    addSeveralBlocks(tangent, sites, std::move(atoms), out);
    space.budget.charge(sites.size() * chargeForAtoms);
}

/// A block and a factor of it, at random. A dear factor, or one whose inputs occur again and again, is likely a patch.
std::optional<std::pair<std::size_t, std::size_t>> suspectFactor(const Form& form, Workspace& space) {
    const std::vector<int> occurrences = occurrencesIn(form, space.rows.variables());
    std::optional<std::pair<std::size_t, std::size_t>> chosen;
    double total = 0;
    for (std::size_t t = 0; t < form.size(); ++t) {
        for (std::size_t f = 0; f < form[t].factors.size(); ++f) {
            const Factor& factor = form[t].factors[f];
            int repeats = 1;
            for (const int v : variablesOf({termOf(factor)})) repeats = std::max(repeats, occurrences[v]);
            const double suspicion = costOf(factor, occurrences.size()) * repeats * repeats;
            total += suspicion;
            if (space.random.chance(suspicion / total)) chosen = {t, f};
        }
    }
    return chosen;
}

}  // namespace

std::vector<Form> grownByAtoms(Form form, Workspace& space) {
    freeCoefficients(form, false);
    std::vector<Form> out;
    if (const Tangent tangent(form, space.rows, space.banks.scannedRows); tangent.usable())
        scanSites(tangent, chooseSites(tangent, space, std::not_fn(addsBlock)), space, out);
    // A template has an offset of its own, which a new block must be free to cancel.
    if (std::ranges::none_of(form, &Term::isConstant)) form.push_back(constantTerm(freeAt(0)));
    if (const Tangent tangent(form, space.rows, space.banks.scannedRows); tangent.usable())
        scanSites(tangent, blockSites(tangent, likelyMultipliers(tangent.form(), space), space), space, out);
    return out;
}

std::vector<Form> remodelled(Form form, Workspace& space) {
    constexpr std::size_t templatesTried = 9;
    constexpr std::size_t mostInputsAsMultipliers = 4;
    const std::optional<std::pair<std::size_t, std::size_t>> suspect = suspectFactor(form, space);
    if (!suspect) return {};
    const auto [t, f] = *suspect;
    const Term block = form[t];
    const std::vector<int> own = variablesOf({termOf(block.factors[f])});
    const std::vector<int> ofBlock = variablesOf({block});
    const auto touches = [&](const Term& term) {
        return std::ranges::find_first_of(own, variablesOf({term})) != own.end();
    };
    const bool withinBlock = space.random.chance(0.5);
    std::erase_if(form, [&](const Term& term) {
        return term.isConstant() ||
               (touches(term) && (!withinBlock || std::ranges::includes(ofBlock, variablesOf({term}))));
    });
    Term others = block;
    std::erase_if(others.factors, [&](const Factor& factor) { return touches(termOf(factor)); });
    std::vector<Term> multipliers;
    if (!others.isConstant()) multipliers.push_back(others);
    if (others.factors.size() > 1 || own.size() > 1)
        for (std::size_t i = 0; i < ofBlock.size() && i < mostInputsAsMultipliers; ++i)
            multipliers.push_back(termOf(variableFactor(ofBlock[i])));

    // The other blocks keep their inner numbers: refitted without this one, they would bend to stand in for it.
    form.push_back(constantTerm(freeAt(0)));
    if (!others.isConstant()) form.push_back(others);
    freeCoefficients(form, false);
    const Tangent tangent(std::move(form), space.rows, space.banks.scannedRows);
    if (!tangent.usable()) return {};
    const std::vector<Site> sites = blockSites(tangent, std::move(multipliers), space);
    std::vector<Form> out;
    const std::vector<Hit> atoms = space.banks.atoms.scan(tangent, sites, templatesTried);
    applyHits(tangent, sites, atoms, templatesTried, space, out);
    applyHits(tangent, sites, sinusoidsIfWorthwhile(tangent, sites, atoms, 1, space), 1, space, out);
    space.budget.charge(sites.size() * chargeForAtoms);
    return out;
}

std::vector<Form> grownByMonomials(Form form, Workspace& space) {
    constexpr int starts = 3;
    constexpr std::size_t applied = 12;
    freeCoefficients(form, false);
    const Tangent tangent(std::move(form), space.rows, space.rows.count());
    if (!tangent.usable()) return {};
    const std::vector<Site> sites = chooseSites(tangent, space, [](const Site&) { return true; });
    MonomialClimb climb(tangent, space.rows, space.random);
    std::vector<Hit> hits;
    for (std::size_t s = 0; s < sites.size() && !space.budget.spent(); ++s) {
        for (Hit& hit : climb.search(sites[s], starts, space.random)) {
            hit.site = s;
            hits.push_back(std::move(hit));
        }
    }
    space.budget.charge(sites.size() * chargeForMonomials);
    std::vector<Form> out;
    applyHits(tangent, sites, std::move(hits), applied, space, out);
    return out;
}

std::vector<Form> grownByShapes(Form form, const std::vector<Term>& groups, Workspace& space) {
    constexpr int starts = 3;
    constexpr std::size_t applied = 10;
    constexpr double blockShare = 0.6;  // otherwise the term may be in any bracket
    freeCoefficients(form, false);
    std::vector<NestedSum> sums = sumsOf(form);
    const std::size_t sum = space.random.chance(blockShare) ? 0 : space.random.below(sums.size());
    const std::size_t term = space.random.below(sums[sum].sum->size());
    Term& chosen = (*sums[sum].sum)[term];
    if (chosen.isConstant() && sums[sum].sum->size() > 1) return {};
    loosenPowers(chosen, space.rows.positive(), space.rows.variables() <= mostLoosenedInputs);
    FormFitter& fitter = FormFitter::local();
    fitter.bind(form, space.rows);
    if (!std::isfinite(fitter.minimize(screening, space.budget))) return {};

    const Tangent tangent(std::move(form), space.rows, space.rows.count());
    const auto site = std::ranges::find_if(tangent.sites(), [&](const Site& each) {
        return each.kind == Site::Kind::Scale && each.sum == sum && each.term == term;
    });
    if (!tangent.usable() || site == tangent.sites().end()) return {};
    std::vector<Hit> found = MonomialClimb(tangent, space.rows, space.random).search(*site, starts, space.random);
    std::vector<Form> out;
    for (const Hit& hit : found) applyHit(tangent.form(), *site, hit.part, space, out);
    for (const Term& group : groups) found.push_back({0, group, 0});

    std::vector<Hit> shapes;
    for (const Hit& group : found)
        if (!group.part.isConstant())
            std::ranges::move(outerShapesOf(group.part, tangent, *site, space.rows, space.functions),
                              std::back_inserter(shapes));
    space.budget.charge(found.size() * chargeForShapes);
    keepBest(shapes, applied);
    for (const Hit& shape : shapes) {
        Term& grown = (*sumsOf(out.emplace_back(tangent.form()))[sum].sum)[term];
        grown = timesKeepingTrend(std::move(grown), shape.part, space.rows, site->effect);
    }
    return out;
}

}  // namespace blockfit
