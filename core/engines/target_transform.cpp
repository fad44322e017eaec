#include "core/engines/target_transform.h"

#include "core/base/random.h"
#include "core/fit/compiled_form.h"
#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

std::vector<double> peeledTarget(const TargetTransform& transform, const Rows& rows) {
    std::vector<double> values = residualOf(transform.offset, rows);
    kernels().divide(values.data(), valuesOf({transform.scale}, rows).data(), values.data(), values.size());
    return values;
}

}  // namespace

Rows TargetTransform::rowsFrom(const Rows& rows, std::vector<double> weights) const {
    const Rows transformed = outer ? outer->rowsFrom(rows, weights) : rows;
    if (outer) weights = transformed.weights;
    std::vector<double> target = peeledTarget(*this, transformed);
    const std::vector<double> scales = valuesOf({scale}, rows);
    for (std::size_t i = 0; i < target.size(); ++i) {
        weights[i] *= std::abs(scales[i]) * function.stretch(target[i]);
        target[i] = function(target[i]);
        if (!std::isfinite(target[i] * weights[i])) target[i] = weights[i] = 0;
    }
    return rows.with(std::move(target), std::move(weights));
}

Rows TargetTransform::balancedRowsFrom(const Rows& rows) const {
    Rows transformed = rowsFrom(rows, std::vector<double>(rows.count(), 1));
    for (double& weight : transformed.weights) weight = weight > 0 ? 1 : 0;
    return rows.with(transformed.target,
                     balancedWeights({.target = transformed.target, .weights = transformed.weights}));
}

std::uint64_t TargetTransform::hash() const {
    const Form parts{termOf(bracketFactor(offset)) * termOf(bracketFactor({scale}, fixedAt(-1)))};
    const std::uint64_t ofUnit = (function.unit > 0 ? 1 : 0) + (std::abs(function.unit) == 1 ? 2 : 0);
    return mixBits(mixBits(outer ? outer->hash() : 0, startHash(parts)),
                   4 * static_cast<std::uint64_t>(function.kind) + ofUnit);
}

Form TargetTransform::undone(Form inner) const {
    Form form = function.undone(std::move(inner));
    if (!scale.isConstant() || !scale.coefficient.is(1)) form = {scale * termOf(bracketFactor(std::move(form)))};
    form.insert(form.end(), offset.begin(), offset.end());
    return outer ? outer->undone(std::move(form)) : form;
}

Form TargetTransform::undoneOn(Form inner, const Rows& rows) const {
    if (function.isUndoneOnlyAboveZero() && (outer || !offset.empty()) && std::ranges::min(valuesOf(inner, rows)) <= 0)
        inner = {termOf(functionFactor(Op::Abs, std::move(inner)), fixedAt(1))};
    return undone(std::move(inner));
}

}  // namespace blockfit
