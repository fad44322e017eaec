#include "core/engines/rows/sparse_sums.h"

#include "core/engines/rows/scored_term.h"
#include "core/fit/compiled_form.h"

namespace blockfit {
namespace {

constexpr std::size_t setsKept = 4;
constexpr double leastIndependence = 1e-9;

struct TermSet {
    std::vector<std::size_t> members;
    double merit = 0;  ///< The share of the target's variance explained.
};

/// Weighted, centred and of unit length; all zero if that cannot be.
void storeStandardized(const std::vector<double>& values, const Rows& rows, std::size_t count, double* out) {
    const Kernels& loops = kernels();
    const double* weights = rows.weights.data();
    loops.multiply(values.data(), weights, out, count);
    loops.addScaled(out, -loops.dot(out, weights, count) / loops.dot(weights, weights, count), weights, out, count);
    const double length = std::sqrt(loops.dot(out, out, count));
    if (length > 0 && std::isfinite(length))
        loops.scale(out, 1 / length, out, count);
    else
        std::fill_n(out, count, 0.0);
}

/// The Schur complement of one pivot in the upper triangle of a Gram matrix, which regresses that column out of the
/// later ones.
void eliminate(const std::vector<double>& products, std::size_t size, std::size_t pivot, std::vector<double>& out) {
    const double* row = &products[pivot * size];
    for (std::size_t i = pivot + 1; i < size; ++i)
        kernels().addScaled(&products[i * size + i], -row[i] / row[pivot], row + i, &out[i * size + i], size - i);
}

}  // namespace

std::vector<Form> bestSparseSums(const std::vector<Term>& terms, const Rows& rows, std::size_t count) {
    const std::size_t target = terms.size();
    const std::size_t size = target + 1;
    ArrayPool columns;
    columns.reshape(size, count);
    for (std::size_t t = 0; t < size; ++t)
        storeStandardized(t == target ? rows.target : valuesOf({terms[t]}, rows), rows, count, columns[t]);
    std::vector<double> products(size * size);
    for (std::size_t i = 0; i < size; ++i)
        kernels().dots(columns[i], columns[i], columns.stride(), size - i, &products[i * size + i], count);

    std::array<std::vector<TermSet>, 2> best;
    const auto consider = [&](double left, std::initializer_list<std::size_t> members) {
        std::vector<TermSet>& kept = best[members.size() - 2];
        if (kept.size() == setsKept && 1 - left <= kept.back().merit) return;
        kept.push_back({members, 1 - left});
        keepBest(kept, setsKept);
    };
    std::vector<double> rest(size * size);
    const auto at = [&](std::size_t i, std::size_t j) { return rest[i * size + j]; };
    for (std::size_t a = 0; a < target; ++a) {
        if (!(products[a * size + a] > leastIndependence)) continue;
        eliminate(products, size, a, rest);
        for (std::size_t b = a + 1; b < target; ++b) {
            if (!(at(b, b) > leastIndependence)) continue;
            const double left = at(target, target) - at(b, target) * at(b, target) / at(b, b);
            consider(left, {a, b});
            for (std::size_t c = b + 1; c < target; ++c) {
                const double share = at(b, c) / at(b, b);
                const double own = at(c, c) - share * at(b, c);
                const double along = at(c, target) - share * at(b, target);
                if (own > leastIndependence) consider(left - along * along / own, {a, b, c});
            }
        }
    }
    std::vector<Form> forms;
    for (const std::vector<TermSet>& sets : best) {
        for (const TermSet& set : sets) {
            Form& form = forms.emplace_back(Form{constantTerm(freeAt(0))});
            for (const std::size_t member : set.members) form.push_back(terms[member]);
        }
    }
    return forms;
}

}  // namespace blockfit
