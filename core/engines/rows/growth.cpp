#include "core/engines/rows/growth.h"

#include "core/engines/input_choice.h"
#include "core/engines/rows/monomial_climb.h"
#include "core/engines/rows/outer_shapes.h"
#include "core/form/cost.h"
#include "core/form/rewrites.h"

#include <functional>

namespace blockfit {
namespace {

constexpr std::size_t mostInsertionPoints = 9;
constexpr std::size_t mostMultipliers = 12;
constexpr std::size_t mostInputsToMultiply = 40;
constexpr std::size_t mostLoosenedInputs = 14;

// What a scan is charged, in evaluations that take about as long.
constexpr std::uint64_t chargeForAtoms = 20;
constexpr std::uint64_t chargeForMonomials = 40;
constexpr std::uint64_t chargeForShapes = 60;

/// A random few of the insertion points that `wanted` accepts.
template <typename Wanted>
std::vector<InsertionPoint> chooseInsertionPoints(const Tangent& tangent, Workspace& space, const Wanted& wanted) {
    std::vector<InsertionPoint> points;
    std::ranges::copy_if(tangent.insertionPoints(), std::back_inserter(points), [&](const InsertionPoint& point) {
        return wanted(point) &&
               (space.formClass == FormClass::Nested || (point.sum == 0 && point.kind != InsertionPoint::Kind::Divide));
    });
    space.random.shuffle(points);
    points.resize(std::min(points.size(), mostInsertionPoints));
    return points;
}

bool addsBlock(const InsertionPoint& point) {
    return point.kind == InsertionPoint::Kind::Add && point.sum == 0;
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

/// Insertion points for a new block: alone, and times each multiplier.
std::vector<InsertionPoint> blockInsertionPoints(const Tangent& tangent, std::vector<Term> multipliers,
                                                 const Workspace& space) {
    std::vector<InsertionPoint> points{tangent.insertionPoints().front()};
    for (Term& multiplier : multipliers) {
        InsertionPoint& point = points.emplace_back(tangent.insertionPoints().front());
        multiplier.coefficient = fixedAt(1);
        kernels().multiply(point.effect.data(), valuesOf({multiplier}, space.rows).data(), point.effect.data(),
                           point.effect.size());
        point.multiplier = std::move(multiplier);
    }
    return points;
}

Term scaledBy(Term term, double number) {
    term.coefficient.value *= number;
    return term;
}

Factor onePlus(Term term, double power) {
    return bracketFactor({constantTerm(fixedAt(1)), std::move(term)}, fixedAt(power));
}

/// The ways to insert a term into a form. They agree to first order, so only a refit can tell them apart.
void insertTerm(const Form& form, const InsertionPoint& point, const Term& part, const Workspace& space,
                std::vector<Form>& out) {
    const auto edited = [&]() -> Form& { return *sumsOf(out.emplace_back(form))[point.sum].sum; };
    if (point.kind == InsertionPoint::Kind::Divide) {
        out.push_back({termOf(bracketFactor(form)) * onePlus(scaledBy(part, -1), -1)});
        return;
    }
    if (point.kind == InsertionPoint::Kind::Add) {
        // The score test's coefficient assumes that the other parameters move too, so the step is damped.
        constexpr double cautiousShare = 0.3;
        edited().push_back(scaledBy(part * point.multiplier, cautiousShare));
        return;
    }
    const auto multiplyBy = [&](const Term& factor) {
        Term& term = edited()[point.term];
        term = timesKeepingTrend(std::move(term), factor, space.rows, point.effect);
    };
    if (part.isConstant()) return;
    if (space.formClass == FormClass::Flat)
        out.push_back(form + form[point.term] * part);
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

void insertBest(const Tangent& tangent, std::span<const InsertionPoint> points, std::vector<ScoredTerm> shortlist,
                std::size_t most, const Workspace& space, std::vector<Form>& out) {
    keepBest(shortlist, most);
    for (const ScoredTerm& scored : shortlist)
        insertTerm(tangent.form(), points[scored.point], scored.part, space, out);
}

/// The sinusoids are many, and seldom the answer where a smooth atom explains much of the residual.
std::vector<ScoredTerm> sinusoidsIfWorthwhile(const Tangent& tangent, std::span<const InsertionPoint> points,
                                              const std::vector<ScoredTerm>& atoms, std::size_t most,
                                              Workspace& space) {
    constexpr double strongAtom = 0.15;
    constexpr double chanceIfSmooth = 0.2;
    const bool smooth = std::ranges::any_of(atoms, [](const ScoredTerm& scored) { return scored.merit > strongAtom; });
    const double chance =
        (smooth ? chanceIfSmooth : 1) * (tangent.form().size() > 1 && !addsBlock(points.front()) ? 0.5 : 1);
    return space.random.chance(chance) ? space.banks.sinusoids.scan(tangent, points, most) : std::vector<ScoredTerm>();
}

/// Adds at once the best new blocks that have no input in common, since they hardly compete for the same residual.
void addSeveralBlocks(const Tangent& tangent, std::span<const InsertionPoint> points, std::vector<ScoredTerm> shortlist,
                      std::vector<Form>& out) {
    constexpr std::size_t mostAtOnce = 4;
    constexpr double leastShareOfBest = 0.1;
    keepBest(shortlist, shortlist.size());
    Form added;
    for (const ScoredTerm& scored : shortlist) {
        const Term block = scored.part * points[scored.point].multiplier;
        const bool apart = variablesOf(added + block).size() == variablesOf(added).size() + variablesOf({block}).size();
        if (addsBlock(points[scored.point]) && apart && added.size() < mostAtOnce &&
            scored.merit > leastShareOfBest * shortlist.front().merit)
            added.push_back(block);
    }
    if (added.size() < 2) return;
    added.insert(added.end(), tangent.form().begin(), tangent.form().end());
    out.push_back(std::move(added));
}

void scanInsertionPoints(const Tangent& tangent, std::span<const InsertionPoint> points, Workspace& space,
                         std::vector<Form>& out) {
    if (points.empty()) return;
    constexpr std::size_t atomsForAPoint = 3;
    constexpr std::size_t atomsApplied = 9;
    constexpr std::size_t sinusoidsApplied = 3;
    std::vector<ScoredTerm> atoms = space.banks.atoms.scan(tangent, points, atomsForAPoint);
    const std::vector<ScoredTerm> sinusoids = sinusoidsIfWorthwhile(tangent, points, atoms, sinusoidsApplied, space);
    insertBest(tangent, points, atoms, atomsApplied, space, out);
    insertBest(tangent, points, sinusoids, sinusoidsApplied, space, out);
    atoms.insert(atoms.end(), sinusoids.begin(), sinusoids.end());
    addSeveralBlocks(tangent, points, std::move(atoms), out);
    space.budget.charge(points.size() * chargeForAtoms);
}

/// A block and a factor of it, at random. A costly factor, or one whose inputs occur often, is likely a proxy for a
/// missing part, and is drawn more often.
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
        scanInsertionPoints(tangent, chooseInsertionPoints(tangent, space, std::not_fn(addsBlock)), space, out);
    // A template has an offset of its own, which a new block must be free to cancel.
    if (std::ranges::none_of(form, &Term::isConstant)) form.push_back(constantTerm(freeAt(0)));
    if (const Tangent tangent(form, space.rows, space.banks.scannedRows); tangent.usable())
        scanInsertionPoints(tangent, blockInsertionPoints(tangent, likelyMultipliers(tangent.form(), space), space),
                            space, out);
    return out;
}

std::vector<Form> withFactorReplaced(Form form, Workspace& space) {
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
    const std::vector<InsertionPoint> points = blockInsertionPoints(tangent, std::move(multipliers), space);
    std::vector<Form> out;
    const std::vector<ScoredTerm> atoms = space.banks.atoms.scan(tangent, points, templatesTried);
    insertBest(tangent, points, atoms, templatesTried, space, out);
    insertBest(tangent, points, sinusoidsIfWorthwhile(tangent, points, atoms, 1, space), 1, space, out);
    space.budget.charge(points.size() * chargeForAtoms);
    return out;
}

std::vector<Form> grownByMonomials(Form form, Workspace& space) {
    constexpr int starts = 3;
    constexpr std::size_t applied = 12;
    freeCoefficients(form, false);
    const Tangent tangent(std::move(form), space.rows, space.rows.count());
    if (!tangent.usable()) return {};
    const std::vector<InsertionPoint> points =
        chooseInsertionPoints(tangent, space, [](const InsertionPoint&) { return true; });
    MonomialClimb climb(tangent, space.rows, space.random);
    std::vector<ScoredTerm> shortlist;
    for (std::size_t s = 0; s < points.size() && !space.budget.spent(); ++s) {
        for (ScoredTerm& scored : climb.search(points[s], starts, space.random)) {
            scored.point = s;
            shortlist.push_back(std::move(scored));
        }
    }
    space.budget.charge(points.size() * chargeForMonomials);
    std::vector<Form> out;
    insertBest(tangent, points, std::move(shortlist), applied, space, out);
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
    const auto point = std::ranges::find_if(tangent.insertionPoints(), [&](const InsertionPoint& each) {
        return each.kind == InsertionPoint::Kind::Scale && each.sum == sum && each.term == term;
    });
    if (!tangent.usable() || point == tangent.insertionPoints().end()) return {};
    std::vector<ScoredTerm> found =
        MonomialClimb(tangent, space.rows, space.random).search(*point, starts, space.random);
    std::vector<Form> out;
    for (const ScoredTerm& scored : found) insertTerm(tangent.form(), *point, scored.part, space, out);
    for (const Term& group : groups) found.push_back({0, group, 0});

    std::vector<ScoredTerm> shapes;
    for (const ScoredTerm& group : found)
        if (!group.part.isConstant())
            std::ranges::move(outerShapesOf(group.part, tangent, *point, space.rows, space.functions),
                              std::back_inserter(shapes));
    space.budget.charge(found.size() * chargeForShapes);
    keepBest(shapes, applied);
    for (const ScoredTerm& shape : shapes) {
        Term& grown = (*sumsOf(out.emplace_back(tangent.form()))[sum].sum)[term];
        grown = timesKeepingTrend(std::move(grown), shape.part, space.rows, point->effect);
    }
    return out;
}

}  // namespace blockfit
