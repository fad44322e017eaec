#include "core/runs/sweeps.h"

#include "core/base/indices.h"
#include "core/engines/precision.h"
#include "core/structure/bict.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

/// A factor of more inputs needs about as many runs as the whole function.
constexpr std::size_t mostInputsOfFactor = 2;

/// A slice grows by turns, since many factors show on very few rows.
constexpr std::array<std::size_t, 5> rowsForAnInput = {4, 5, 7, 10, 14};

struct SweptFactor {
    Group inputs;
    SliceFormula formula;
    std::size_t rowsSearched = 0;
};

/// With the other blocks at the anchor, the function is `offset` plus the product of the factors.
struct SweptBlock {
    double offset = 0;
    std::vector<SweptFactor> factors;
};

/// The values at the anchor, with one of two inputs moved, with the other, and with both.
struct Rectangle {
    double neither = 0;
    double first = 0;
    double second = 0;
    double both = 0;

    [[nodiscard]] double interaction() const { return both - first - second + neither; }
    [[nodiscard]] double size() const {
        return std::abs(neither) + std::abs(first) + std::abs(second) + std::abs(both);
    }
    /// The one constant without which the four are those of a product.
    [[nodiscard]] double offset() const { return neither - (first - neither) * (second - neither) / interaction(); }
    /// How far they are from that with this constant, in the function's unit.
    [[nodiscard]] double productMisfit(double c) const {
        return std::abs((neither - c) * (both - c) - (first - c) * (second - c)) /
               Rectangle{neither - c, first - c, second - c, both - c}.size();
    }
};

class Sweeps {
public:
    Sweeps(Runner& runner, std::size_t spared, SimulatorRun anchor, int digits)
        : m_runner(runner), m_spared(spared), m_anchor(std::move(anchor)), m_moved(m_anchor.point), m_third(m_moved),
          m_rounding(std::max(std::pow(10.0, 1 - digits), 1e-11)) {
        // A shift by an irrational share of the range meets no period and no symmetry of the function.
        Random random(m_moved.size());
        const DesignSpace& space = runner.space();
        for (std::size_t i = 0; i < m_moved.size(); ++i) {
            const double share = space.shareOf(i, m_anchor.point[i]);
            m_moved[i] = space.valueAt(i, std::fmod(share + random.uniform(0.2, 0.45), 1));
            m_third[i] = space.valueAt(i, std::fmod(share + random.uniform(0.55, 0.8), 1));
        }
    }

    /// The first few inputs are tested first, so that a function that does not split costs few runs.
    bool findBlocks() {
        for (const std::size_t count : {mostInputsOfFactor + 1, m_moved.size()}) {
            runRectangles(count);
            m_blocks = blocksAmong(count);
            if (std::ranges::any_of(factors(), [](auto* factor) { return factor->inputs.size() > mostInputsOfFactor; }))
                return false;
        }
        for (SweptBlock& block : m_blocks)
            if (block.factors.size() == 1 && block.factors.front().inputs.size() == 2) splitPair(block);
        return !m_blocks.empty();
    }

    void modelFactors(const SliceSearch& search, const std::stop_token& stop) {
        for (std::size_t turn = 0; turn < rowsForAnInput.size() && !stop.stop_requested(); ++turn) {
            runSlices(turn);
            for (SweptBlock& block : m_blocks) {
                for (SweptFactor& factor : block.factors) {
                    const Samples rows = sliceOf(factor.inputs, block.offset);
                    if (factor.formula.isExact || rows.rows() == factor.rowsSearched) continue;
                    factor.formula = search(rows, factor.inputs);
                    factor.rowsSearched = rows.rows();
                }
            }
        }
    }

