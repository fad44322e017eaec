#include "core/structure/structure.h"

#include "core/base/indices.h"
#include "core/fit/rows.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

constexpr int deepestNesting = 12;
constexpr std::size_t mostOffsetPairs = 28;
constexpr std::size_t mostInputsToShare = 16;

Group groupWithout(Group group, const Group& removed) {
    std::erase_if(group, [&](int v) { return std::ranges::count(removed, v) > 0; });
    return group;
}

class Detector {
public:
    Detector(double tolerance, bool takesAnyPoint, const Columns& pool, FunctionSet functions, std::uint64_t seed,
             const Budget& budget)
        : m_tolerance(tolerance), m_takesAnyPoint(takesAnyPoint), m_pool(pool), m_functions(functions), m_random(seed),
          m_budget(budget) {}

    /// `function` depends on no input outside `inputs`.
    Structure split(const PointFunction& function, const Group& inputs, int depth) {
        Structure node = leafOf(function, depth == 0 || inputs.size() > 1 ? active(function, inputs) : inputs);
        if (!splittable(node, depth) || splitSum(node, function, depth) || splitProduct(node, function, depth))
            return node;
        if (m_tolerance <= exactTolerance && !unwrap(node, function, depth) && !group(node, function, depth))
            splitShared(node, function, depth);
        return node;
    }

private:
    [[nodiscard]] bool splittable(const Structure& node, int depth) const {
        constexpr std::size_t fewestRows = 4;
        return node.variables.size() > 1 && depth < deepestNesting && node.slice.rows() >= fewestRows &&
               !m_budget.spent();
    }

    Group active(const PointFunction& function, const Group& inputs) {
        Bict bict(function, m_pool, m_random);
        Group found;
        // Even a faint term counts on an exact surface, where an idle input moves nothing but the rounding.
        constexpr double aboveRounding = 1e-11;
        constexpr double shareOfTolerance = 0.25;
        const double faintest = m_tolerance <= exactTolerance ? aboveRounding : shareOfTolerance * m_tolerance;
        const double together = bict.influence(inputs);
        for (const int v : inputs)
            if (m_budget.spent() || bict.influence({v}) > faintest * together) found.push_back(v);
        return found;
    }

    Structure leafOf(const PointFunction& function, Group inputs) {
        constexpr std::size_t rowsForAnInput = 60;
        constexpr std::size_t mostRows = 720;
        const std::size_t wanted = std::min({m_pool.front().size(), rowsForAnInput * (inputs.size() + 2), mostRows});
        Columns points;
        for (const std::vector<double>& column : m_pool)
            points.emplace_back(column.begin(), column.begin() + static_cast<std::ptrdiff_t>(wanted));
        const std::vector<double> values = function(points);
        Structure node{.variables = std::move(inputs)};
        node.slice.inputs.resize(node.variables.size());
        std::set<std::vector<double>> seen;  // a grid repeats its points
        for (std::size_t row = 0; row < wanted; ++row) {
            std::vector<double> point;
            for (const int v : node.variables) point.push_back(points[v][row]);
            if (!std::isfinite(values[row]) || !seen.insert(point).second) continue;
            for (std::size_t i = 0; i < point.size(); ++i) node.slice.inputs[i].push_back(point[i]);
            node.slice.target.push_back(values[row]);
        }
        return node;
    }

    [[nodiscard]] PointFunction frozen(PointFunction function, Group held, int row) const {
        return [function = std::move(function), held = std::move(held), row, &pool = m_pool](Columns points) {
            for (const int v : held) std::ranges::fill(points[v], pool[v][row]);
            return function(points);
        };
    }

    static PointFunction differenceOf(PointFunction first, PointFunction second) {
        return [first = std::move(first), second = std::move(second)](const Columns& points) {
            std::vector<double> values = first(points);
            kernels().subtract(values.data(), second(points).data(), values.data(), values.size());
            return values;
        };
    }

