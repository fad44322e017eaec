#include "core/engines/rows/monomial_climb.h"

#include "core/engines/input_choice.h"

namespace blockfit {
namespace {

constexpr std::size_t mostClimbedInputs = 32;
constexpr std::size_t mostBorrowedFactors = 4;
constexpr std::size_t mostBasesForPairs = 14;
constexpr int mostClimbSteps = 12;
constexpr int highestPower = 6;
/// A random start has two to four moves, which raise a power a little more often than they lower one.
constexpr int startLengths = 3;
constexpr double raisingShare = 0.6;
constexpr double natsForADegree = 1.2;

}  // namespace

MonomialClimb::MonomialClimb(const Tangent& tangent, const Rows& rows, Random& random) : m_tangent(tangent) {
    std::vector<Factor> borrowed = partsOf(tangent.form());
    random.shuffle(borrowed);
    borrowed.resize(std::min(borrowed.size(), mostBorrowedFactors));
    for (const int v : someInputs(rows.variables(), mostClimbedInputs, random)) addBase(variableFactor(v), rows);
    for (Factor& factor : borrowed) {
        if (isInteger(factor.power.value)) factor.power = fixedAt(1);
        addBase(std::move(factor), rows);
    }
    m_arrays.reshape(3, tangent.count());
}

void MonomialClimb::addBase(Factor factor, const Rows& rows) {
    const std::size_t n = m_tangent.count();
    std::vector<double> values = valuesOf({termOf(factor)}, rows);
    const double size = std::sqrt(kernels().dot(values.data(), values.data(), n) / n);
    if (!(size > 0) || !std::isfinite(size)) return;
    std::vector<double> inverse(n);
    kernels().scale(values.data(), 1 / size, values.data(), n);
    kernels().divideInto(values.data(), 1, inverse.data(), n);
    m_bases.push_back({std::move(factor), {std::move(values), std::move(inverse)}, size});
}

std::vector<ScoredTerm> MonomialClimb::search(const InsertionPoint& point, int starts, Random& random) {
    std::vector<ScoredTerm> shortlist;
    for (int attempt = 0; attempt < starts && !m_bases.empty(); ++attempt) {
        std::vector<Move> start;
        for (int moves = attempt == 0 ? 0 : 2 + random.below(startLengths); moves > 0; --moves)
            start.push_back(
                {static_cast<std::size_t>(random.below(m_bases.size())), random.chance(raisingShare) ? 1 : -1});
        ScoredTerm scored = ascend(point, start);
        const auto same = [&](const ScoredTerm& other) { return sameFactors(other.part, scored.part); };
        if (scored.part.coefficient.value != 0 && std::ranges::none_of(shortlist, same))
            shortlist.push_back(std::move(scored));
    }
    return shortlist;
}

ScoredTerm MonomialClimb::ascend(const InsertionPoint& point, const std::vector<Move>& start) {
    m_powers.assign(m_bases.size(), 0);
    const auto take = [&](const std::vector<Move>& moves) {
        for (const Move move : moves) m_powers[move.base] += move.step;
        // Built afresh, since a zero in a base cannot be divided out again.
        std::ranges::copy(point.effect, m_arrays[0]);
        int degree = 0;
        for (std::size_t b = 0; b < m_bases.size(); ++b)
            for (int k = std::abs(m_powers[b]); k > 0; --k, ++degree)
                multiply(m_arrays[0], {b, m_powers[b]}, m_arrays[0]);
        m_merit = meritOf(m_arrays[0], degree);
    };
    take(start);
    for (int step = 0; step < mostClimbSteps; ++step) {
        const bool pairsAffordable = m_bases.size() <= mostBasesForPairs;
        const bool fromOne = step == 0 && start.empty();
        std::vector<Move> moves = bestMoves(fromOne);
        if (moves.empty() && pairsAffordable && !fromOne) moves = bestMoves(true);
        if (moves.empty()) break;
        take(moves);
    }
    Term part = constantTerm(freeAt(m_tangent.gainOf(m_arrays[0]).coefficient));
    for (std::size_t b = 0; b < m_bases.size(); ++b) {
        if (m_powers[b] == 0) continue;
        part = part * raised(termOf(m_bases[b].factor, fixedAt(1)), fixedAt(m_powers[b]));
        part.coefficient.value /= std::pow(m_bases[b].size, m_powers[b]);
    }
    return {0, std::move(part), m_merit};
}

std::vector<MonomialClimb::Move> MonomialClimb::bestMoves(bool inPairs) {
    int degree = 0;
    for (const int power : m_powers) degree += std::abs(power);
    const auto change = [&](Move move) {
        return std::abs(m_powers[move.base] + move.step) - std::abs(m_powers[move.base]);
    };
    std::vector<Move> moves;
    for (std::size_t b = 0; b < m_bases.size(); ++b)
        for (const int step : {1, -1})
            if (std::abs(m_powers[b] + step) <= highestPower) moves.push_back({b, step});

    std::vector<Move> best;
    double bestMerit = m_merit + 1e-9;
    const auto consider = [&](const double* direction, int newDegree, std::initializer_list<Move> made) {
        const double merit = meritOf(direction, newDegree);
        if (merit <= bestMerit) return;
        bestMerit = merit;
        best = made;
    };
    for (std::size_t i = 0; i < moves.size(); ++i) {
        multiply(m_arrays[0], moves[i], m_arrays[1]);
        consider(m_arrays[1], degree + change(moves[i]), {moves[i]});
        for (std::size_t j = i + 1; inPairs && j < moves.size(); ++j) {
            if (moves[j].base == moves[i].base) continue;
            multiply(m_arrays[1], moves[j], m_arrays[2]);
            consider(m_arrays[2], degree + change(moves[i]) + change(moves[j]), {moves[i], moves[j]});
        }
    }
    return best;
}

void MonomialClimb::multiply(const double* from, Move move, double* to) const {
    kernels().multiply(from, m_bases[move.base].values[move.step > 0 ? 0 : 1].data(), to, m_tangent.count());
}

double MonomialClimb::meritOf(const double* direction, int degree) const {
    const double penaltyPerDegree = natsForADegree / static_cast<double>(m_tangent.count());
    return logGain(m_tangent.gainOf(direction).share) - penaltyPerDegree * degree;
}

}  // namespace blockfit
