#include "core/structure/symmetry.h"

#include "core/fit/normal_equations.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t mostSymmetryInputs = 16;
/// Finite differences are good to some 1e-10, so a true relation leaves no more than this share of a column.
constexpr double relationTolerance = 1e-7;
constexpr double negligibleWeight = 1e-5;

/// The derivative by one input, by a fourth-order central difference.
std::vector<double> slopesOf(const PointFunction& function, const Columns& points, int variable) {
    const auto range = std::ranges::minmax(points[variable]);
    const std::size_t n = points[variable].size();
    constexpr double relativeStep = 2e-4;  // balances the stencil's error against rounding
    std::vector<double> steps(n);
    for (std::size_t i = 0; i < n; ++i)
        steps[i] =
            relativeStep * std::min(range.max - range.min, range.min > 0 ? points[variable][i] : range.max - range.min);
    std::vector<double> slopes(n);
    for (const auto& [multiple, weight] : {std::pair{1, 8}, {-1, -8}, {2, -1}, {-2, 1}}) {
        Columns moved = points;
        for (std::size_t i = 0; i < n; ++i) moved[variable][i] += multiple * steps[i];
        const std::vector<double> values = function(moved);
        for (std::size_t i = 0; i < n; ++i) slopes[i] += weight * values[i] / (12 * steps[i]);
    }
    return slopes;
}

/// A null vector of the columns, on the rows where all are finite, by normal equations with iterative refinement. It
/// uses the shortest run of leading columns that has one, and at least one from `first` on.
std::optional<std::vector<double>> relationAmong(const Columns& columns, std::size_t first) {
    const Kernels& loops = kernels();
    const std::size_t n = columns.front().size();
    ArrayPool scaled;
    scaled.reshape(columns.size() + 1, n);
    std::size_t usable = 0;
    for (std::size_t i = 0; i < n; ++i) {
        double size = 0;
        for (std::size_t c = first; c < columns.size(); ++c) size += std::abs(columns[c][i]);
        const bool finite = std::isfinite(size + columns.front()[i]) && size > 0;
        usable += finite;
        for (std::size_t c = 0; c < columns.size(); ++c) scaled[c][i] = finite ? columns[c][i] / size : 0;
    }
    NormalEquations equations;
    double* left = scaled[columns.size()];
    for (std::size_t last = std::max<std::size_t>(first, 1); last < columns.size() && usable > 2 * last + 4; ++last) {
        if (!equations.assemble(scaled, 0, last, n)) break;
        equations.factorize();
        std::vector<double> weights(columns.size());
        std::copy_n(scaled[last], n, left);
        constexpr int refinements = 3;
        for (int pass = 0; pass < refinements; ++pass) {
            std::vector<double> step(last);
            loops.dots(left, scaled[0], scaled.stride(), last, step.data(), n);
            equations.solve(step);
            for (std::size_t c = 0; c < last; ++c) {
                loops.addScaled(left, -step[c], scaled[c], left, n);
                weights[c] += step[c];
            }
        }
        const double length = std::sqrt(loops.dot(scaled[last], scaled[last], n));
        if (!(std::sqrt(loops.dot(left, left, n)) < relationTolerance * length)) continue;
        weights[last] = -1;
        for (std::size_t c = 0; c < last; ++c)
            if (std::abs(weights[c]) * std::sqrt(loops.dot(scaled[c], scaled[c], n)) < negligibleWeight * length)
                weights[c] = 0;
        return weights;
    }
    return std::nullopt;
}

double nearestSixth(double value) {
    const double rounded = std::round(6 * value) / 6;
    return std::abs(value - rounded) < negligibleWeight * std::abs(value) ? rounded : value;
}

Number numberFor(double value) {
    return {value, !isInteger(6 * value)};
}

/// From a relation whose last weights belong to `inputs`. The input of least weight goes, so the others get whole
/// powers.
Symmetry symmetryFrom(const std::vector<double>& weights, const Group& inputs, bool scaling) {
    const std::span<const double> own = std::span(weights).last(inputs.size());
    const auto pivot = std::ranges::min_element(own, {}, [](double w) { return w == 0 ? HUGE_VAL : std::abs(w); });
    Symmetry symmetry{scaling, inputs[pivot - own.begin()]};
    for (std::size_t i = 0; i < inputs.size(); ++i)
        if (own[i] != 0 && inputs[i] != symmetry.removed)
            symmetry.partners.emplace_back(inputs[i], nearestSixth((scaling ? 1 : -1) * own[i] / *pivot));
    if (scaling) {
        symmetry.degree = nearestSixth(-weights[1] / *pivot);
        symmetry.offset = weights[1] == 0 ? 0 : -weights[0] / weights[1];
    }
    return symmetry;
}

}  // namespace

Columns Symmetry::grouped(Columns points) const {
    const std::vector<double>& b = points[removed];
    for (const auto& [variable, k] : partners)
        for (std::size_t i = 0; i < b.size(); ++i)
            points[variable][i] = scaling ? points[variable][i] * std::pow(b[i], -k) : points[variable][i] + k * b[i];
    return points;
}

PointFunction Symmetry::reduced(PointFunction function) const {
    return [function = std::move(function), symmetry = *this](Columns points) {
        std::ranges::fill(points[symmetry.removed], symmetry.scaling ? 1 : 0);
        std::vector<double> values = function(points);
        for (double& value : values) value -= symmetry.offset;
        return values;
    };
}

Form Symmetry::restored(Form reducedForm) const {
    for (const auto& [variable, k] : partners) {
        const Term own = termOf(variableFactor(variable), fixedAt(1));
        const Form group = scaling ? Form{own * variableFactor(removed, numberFor(-k))}
                                   : Form{own, termOf(variableFactor(removed), numberFor(k))};
        reducedForm = substituted(std::move(reducedForm), variable, bracketFactor(group));
    }
    return {termOf(bracketFactor(std::move(reducedForm))) * variableFactor(removed, numberFor(degree)),
            constantTerm(freeAt(offset))};
}

std::optional<Symmetry> findSymmetry(const PointFunction& function, const Group& inputs, const Columns& pool) {
    if (inputs.size() > mostSymmetryInputs) return std::nullopt;
    constexpr std::size_t spareRows = 24;
    constexpr std::size_t rowsForAnInput = 4;
    const std::size_t n = std::min(pool.front().size(), spareRows + rowsForAnInput * inputs.size());
    Columns points;
    for (const std::vector<double>& column : pool)
        points.emplace_back(column.begin(), column.begin() + static_cast<std::ptrdiff_t>(n));
    Columns slopes;
    Columns stretches{std::vector<double>(n, 1.0), function(points)};
    Group positive;
    for (const int v : inputs) {
        slopes.push_back(slopesOf(function, points, v));
        if (std::ranges::min(pool[v]) <= 0) continue;
        positive.push_back(v);
        std::vector<double>& stretch = stretches.emplace_back(n);
        kernels().multiply(slopes.back().data(), points[v].data(), stretch.data(), n);
    }
    if (const auto weights = relationAmong(slopes, 0)) return symmetryFrom(*weights, inputs, false);
    if (const auto weights = relationAmong(stretches, 2)) return symmetryFrom(*weights, positive, true);
    return std::nullopt;
}

}  // namespace blockfit