    /// Of a few random anchors, the one at which `at` gives a function that is defined widely and varies most, against
    /// its size if `relatively`.
    template <typename At>
    PointFunction atBestAnchor(const At& at, bool relatively) {
        constexpr int anchorsTried = 4;
        constexpr std::size_t probedRows = 16;
        Columns probes;
        for (const std::vector<double>& column : m_pool)
            probes.emplace_back(column.begin(), column.begin() + std::min(probedRows, column.size()));
        PointFunction best;
        std::pair<std::size_t, double> bestWorth{0, -1};
        for (int tried = 0; tried < anchorsTried; ++tried) {
            PointFunction function = at();
            std::vector<double> values = function(probes);
            std::erase_if(values, [](double value) { return !std::isfinite(value); });
            double range = values.empty() ? 0 : std::ranges::max(values) - std::ranges::min(values);
            if (relatively && range > 0) range /= magnitudeQuantile(values, 1);
            if (const std::pair worth(values.size(), range); worth > bestWorth) {
                bestWorth = worth;
                best = std::move(function);
            }
        }
        return best;
    }

    int anyRow() { return m_random.below(m_pool.front().size()); }

    std::vector<Group> blocksOf(const PointFunction& function, const Group& inputs) {
        Bict bict(function, m_pool, m_random);
        return connectedGroups(inputs, [&](const Group& a, const Group& b) {
            return m_budget.spent() || bict.additiveMisfit(a, b) > m_tolerance;
        });
    }

    bool splitSum(Structure& node, const PointFunction& function, int depth) {
        const std::vector<Group> blocks = blocksOf(function, node.variables);
        if (blocks.size() < 2) return false;
        node.kind = Structure::Kind::Sum;
        for (const Group& block : blocks) {
            const auto at = [&] { return frozen(function, groupWithout(everyInput(), block), anyRow()); };
            node.children.push_back(split(atBestAnchor(at, true), block, depth + 1));
        }
        return true;
    }

    /// The constant beside the product. A test that took a new offset at each anchor would pass on x + y too.
    std::optional<double> offsetOfProduct(Bict& bict, const Group& inputs) const {
        std::optional<double> best;
        double lowest = m_tolerance;
        std::size_t tried = 0;
        for (std::size_t gap = 1; gap < inputs.size(); ++gap) {
            for (std::size_t i = 0; i + gap < inputs.size() && tried++ < mostOffsetPairs && !m_budget.spent(); ++i) {
                const Group a{inputs[i]};
                const Group b{inputs[i + gap]};
                for (const double offset : {0.0, bict.productOffset(a, b)}) {
                    const double misfit = std::max(bict.productMisfit(a, b, offset), bict.productMisfit(b, a, offset));
                    if (misfit > lowest) continue;
                    if (misfit <= exactTolerance) return offset;
                    lowest = misfit / 2;
                    best = offset;
                }
            }
        }
        return best;
    }

    bool splitProduct(Structure& node, const PointFunction& function, int depth) {
        Bict bict(function, m_pool, m_random);
        const std::optional<double> offset = offsetOfProduct(bict, node.variables);
        if (!offset) return false;
        const std::vector<Group> factors = connectedGroups(node.variables, [&](const Group& a, const Group& b) {
            return m_budget.spent() || bict.productMisfit(a, b, *offset) > m_tolerance;
        });
        if (factors.size() < 2) return false;
        node.kind = Structure::Kind::Product;
        for (const Group& factor : factors) {
            // The difference between two anchors cancels the offset, and leaves a multiple of the factor.
            const Group others = groupWithout(everyInput(), factor);
            const auto at = [&] {
                PointFunction first = frozen(function, others, anyRow());
                return differenceOf(std::move(first), frozen(function, others, anyRow()));
            };
            node.children.push_back(split(atBestAnchor(at, false), factor, depth + 1));
        }
        return true;
    }

