#include "core/problem/problem.h"

#include "core/base/random.h"

#include <numeric>

namespace blockfit {
namespace {

std::vector<double> gather(const std::vector<double>& column, std::span<const std::uint32_t> rows) {
    std::vector<double> values;
    values.reserve(rows.size());
    for (const std::uint32_t row : rows) values.push_back(column[row]);
    return values;
}

}  // namespace

Samples Samples::select(std::span<const std::uint32_t> rows) const {
    Samples part;
    for (const std::vector<double>& column : inputs) part.inputs.push_back(gather(column, rows));
    part.target = gather(target, rows);
    if (!weights.empty()) part.weights = gather(weights, rows);
    return part;
}

std::vector<std::string> Problem::symbols() const {
    std::vector<std::string> result;
    result.reserve(inputs.size());
    for (const Variable& input : inputs) result.push_back(input.symbol);
    return result;
}

RowSplit splitRows(std::size_t rows, double heldOutShare, std::uint64_t seed) {
    RowSplit split;
    split.training.resize(rows);
    std::iota(split.training.begin(), split.training.end(), 0U);
    Random(seed).shuffle(split.training);
    const auto held = rows < handfulOfRows ? 0 : static_cast<std::ptrdiff_t>(heldOutShare * rows);
    split.heldOut.assign(split.training.end() - held, split.training.end());
    split.training.resize(rows - held);
    return split;
}

}  // namespace blockfit