    /// The anchored (cut-HDMR) expansion, which is exact for a sum of products.
    [[nodiscard]] std::optional<Expression> assembled() const {
        const double atAnchor = m_anchor.result.value;
        double constant = atAnchor;
        for (const SweptBlock& block : m_blocks) constant += block.offset - atAnchor;
        Expression sum = Expression::parameter(constant);
        for (const SweptBlock& block : m_blocks) {
            Expression product =
                Expression::parameter(std::pow(atAnchor - block.offset, 1 - static_cast<double>(block.factors.size())));
            for (const SweptFactor& factor : block.factors) {
                if (factor.formula.expression.empty()) return std::nullopt;
                product = std::move(product) * factor.formula.expression;
            }
            sum = std::move(sum) + product;
        }
        return sum;
    }

private:
    [[nodiscard]] DesignPoint withMoved(int first, int second) const {
        DesignPoint point = m_anchor.point;
        for (const int input : {first, second}) point[input] = m_moved[input];
        return point;
    }

    void runWithinBudget(std::vector<DesignPoint> points) {
        std::erase_if(points, [&](const DesignPoint& point) { return m_runner.valueAt(point).has_value(); });
        points.resize(std::min(points.size(), m_runner.left() - std::min(m_runner.left(), m_spared)));
        m_runner.run(points, RunPurpose::Sweep);
    }

    void runRectangles(std::size_t count) {
        std::vector<DesignPoint> points;
        for (const int second : indicesBelow(count))
            for (int first = 0; first <= second; ++first) points.push_back(withMoved(first, second));
        runWithinBudget(std::move(points));
    }

    /// A gap is NaN, which passes no test.
    [[nodiscard]] double at(const DesignPoint& point) const { return m_runner.valueAt(point).value_or(std::nan("")); }

    [[nodiscard]] Rectangle rectangleOf(int a, int b) const {
        return {m_anchor.result.value, at(withMoved(a, a)), at(withMoved(b, b)), at(withMoved(a, b))};
    }

    /// The connected parts of the graph in which two inputs are linked unless their misfit is rounding error.
    [[nodiscard]] std::vector<Group> partsBy(const Group& inputs,
                                             const std::function<double(const Rectangle&)>& misfit) const {
        return connectedGroups(inputs, [&](const Group& some, const Group& others) {
            for (const int a : some)
                for (const int b : others)
                    if (const Rectangle values = rectangleOf(a, b); !(misfit(values) <= m_rounding * values.size()))
                        return true;
            return false;
        });
    }

    [[nodiscard]] std::vector<SweptBlock> blocksAmong(std::size_t count) const {
        Group inputs = indicesBelow(count);
        std::erase_if(inputs, [&](int input) {
            return std::ranges::all_of(indicesBelow(count), [&](int other) {
                const Rectangle values = rectangleOf(input, other);
                return values.first == values.neither && values.both == values.second;
            });
        });
        std::vector<SweptBlock> blocks;
        for (const Group& block : partsBy(inputs, [](const Rectangle& each) { return std::abs(each.interaction()); }))
            blocks.push_back(factored(block));
        return blocks;
    }

    /// Any one rectangle is a product with some offset, so an offset other than 0 counts only if two agree on it.
    [[nodiscard]] SweptBlock factored(const Group& inputs) const {
        std::vector<double> offsets{0};
        for (const int a : inputs)
            for (const int b : inputs)
                if (a < b && inputs.size() > 2) offsets.push_back(rectangleOf(a, b).offset());
        SweptBlock best{0, {{inputs}}};
        for (const double offset : offsets) {
            const std::vector<Group> parts =
                partsBy(inputs, [&](const Rectangle& each) { return each.productMisfit(offset); });
            if (parts.size() <= best.factors.size()) continue;
            best = {offset};
            for (const Group& part : parts) best.factors.push_back({part});
        }
        return best;
    }

    /// A block of two inputs has one rectangle, so a third value of each input tests its offset.
    void splitPair(SweptBlock& block) {
        const Group pair = block.factors.front().inputs;
        const Rectangle known = rectangleOf(pair[0], pair[1]);
        for (const std::size_t i : {0, 1}) {
            DesignPoint alone = m_anchor.point;
            DesignPoint together = withMoved(pair[0], pair[1]);
            alone[pair[i]] = together[pair[i]] = m_third[pair[i]];
            runWithinBudget({alone, together});
            const Rectangle further{known.neither, at(alone), i == 0 ? known.second : known.first, at(together)};
            if (!(further.productMisfit(known.offset()) <= m_rounding * (known.size() + further.size()))) return;
        }
        block = {known.offset(), {{{pair[0]}}, {{pair[1]}}}};
    }

