#include "core/fit/likelihood/linearization.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

/// Calls `visit(row, residual)` for each row of R, where `row(each)` calls `each(unknown, entry)` along it.
void forRowsOf(const Linearization& system, const auto& visit) {
    const Unknowns& unknowns = system.unknowns;
    const auto rowsOf = [&](const double* triangle, std::size_t height, std::size_t rows, std::size_t firstColumn,
                            std::size_t group) {
        const std::size_t width = unknowns.columns() - firstColumn;
        for (std::size_t i = 0; i < rows; ++i) {
            const auto row = [&](const auto& each) {
                for (std::size_t j = i; j < width; ++j)
                    each(unknowns.at(group, firstColumn + j), triangle[j * height + i]);
            };
            visit(row, triangle[width * height + i]);
        }
    };
    for (std::size_t group = 0; group < unknowns.groups; ++group)
        rowsOf(system.block(group), unknowns.own, unknowns.own, 0, group);
    rowsOf(system.shared.data(), unknowns.shared + 1, unknowns.shared, unknowns.own, 0);
}

}  // namespace

void foldRows(double* triangle, std::size_t height, std::size_t width, ArrayPool& terms, std::size_t firstColumn,
              std::size_t offset, std::size_t rows) {
    const Kernels& loops = kernels();
    for (std::size_t j = 0; j < height; ++j) {
        const double* below = terms[firstColumn + j] + offset;
        const double squares = loops.dot(below, below, rows);
        if (squares < std::numeric_limits<double>::min()) continue;
        double& diagonal = triangle[j * height + j];
        const double reflected = -std::copysign(std::sqrt(diagonal * diagonal + squares), diagonal);
        const double head = diagonal - reflected;
        for (std::size_t k = j + 1; k < width; ++k) {
            double* other = terms[firstColumn + k] + offset;
            double& top = triangle[k * height + j];
            const double amount = (top + loops.dot(below, other, rows) / head) / reflected;
            top += amount * head;
            loops.addScaled(other, amount, below, other, rows);
        }
        diagonal = reflected;
    }
}

Linearization::Linearization(const Unknowns& layout)
    : unknowns(layout), own(layout.groups * blockSize()), shared((layout.shared + 1) * (layout.shared + 1)) {}

void Linearization::addOwn(std::size_t group, ArrayPool& terms, std::size_t offset, std::size_t rows) {
    foldRows(&own[group * blockSize()], unknowns.own, unknowns.columns() + 1, terms, 0, offset, rows);
}

void Linearization::addShared(ArrayPool& terms, std::size_t rows) {
    foldRows(shared.data(), unknowns.shared + 1, unknowns.shared + 1, terms, unknowns.own, 0, rows);
}

void Linearization::divideColumn(std::size_t column, double divisor) {
    for (std::size_t group = 0; group < unknowns.groups; ++group)
        for (std::size_t i = 0; i < unknowns.own; ++i) own[group * blockSize() + column * unknowns.own + i] /= divisor;
    for (std::size_t i = 0; column >= unknowns.own && i <= unknowns.shared; ++i)
        shared[(column - unknowns.own) * (unknowns.shared + 1) + i] /= divisor;
}

bool Linearization::isFinite() const {
    const auto isNumber = [](double value) { return std::isfinite(value); };
    return std::ranges::all_of(own, isNumber) && std::ranges::all_of(shared, isNumber);
}

std::vector<double> Linearization::columnNorms() const {
    std::vector<double> largest(unknowns.count());
    forRowsOf(*this, [&](const auto& row, double /*residual*/) {
        row([&](std::size_t unknown, double entry) { largest[unknown] = std::max(largest[unknown], std::abs(entry)); });
    });
    std::vector<double> norms(largest.size());
    forRowsOf(*this, [&](const auto& row, double /*residual*/) {
        row([&](std::size_t unknown, double entry) {
            norms[unknown] += entry == 0 ? 0 : std::pow(entry / largest[unknown], 2);
        });
    });
    for (std::size_t i = 0; i < norms.size(); ++i) norms[i] = largest[i] * std::sqrt(norms[i]);
    return norms;
}

std::vector<double> Linearization::descent() const {
    std::vector<double> sums(unknowns.count());
    forRowsOf(*this, [&](const auto& row, double residual) {
        row([&](std::size_t unknown, double entry) { sums[unknown] += entry * residual; });
    });
    return sums;
}

double Linearization::promiseOf(std::span<const double> change) const {
    double promise = 0;
    forRowsOf(*this, [&](const auto& row, double residual) {
        double explained = 0;
        row([&](std::size_t unknown, double entry) { explained += entry * change[unknown]; });
        promise += explained * (2 * residual - explained);
    });
    return promise;
}

double Linearization::logDeterminantOf(std::size_t group) const {
    double sum = 0;
    for (std::size_t j = 0; j < unknowns.own; ++j)
        if (const double diagonal = block(group)[j * unknowns.own + j]; diagonal != 0)
            sum += 2 * std::log(std::abs(diagonal));
    return sum;
}

}  // namespace blockfit
