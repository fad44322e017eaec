#include "core/engines/rows/expansion.h"

#include "core/engines/rows/edits.h"
#include "core/engines/rows/growth.h"
#include "core/engines/rows/seeds.h"
#include "core/engines/rows/sparse_sums.h"
#include "core/fit/tighten.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"

namespace blockfit {
namespace {

constexpr std::size_t childrenRefined = 4;
constexpr std::size_t childrenKept = 14;
constexpr std::size_t termsOfSparseSums = 100;
/// A model that is still wrong elsewhere has biased numbers. Counting its error as so few rows rounds them anyway.
constexpr double forgivingEvidence = 20;

/// Adds a whole block at once, found in the logarithm of the residual.
std::vector<Form> grownByProduct(const Form& form, Workspace& space) {
    std::vector<double> residual = valuesOf(form, space.rows);
    kernels().subtract(space.rows.target.data(), residual.data(), residual.data(), residual.size());
    const Rows rows = space.rows.with(std::move(residual), {});
    Workspace onResidual{rows, space.banks, space.functions, space.reach, space.budget, Random(space.random.bits())};
    std::vector<Form> forms = productSeeds(onResidual);
    for (Form& grown : forms) grown.insert(grown.end(), form.begin(), form.end());
    return forms;
}

std::vector<Form> regrown(const Form& form, Workspace& space) {
    Reduction reduction = reduced(form, space.random);
    if (space.random.chance(0.25)) reduction.form = reduced(std::move(reduction.form), space.random).form;
    freeCoefficients(reduction.form, false);
    Candidate rest = fitted(std::move(reduction.form), space.rows, screening, space.budget);
    if (rest.form.empty()) return {};
    if (space.random.chance(0.25)) return grownByProduct(rest.form, space);
    switch (space.random.below(space.reach == Reach::Flat ? 2 : 3)) {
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
    case Expansion::Kind::SparseSeeds:
        return bestSparseSums(space.banks.atoms.plainest(termsOfSparseSums), space.rows, space.banks.scannedRows);
    case Expansion::Kind::Adopt: return {form};
    case Expansion::Kind::Edits: return editsOf(form, space);
    case Expansion::Kind::Monomials: return grownByMonomials(form, space);
    case Expansion::Kind::Atoms: return grownByAtoms(form, space);
    case Expansion::Kind::Shapes: return grownByShapes(form, {}, space);
    case Expansion::Kind::Remodel: {
        // A longer form has more factors to doubt.
        std::vector<Form> forms;
        for (std::size_t round = 0; round <= form.size() / 3; ++round)
            std::ranges::move(remodelled(form, space), std::back_inserter(forms));
        return forms;
    }
    case Expansion::Kind::Regrow: return regrown(form, space);
    }
    return {};
}

/// The cost that a form may come to once its free numbers are snapped.
double hopedCost(const Candidate& candidate) {
    constexpr double savedBySnap = 4;
    return candidate.cost - savedBySnap * freeNumbersOf(candidate.form);
}

}  // namespace

double dearestForm(std::size_t variables) {
    return 170 + 14 * static_cast<double>(std::min<std::size_t>(variables, 40));
}

void expand(Expansion& expansion, Workspace space, const std::unordered_set<std::uint64_t>& seen) {
    const Rows& rows = space.rows;
    const auto count = static_cast<double>(rows.count());
    struct Screened {
        Candidate candidate;
        double merit = 0;
    };
    std::vector<Screened> screened;
    for (Form& form : proposalsOf(expansion, space)) {
        if (space.budget.spent()) break;
        normalize(form, rows.positive());
        const std::uint64_t hash = startHash(form);
        if (form.empty() || seen.contains(hash) || std::ranges::count(expansion.tried, hash) > 0) continue;
        if (!usesOnly(form, space.functions) || freeNumbersOf(form) > std::max(1.0, count - 2)) continue;
        expansion.tried.push_back(hash);
        Candidate child = fitted(std::move(form), rows, screening, space.budget);
        if (!std::isfinite(child.error)) continue;
        const double merit = -std::log(std::max(child.error, rows.exactError)) - (0.002 + 1 / count) * hopedCost(child);
        screened.push_back({std::move(child), merit});
    }
    keepBest(screened, screened.size());

    const bool fromParent = expansion.kind > Expansion::Kind::Adopt;
    std::vector<std::uint64_t> shapes;
    if (fromParent) shapes.push_back(shapeHash(expansion.parent.form));
    std::size_t refined = 0;
    for (auto& [child, merit] : screened) {
        const std::uint64_t shape = shapeHash(child.form);
        const bool better = child.error < expansion.parent.error * (1 - 1 / count);
        const bool simpler = hopedCost(child) < hopedCost(expansion.parent);
        if ((!better && !simpler && expansion.kind < Expansion::Kind::Remodel) ||
            (!better && std::ranges::count(shapes, shape) > 0))
            continue;
        shapes.push_back(shape);
        if (refined < childrenRefined || !fromParent) {
            ++refined;
            child =
                tightened(fitted(std::move(child.form), rows, refining, space.budget), rows, {count, 4}, space.budget);
            if (count > forgivingEvidence && child.error > rows.exactError) {
                Candidate rounder = tightened(child, rows, {forgivingEvidence, 3, false, screening}, space.budget);
                if (rounder.cost < child.cost) expansion.children.push_back(std::move(rounder));
            }
        } else if (expansion.children.size() >= childrenKept && !simpler) {
            continue;
        }
        if (std::isfinite(child.error)) expansion.children.push_back(std::move(child));
    }
}

}  // namespace blockfit
