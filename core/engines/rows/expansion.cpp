#include "core/engines/rows/expansion.h"

#include "core/base/parallel.h"
#include "core/engines/rows/edits.h"
#include "core/engines/rows/growth.h"
#include "core/engines/rows/promotion.h"
#include "core/engines/rows/resummation.h"
#include "core/engines/rows/seeds.h"
#include "core/fit/tighten.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"

namespace blockfit {
namespace {

constexpr std::size_t childrenRefined = 4;
constexpr std::size_t childrenKept = 14;
/// A misspecified model has biased constants. Testing them with so small an effective sample size rounds them anyway.
constexpr double forgivingRows = 20;

/// Adds a whole block at once, found in the logarithm of the residual.
std::vector<Form> grownByProduct(const Form& form, Workspace& space) {
    const Rows rows = space.rows.with(residualOf(form, space.rows), {});
    Workspace onResidual{
        rows, space.banks, space.functions, space.formClass, space.budget, Random(space.random.bits())};
    std::vector<Form> forms = productSeeds(onResidual);
    for (Form& grown : forms) grown.insert(grown.end(), form.begin(), form.end());
    return forms;
}

std::vector<Form> regrown(const Form& form, Workspace& space) {
    constexpr double twoPartsShare = 0.25;
    constexpr double wholeProductShare = 0.25;
    Reduction reduction = reduced(form, space.random);
    if (space.random.chance(twoPartsShare)) reduction.form = reduced(std::move(reduction.form), space.random).form;
    freeCoefficients(reduction.form, false);
    Candidate rest = fitted(std::move(reduction.form), space.rows, screening, space.budget);
    if (rest.form.empty()) return {};
    if (space.random.chance(wholeProductShare)) return grownByProduct(rest.form, space);
    switch (space.random.below(space.formClass == FormClass::Flat ? 2 : 3)) {
    case 0: return grownByAtoms(std::move(rest.form), space);
    case 1: return grownByMonomials(std::move(rest.form), space);
    default: return grownByShapes(std::move(rest.form), reduction.groups, space);
    }
}

std::vector<Form> proposalsOf(const Expansion& expansion, Workspace& space) {
    const Form& form = expansion.parent.form;
    switch (expansion.kind) {
    case Expansion::Kind::PlainSeeds: return plainSeeds(space);
    case Expansion::Kind::ProductSeeds: return productSeeds(space);
    case Expansion::Kind::Adopt: return {form};
    case Expansion::Kind::Edits: return editsOf(form, space);
    case Expansion::Kind::Monomials: return grownByMonomials(form, space);
    case Expansion::Kind::Atoms: return grownByAtoms(form, space);
    case Expansion::Kind::Shapes: return grownByShapes(form, {}, space);
    case Expansion::Kind::ReplaceFactor: {
        // A longer form has more factors that may be wrong.
        constexpr std::size_t blocksForARound = 3;
        std::vector<Form> forms;
        for (std::size_t round = 0; round <= form.size() / blocksForARound; ++round)
            std::ranges::move(withFactorReplaced(form, space), std::back_inserter(forms));
        return forms;
    }
    case Expansion::Kind::Regrow: return regrown(form, space);
    case Expansion::Kind::Resum: return resummed(form, space.rows, space.random);
    case Expansion::Kind::Promote: return withPartPromoted(form, space);
    }
    return {};
}

struct MovePolicy {
    bool hasParent = false;
    bool mayStepSideways = false;  ///< Whether it keeps a child of a new shape that is neither better nor simpler.
};

MovePolicy policyOf(Expansion::Kind kind) {
    using enum Expansion::Kind;
    switch (kind) {
    case PlainSeeds:
    case ProductSeeds:
    case Adopt: return {};
    case Edits:
    case Monomials:
    case Atoms:
    case Resum:
    case Shapes: return {.hasParent = true};
    case Promote:
    case ReplaceFactor:
    case Regrow: return {.hasParent = true, .mayStepSideways = true};
    }
    return {};
}

/// The cost that a form may come to once its free numbers are snapped.
double hopedCost(const Candidate& candidate) {
    constexpr double savedBySnap = 4;
    return candidate.cost - savedBySnap * freeNumbersOf(candidate.form);
}

struct Screened {
    Candidate candidate;
    double merit = 0;
};

/// The proposals not tried before, each briefly fitted, best first.
std::vector<Screened> screenedProposals(Expansion& expansion, Workspace& space,
                                        const std::unordered_set<std::uint64_t>& seen) {
    const Rows& rows = space.rows;
    const auto count = static_cast<double>(rows.count());
    constexpr double leastParsimony = 0.002;  // a floor, so that cost counts however many rows there are
    std::vector<Screened> screened;
    for (Form& form : proposalsOf(expansion, space)) {
        normalize(form, rows.positive());
        const std::uint64_t hash = startHash(form);
        if (form.empty() || seen.contains(hash) || std::ranges::count(expansion.tried, hash) > 0) continue;
        if (!usesOnly(form, space.functions) || freeNumbersOf(form) > std::max(1.0, count - 2)) continue;
        expansion.tried.push_back(hash);
        screened.push_back({{std::move(form)}});
    }
    parallelFor(screened.size(), [&](std::size_t i) {
        auto& [child, merit] = screened[i];
        child = space.budget.spent() ? Candidate() : fitted(std::move(child.form), rows, screening, space.budget);
        merit = -std::log(std::max(child.error, rows.exactError)) - (leastParsimony + 1 / count) * hopedCost(child);
    });
    std::erase_if(screened, [](const Screened& one) { return !std::isfinite(one.candidate.error); });
    keepBest(screened, screened.size());
    return screened;
}

/// Fits and tightens a form. If rounding it more boldly makes it cheaper, that is a child too.
std::vector<Candidate> refinedFrom(Form form, const Workspace& space) {
    std::vector<Candidate> children;
    const Rows& rows = space.rows;
    const TightenOptions strictly{.effectiveRows = static_cast<double>(rows.count()), .mostRefits = 4};
    const TightenOptions boldly{.effectiveRows = forgivingRows, .mostRefits = 3, .effort = screening};
    Candidate child = tightened(fitted(std::move(form), rows, refining, space.budget), rows, strictly, space.budget);
    if (strictly.effectiveRows > boldly.effectiveRows && child.error > rows.exactError) {
        Candidate rounder = tightened(child, rows, boldly, space.budget);
        if (rounder.cost < child.cost) children.push_back(std::move(rounder));
    }
    if (std::isfinite(child.error)) children.push_back(std::move(child));
    return children;
}

}  // namespace

double costLimitFor(std::size_t variables) {
    constexpr double forAnyForm = 170;
    constexpr double forAnInput = 14;
    constexpr std::size_t mostInputs = 40;
    return forAnyForm + forAnInput * static_cast<double>(std::min(variables, mostInputs));
}

void expand(Expansion& expansion, Workspace space, const std::unordered_set<std::uint64_t>& seen) {
    const auto count = static_cast<double>(space.rows.count());
    const MovePolicy policy = policyOf(expansion.kind);
    std::vector<std::uint64_t> shapes;
    if (policy.hasParent) shapes.push_back(shapeHash(expansion.parent.form));
    std::vector<Candidate> chosen;
    for (auto& [child, merit] : screenedProposals(expansion, space, seen)) {
        const std::uint64_t shape = shapeHash(child.form);
        const bool better = child.error < expansion.parent.error * (1 - 1 / count);
        const bool simpler = hopedCost(child) < hopedCost(expansion.parent);
        const bool newShape = std::ranges::count(shapes, shape) == 0;
        if (!better && !(newShape && (simpler || policy.mayStepSideways))) continue;
        shapes.push_back(shape);
        chosen.push_back(std::move(child));
    }
    std::vector<std::vector<Candidate>> refined(policy.hasParent ? std::min(chosen.size(), childrenRefined)
                                                                 : chosen.size());
    parallelFor(refined.size(), [&](std::size_t i) { refined[i] = refinedFrom(std::move(chosen[i].form), space); });
    for (std::vector<Candidate>& children : refined)
        std::ranges::move(children, std::back_inserter(expansion.children));
    for (Candidate& child : std::span(chosen).subspan(refined.size()))
        if (expansion.children.size() < childrenKept || hopedCost(child) < hopedCost(expansion.parent))
            expansion.children.push_back(std::move(child));
}

}  // namespace blockfit