    bool unwrap(Structure& node, const PointFunction& function, int depth) {
        for (const OuterFunction outer : outerFunctionsFor(node.slice.target, m_functions)) {
            const PointFunction inner = [function, outer](const Columns& points) {
                std::vector<double> values = function(points);
                for (double& value : values) value = outer(value);
                return values;
            };
            Structure child = leafOf(inner, node.variables);
            if (child.slice.rows() < node.slice.rows()) continue;
            if (!splitSum(child, inner, depth + 1) && !splitProduct(child, inner, depth + 1)) continue;
            node.kind = Structure::Kind::Wrapped;
            node.outer = outer;
            node.children.push_back(std::move(child));
            return true;
        }
        return false;
    }

    bool group(Structure& node, const PointFunction& function, int depth) {
        const std::optional<Symmetry> symmetry =
            m_takesAnyPoint ? findSymmetry(function, node.variables, m_pool) : std::nullopt;
        // A function of one sum or product of two inputs is among the templates already.
        if (!symmetry || (node.variables.size() == 2 && symmetry->degree == 0)) return false;
        const Columns pool = symmetry->grouped(m_pool);
        Structure child =
            Detector(m_tolerance, true, pool, m_functions, m_random.bits(), m_budget)
                .split(symmetry->reduced(function), groupWithout(node.variables, {symmetry->removed}), depth + 1);
        if (2 * child.slice.rows() < node.slice.rows()) return false;
        node.kind = Structure::Kind::Grouped;
        node.symmetry = *symmetry;
        node.children.push_back(std::move(child));
        return true;
    }

    /// Looks for a vertex separator of one or two inputs in the graph of interactions, and gives each block those
    /// inputs.
    bool splitShared(Structure& node, const PointFunction& function, int depth) {
        const Group& inputs = node.variables;
        if (inputs.size() < 3 || inputs.size() > mostInputsToShare) return false;
        Bict bict(function, m_pool, m_random);
        std::set<std::pair<int, int>> linked;
        for (const int a : inputs)
            for (const int b : inputs)
                if (a < b && !m_budget.spent() && bict.additiveMisfit({a}, {b}) > m_tolerance)
                    linked.insert({{a, b}, {b, a}});
        const auto touches = [&](const Group& a, const Group& b) {
            return std::ranges::any_of(b, [&](int other) { return linked.contains({a.front(), other}); });
        };
        std::vector<Group> choices;
        for (const int a : inputs) choices.push_back({a});
        for (const auto& [a, b] : linked)
            if (a < b) choices.push_back({a, b});
        for (const Group& shared : choices) {
            const Group rest = groupWithout(inputs, shared);
            const std::vector<Group> blocks = connectedGroups(rest, touches);
            if (blocks.size() < 2) continue;
            const int anchor = anyRow();
            const PointFunction base = frozen(function, groupWithout(everyInput(), shared), anchor);
            node.kind = Structure::Kind::Sum;
            for (Group block : blocks) {
                block.insert(block.end(), shared.begin(), shared.end());
                std::ranges::sort(block);
                const PointFunction alone = frozen(function, groupWithout(everyInput(), block), anchor);
                node.children.push_back(split(differenceOf(alone, base), block, depth + 1));
            }
            node.children.push_back(split(base, shared, depth + 1));
            return true;
        }
        return false;
    }

    [[nodiscard]] Group everyInput() const { return indicesBelow(m_pool.size()); }

    double m_tolerance;
    bool m_takesAnyPoint;
    const Columns& m_pool;
    FunctionSet m_functions;
    Random m_random;
    const Budget& m_budget;
};

}  // namespace

std::uint64_t Structure::signature() const {
    std::uint64_t hash = mixBits(static_cast<std::uint64_t>(kind), static_cast<std::uint64_t>(outer.kind));
    for (const int variable : variables) hash = mixBits(hash, variable);
    for (const Structure& child : children) hash = mixBits(hash, child.signature());
    return hash;
}

Structure detectStructure(const Surface& surface, double tolerance, const Columns& pool, FunctionSet functions,
                          std::uint64_t seed, const Budget& budget) {
    return Detector(tolerance, surface.takesAnyPoint, pool, functions, seed, budget)
        .split(surface.values, indicesBelow(pool.size()), 0);
}

}  // namespace blockfit
