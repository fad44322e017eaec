#include "core/engines/rows/annealing.h"

#include "core/fit/normal_equations.h"
#include "core/form/normalize.h"
#include "core/formula/kernels.h"
#include "core/formula/tape.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t mostAnnealedTerms = 14;
constexpr int highestAnnealedPower = 3;

class AnnealedSum {
public:
    /// The power of each input. The first product stays constant.
    using Products = std::vector<std::vector<int>>;

    explicit AnnealedSum(const Rows& rows) : m_rows(rows), m_target(rows.count()), m_shown(mostAnnealedTerms) {
        kernels().multiply(rows.target.data(), rows.weights.data(), m_target.data(), rows.count());
        m_squares = kernels().dot(m_target.data(), m_target.data(), rows.count());
        m_columns.reshape(mostAnnealedTerms, rows.count());
    }

    /// The description length in nats; infinite if the sum is undefined.
    [[nodiscard]] double lengthOf(const Products& products) {
        constexpr double forATerm = 4;
        constexpr double forADegree = 2;
        constexpr double resolution = 1e-13;  // of normal equations
        const std::size_t n = m_rows.count();
        double cost = 0;
        for (std::size_t t = 0; t < products.size(); ++t) {
            if (products[t] != m_shown[t]) evaluate(products[t], t);
            cost += forATerm;
            for (const int power : products[t]) cost += forADegree * std::abs(power);
        }
        if (!m_equations.assemble(m_columns, 0, products.size(), n)) return std::numeric_limits<double>::infinity();
        m_equations.factorize();
        m_along.resize(products.size());
        kernels().dots(m_target.data(), m_columns[0], m_columns.stride(), products.size(), m_along.data(), n);
        m_coefficients = m_along;
        m_equations.solve(m_coefficients);
        const double left = m_squares - std::inner_product(m_along.begin(), m_along.end(), m_coefficients.begin(), 0.0);
        return cost + static_cast<double>(n) / 2 * std::log(std::max(left / m_squares, resolution));
    }

private:
    void evaluate(const std::vector<int>& product, std::size_t t) {
        std::ranges::copy(m_rows.weights, m_columns[t]);
        for (int v = 0; v < std::ssize(product); ++v) {
            for (int k = std::abs(product[v]); k > 0; --k) {
                const auto& factor = product[v] > 0 ? m_rows.inputs->plain[v] : m_rows.inputs->derived(v).inverse;
                kernels().multiply(m_columns[t], factor.data(), m_columns[t], m_rows.count());
            }
        }
        m_shown[t] = product;
    }

    const Rows& m_rows;
    std::vector<double> m_target;  ///< Weighted, like the columns.
    double m_squares = 0;
    ArrayPool m_columns;
    Products m_shown;  ///< What each column holds.
    NormalEquations m_equations;
    std::vector<double> m_along;
    std::vector<double> m_coefficients;
};

/// With its brackets multiplied out.
Form withBlocksOpened(Form form, const Positivity& positive) {
    constexpr std::size_t mostBlocks = 40;
    for (std::size_t t = 0; t < form.size() && form.size() < mostBlocks;) {
        std::vector<Factor>& factors = form[t].factors;
        const auto sum = std::ranges::find_if(factors, [](const Factor& f) { return f.isBracket() && f.power.is(1); });
        if (sum == factors.end()) {
            ++t;
            continue;
        }
        const Form terms = std::move(sum->argument);
        factors.erase(sum);
        for (const Term& term : terms) form.push_back(form[t] * term);
        form.erase(form.begin() + static_cast<std::ptrdiff_t>(t));
    }
    normalize(form, positive);
    return form;
}

AnnealedSum::Products productsIn(const Form& form, const Rows& rows) {
    AnnealedSum::Products products(1, std::vector<int>(rows.variables()));
    for (const Term& term : withBlocksOpened(form, rows.positive())) {
        if (term.isConstant() || products.size() == mostAnnealedTerms ||
            !std::ranges::all_of(term.factors, &Factor::isVariable))
            continue;
        std::vector<int>& product = products.emplace_back(rows.variables());
        for (const Factor& factor : term.factors)
            product[factor.variable] = static_cast<int>(std::round(factor.power.value));
    }
    return products;
}