    [[nodiscard]] std::vector<SweptFactor*> factors() {
        std::vector<SweptFactor*> all;
        for (SweptBlock& block : m_blocks)
            for (SweptFactor& factor : block.factors) all.push_back(&factor);
        return all;
    }

    [[nodiscard]] std::vector<SimulatorRun> runsAlong(const Group& inputs) const {
        std::vector<SimulatorRun> along;
        for (const SimulatorRun& run : m_runner.runs()) {
            DesignPoint rest = run.point;
            for (const int input : inputs) rest[input] = m_anchor.point[input];
            if (rest == m_anchor.point) along.push_back(run);
        }
        return along;
    }

    [[nodiscard]] Samples sliceOf(const Group& inputs, double offset) const {
        std::vector<DesignPoint> points;
        Samples rows;
        for (const SimulatorRun& run : runsAlong(inputs)) {
            if (!run.result.hasValue()) continue;
            points.push_back(run.point);
            rows.target.push_back(run.result.value - offset);
        }
        rows.inputs = columnsOf(points);
        return rows;
    }

    /// The factors take their new points in turn, so that each has its share if the budget ends.
    void runSlices(std::size_t turn) {
        Random random(m_runner.runs().size());
        std::vector<std::pair<double, DesignPoint>> ranked;
        for (const SweptFactor* factor : factors()) {
            const std::vector<SimulatorRun> taken = runsAlong(factor->inputs);
            const std::size_t wanted = factor->inputs.size() * rowsForAnInput[turn];
            if (factor->formula.isExact || taken.size() >= wanted) continue;
            std::size_t count = taken.size();
            for (DesignPoint& point :
                 fillingPoints(m_runner.space(), taken, wanted - count, random, factor->inputs, m_anchor.point))
                ranked.emplace_back(static_cast<double>(++count) / static_cast<double>(wanted), std::move(point));
        }
        std::ranges::sort(ranked);
        std::vector<DesignPoint> points(ranked.size());
        std::ranges::transform(ranked, points.begin(), [](const auto& each) { return each.second; });
        runWithinBudget(std::move(points));
    }

    Runner& m_runner;
    std::size_t m_spared;
    SimulatorRun m_anchor;
    DesignPoint m_moved;  ///< Each input's second value.
    DesignPoint m_third;
    double m_rounding;  ///< Of the values, as a share of their size.
    std::vector<SweptBlock> m_blocks;
};

}  // namespace

std::size_t runsToSweep(std::size_t inputs) {
    constexpr std::size_t toModelAnInput = 3;
    return inputs * (inputs + 1) / 2 + toModelAnInput * inputs;
}

std::optional<Expression> sweptFormula(Runner& runner, std::size_t spared, const SliceSearch& search,
                                       const std::stop_token& stop) {
    constexpr int fewestDigits = 5;
    std::vector<SimulatorRun> starts;
    std::vector<double> values;
    std::size_t swept = 0;
    for (const SimulatorRun& run : runner.runs()) {
        swept += run.purpose == RunPurpose::Sweep ? 1 : 0;
        if (run.purpose != RunPurpose::Start || !run.result.hasValue()) continue;
        starts.push_back(run);
        values.push_back(run.result.value);
    }
    const std::size_t inputs = runner.space().inputs();
    const int digits = typicalDigitsOf(values);
    if (inputs <= mostInputsOfFactor || digits < fewestDigits || runner.left() + swept < spared + runsToSweep(inputs))
        return std::nullopt;
    // At a fairly large value no factor is near 0, and none near a pole.
    std::ranges::sort(starts, {}, [](const SimulatorRun& run) { return std::abs(run.result.value); });
    Sweeps sweeps(runner, spared, starts[2 * starts.size() / 3], digits);
    if (!sweeps.findBlocks()) return std::nullopt;
    sweeps.modelFactors(search, stop);
    return sweeps.assembled();
}

}  // namespace blockfit
