#include "core/engines/rows/relations.h"
#include "core/engines/input_choice.h"
#include "core/engines/precision.h"
#include "core/engines/rows/relation_parts.h"
#include "core/search/strategies/direct_method.h"
#include "core/search/strategies/strategies.h"

#include <cmath>
#include <utility>

namespace blockfit {
namespace {

/// The identity, and the functions of the target that a relation does not have in it already.
std::vector<OuterFunction> functionsForRelations(const Rows& rows, FunctionSet allowed) {
    std::vector<OuterFunction> functions = outerFunctionsFor(rows.target, allowed);
    std::erase_if(functions,
                  [](OuterFunction function) { return isPower(function.kind) || function.kind == Outer::Logit; });
    functions.insert(functions.begin(), OuterFunction());
    return functions;
}

/// The forms are those of the target itself.
SolvedRelation solvedTransformed(const TargetTransform& transform, const Rows& transformed, const RelationClass& kind,
                                 Budget& budget) {
    SolvedRelation solved = solvedRelations(transformed, kind, budget);
    // The transform's function comes after the choice of a sign.
    for (Form& solution : std::exchange(solved.forms, {}))
        if (Candidate inner = fitted(std::move(solution), transformed, linearOnly, budget); !inner.form.empty())
            solved.forms.push_back(transform.undone(std::move(inner.form)));
    return solved;
}

/// Ratios and roots of polynomials, as null vectors among products of the inputs and the target: see solvedRelations().
class Relations : public DirectMethod {
public:
    Relations(SearchState& state, std::uint64_t seed, int digits) : DirectMethod(state, seed), m_digits(digits) {}

    [[nodiscard]] double weight() const override { return DirectMethod::weight() / std::max(1.0, width()); }

private:
    [[nodiscard]] std::vector<Form> attempt(Budget& budget) override {
        const std::vector<Form>& close = state().closeForms;
        const std::vector<TransformedFit>& transformedFits = state().transformedFits;
        constexpr std::size_t tries = 6;
        constexpr double fewestProducts = 100;
        constexpr double mostProducts = 760;
        constexpr double growth = 1.35;
        constexpr int attemptsBetweenPlain = 3;
        const Rows& rows = archive().objective().rows();
        const double limit = grown(fewestProducts, growth, mostProducts);
        // The target as it is, in the inputs as they are, is the likeliest: so it has a turn at each new size.
        const bool plainly = attempts() % attemptsBetweenPlain == 0 && attempts() < 4 * attemptsBetweenPlain;
        // The work grows as the cube of the size, and the chance of a relation far more slowly.
        const double drawn = fewestProducts * std::pow(limit / fewestProducts, std::pow(random().uniform(), 2));
        const auto products = static_cast<std::size_t>(plainly ? limit : drawn);
        const std::vector<OuterFunction> functions = functionsForRelations(rows, state().options.functions);
        if (plainly) return relationsOfInputs(functions, products, budget);
        return foundByTries(tries, [&](std::size_t i, Random& draws) {
            if (i % 3 != 0 && !transformedFits.empty())
                return relationsIn(transformedFits[draws.below(transformedFits.size())], products, draws, budget);
            TransformedFit fit{{}, close[draws.below(close.size())]};
            if (i > 0 && functions.size() > 1)
                fit.transform.function = functions[1 + draws.below(functions.size() - 1)];
            return relationsIn(fit, products, draws, budget);
        });
    }

    /// A root of the target itself, and a ratio for each of its functions.
    std::vector<Form> relationsOfInputs(std::span<const OuterFunction> functions, std::size_t products,
                                        Budget& budget) {
        constexpr std::size_t mostProductsInAFunction = 200;
        const Rows& rows = archive().objective().rows();
        return foundByTries(functions.size() + 1, [&](std::size_t i, Random& draws) {
            const int isRoot = i == 0 ? 1 : 0;
            RelationClass kind{{}, 1 + isRoot, isRoot, products, m_digits};
            for (const int v : someInputs(rows.variables(), mostPartsOfRelation, draws))
                kind.parts.push_back(variableFactor(v));
            if (i <= 1) return solvedRelations(rows, kind, budget).forms;
            kind.mostProducts = std::min(products, mostProductsInAFunction);
            const TargetTransform transform{.function = functions[i - 1]};
            return solvedTransformed(transform, transform.balancedRowsFrom(rows), kind, budget).forms;
        });
    }

    std::vector<Form> relationsIn(const TransformedFit& fit, std::size_t products, Random& draws,
                                  Budget& budget) const {
        TargetTransform transform = fit.transform;
        // A relation has the target's inverse and its square in it already, and can move an offset that is not quite
        // right.
        constexpr double chanceOfNoFunction = 0.4;
        const Outer function = transform.function.kind;
        if (function == Outer::InverseSquare) transform.function.kind = Outer::Square;
        if (function == Outer::Inverse || draws.chance(chanceOfNoFunction)) transform.function = {};
        const Rows transformed = transform.balancedRowsFrom(archive().objective().rows());
        std::vector<Form> forms;
        // With few parts a search is soon over, and many guesses at them cost no more than one large search.
        constexpr int mostGuesses = 60;
        constexpr std::size_t leastWork = 60000;
        std::size_t work = 0;
        for (int guess = 0; guess < mostGuesses && work < std::max(products * products, leastWork) && forms.empty();
             ++guess) {
            constexpr double chanceOfSquare = 0.7;
            RelationClass kind{partsForRelation(fit.form, transformed, draws)};
            kind.highestPowerOfTarget = draws.chance(chanceOfSquare) ? 2 : 1;
            kind.degreeOfTarget = draws.below(3);
            kind.mostProducts = products;
            kind.digits = m_digits;
            SolvedRelation solved = solvedTransformed(transform, transformed, kind, budget);
            work += solved.productsTried * solved.productsTried;
            forms = std::move(solved.forms);
        }
        return forms;
    }

    int m_digits;  ///< Of the target.
};

}  // namespace

std::unique_ptr<Strategy> strategies::relations(SearchState& state, std::uint64_t seed) {
    // Readings from an instrument have too few digits for a relation to stand out.
    constexpr int fewDigits = 6;
    const int digits = typicalDigitsOf(state.archive.rows().target);
    if (digits <= fewDigits || state.archive.rows().count() < fewestRowsOfRelation) return nullptr;
    return std::make_unique<Relations>(state, seed, digits);
}

}  // namespace blockfit