/// False if the move drawn is not possible.
bool moveAtRandom(AnnealedSum::Products& products, Random& random) {
    enum Move { Add, Split, Remove, Raise, Drop, Replace, Transfer, Exchange, Borrow, Continue };
    constexpr std::array moves = {Add,     Split,    Split,    Split,    Remove,   Raise,  Raise,  Drop,
                                  Replace, Transfer, Transfer, Exchange, Exchange, Borrow, Borrow, Continue};
    const std::size_t inputs = products.front().size();
    const Move move = products.size() < 3 ? Add : moves[random.below(moves.size())];
    const auto anyTerm = [&] { return 1 + static_cast<std::size_t>(random.below(products.size() - 1)); };
    const auto inputOf = [&](std::size_t t) {
        int v = random.below(inputs);
        for (std::size_t tries = 0; products[t][v] == 0 && tries < 2 * inputs; ++tries) v = random.below(inputs);
        return v;
    };
    const auto raise = [&](std::size_t t) {
        constexpr double upwardShare = 0.65;
        constexpr double chanceOfAnother = 0.25;
        for (bool more = true; more; more = random.chance(chanceOfAnother)) {
            const int v = random.chance(chanceOfAnother) ? inputOf(anyTerm()) : random.below(inputs);
            products[t][v] += random.chance(upwardShare) ? 1 : -1;
            if (std::abs(products[t][v]) > highestAnnealedPower) return false;
        }
        return true;
    };
    if (move == Add || move == Split) {
        if (products.size() == mostAnnealedTerms) return false;
        const std::size_t source = move == Add ? 0 : anyTerm();
        products.push_back(products[source]);
        // Terms of one bracket differ in a factor or two.
        for (int dropped = 0; dropped < 2 && random.chance(0.5); ++dropped)
            products.back()[inputOf(products.size() - 1)] = 0;
        return raise(products.size() - 1);
    }
    const std::size_t t = anyTerm();
    if (move == Remove) {
        std::swap(products[t], products.back());
        products.pop_back();
        return true;
    }
    if (move == Drop || move == Replace) products[t][inputOf(t)] = 0;
    if (move == Drop) return true;
    if (move == Raise || move == Replace) return raise(t);
    const std::size_t other = anyTerm();
    if (move == Continue) {  // the next term of a series
        std::vector<int> next(inputs);
        for (std::size_t v = 0; v < inputs; ++v) next[v] = 2 * products[t][v] - products[other][v];
        products.push_back(std::move(next));
        return other != t && products.size() <= mostAnnealedTerms;
    }
    if (move == Borrow) {  // some of the factors that another term has and this one lacks
        for (std::size_t v = 0; v < inputs; ++v)
            if (products[t][v] == 0 && random.chance(0.5)) products[t][v] = products[other][v];
        return other != t;
    }
    const int given = inputOf(t);
    const int taken = inputOf(other);
    std::swap(products[t][given], products[other][given]);
    if (move == Exchange) std::swap(products[t][taken], products[other][taken]);
    return other != t;
}

}  // namespace

Form annealedSum(const Form& start, const Rows& rows, std::size_t moves, Random& random, Budget& budget) {
    constexpr double firstTemperature = 4;  // in nats
    constexpr double lastTemperature = 1;
    constexpr std::size_t movesBetweenClockChecks = 500;
    constexpr std::size_t movesInAnEvaluation = 3;
    AnnealedSum sum(rows);
    AnnealedSum::Products products = productsIn(start, rows);
    AnnealedSum::Products best = products;
    AnnealedSum::Products trial;
    double length = sum.lengthOf(products);
    double bestLength = length;
    for (std::size_t move = 0; move < moves && (move % movesBetweenClockChecks != 0 || !budget.spent()); ++move) {
        const double temperature =
            std::lerp(firstTemperature, lastTemperature, static_cast<double>(move) / static_cast<double>(moves));
        trial = products;
        if (!moveAtRandom(trial, random)) continue;
        const double trialLength = sum.lengthOf(trial);
        if (!(trialLength < length - temperature * std::log(1 - random.uniform()))) continue;
        std::swap(products, trial);
        length = trialLength;
        if (length >= bestLength) continue;
        bestLength = length;
        best = products;
    }
    budget.charge(moves / movesInAnEvaluation);
    Form form;
    for (const std::vector<int>& product : best) {
        Term& term = form.emplace_back(constantTerm(freeAt(1)));
        for (int v = 0; v < std::ssize(product); ++v)
            if (product[v] != 0) term.factors.push_back(variableFactor(v, fixedAt(product[v])));
    }
    return form;
}

}  // namespace blockfit
