#include "core/engines/rows/resummation.h"

#include "core/base/statistics.h"
#include "core/fit/compiled_form.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/form/shapes.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A function of w whose Taylor series starts as 1 + slope*w^order.
struct SeriesStart {
    Expression function;
    int order = 1;
    double slope = 1;
};

/// By central differences.
SeriesStart seriesOf(Expression function) {
    constexpr double h = 1e-3;
    const double above = evaluateAt(function, std::array{h});
    const double below = evaluateAt(function, std::array{-h});
    if (const double slope = (above - below) / (2 * h); std::abs(slope) > h) return {std::move(function), 1, slope};
    return {std::move(function), 2, (above + below - 2) / (2 * h * h)};
}

const std::vector<SeriesStart>& seriesStarts() {
    static const std::vector<SeriesStart> starts = [] {
        std::vector<SeriesStart> all;
        for (const Shape* shape : shapesFor(use::Series))
            for (const double p : shape->exactValues()) all.push_back(seriesOf(shape->at({}, p)));
        return all;
    }();
    return starts;
}

/// A form in which one term has lost the factor 1 + correction.
struct SeriesPlace {
    Form form;
    std::size_t sum = 0;
    std::size_t term = 0;
    Term correction;
};

Term ratioOfTerms(const Term& above, const Term& below, const Positivity& positive) {
    Form ratio{above * raised(below, fixedAt(-1))};
    normalize(ratio, positive);
    return ratio.size() == 1 ? std::move(ratio.front()) : constantTerm(fixedAt(0));
}

class SeriesFinder {
public:
    SeriesFinder(Form form, const Rows& rows) : m_form(std::move(form)), m_rows(rows), m_sums(sumsOf(m_form)) {}

    std::vector<SeriesPlace> all() {
        constexpr std::size_t longestSum = 6;
        for (std::size_t s = 0; s < m_sums.size(); ++s) {
            const Form& sum = *m_sums[s].sum;
            for (std::size_t t = 0; t < sum.size(); ++t) {
                for (std::size_t f = 0; f < sum[t].factors.size(); ++f) takeFactor(s, t, f);
                // A bracket of two terms was taken whole, with its power.
                if (sum.size() > longestSum || (s > 0 && m_sums[s].factor->isBracket() && sum.size() == 2)) continue;
                for (std::size_t other = 0; other < sum.size(); ++other)
                    if (other != t) takeTerm(s, t, other);
            }
        }
        return std::move(m_places);
    }

private:
    /// The place in a fresh copy, if the correction is small enough to be one.
    Form* start(std::size_t s, std::size_t t, const Term& correction) {
        constexpr double largestTypical = 1.5;
        if (correction.isConstant() || !(magnitudeQuantile(valuesOf({correction}, m_rows), 0.5) < largestTypical))
            return nullptr;
        m_places.push_back({m_form, s, t, correction});
        return sumsOf(m_places.back().form)[s].sum;
    }

    void takeFactor(std::size_t s, std::size_t t, std::size_t f) {
        const Factor& factor = (*m_sums[s].sum)[t].factors[f];
        const auto replaceBy = [&](const Term& leading, const Term& correction) {
            Form* sum = start(s, t, correction * constantTerm(factor.power));
            if (sum == nullptr) return;
            (*sum)[t].factors.erase((*sum)[t].factors.begin() + static_cast<std::ptrdiff_t>(f));
            (*sum)[t] = (*sum)[t] * termOf(bracketFactor({leading}, factor.power));
        };
        if (factor.op == Op::Exp && factor.argument.size() == 1)
            replaceBy(constantTerm(fixedAt(1)), factor.argument[0]);
        if (!factor.isBracket() || factor.argument.size() != 2) return;
        for (std::size_t k = 0; k < 2; ++k)
            replaceBy(factor.argument[k], ratioOfTerms(factor.argument[1 - k], factor.argument[k], m_rows.positive()));
    }

    /// The later terms of the series go too.
    void takeTerm(std::size_t s, std::size_t t, std::size_t other) {
        const Form& original = *m_sums[s].sum;
        const Term correction = ratioOfTerms(original[other], original[t], m_rows.positive());
        Form* sum = start(s, t, correction);
        if (sum == nullptr) return;
        for (std::size_t k = 0; k < original.size(); ++k) {
            Term left = original[k];
            for (std::size_t order = 1; order < original.size() && k != t; ++order) {
                left = ratioOfTerms(left, correction, m_rows.positive());
                if (sameFactors(left, original[t])) (*sum)[k].coefficient = fixedAt(0);
            }
        }
    }

    Form m_form;
    const Rows& m_rows;
    std::vector<NestedSum> m_sums;
    std::vector<SeriesPlace> m_places;
};

bool hasRoot(const Term& term, const Positivity& positive) {
    return term.coefficient.value > 0 && std::ranges::all_of(term.factors, [&](const Factor& factor) {
               return hasPositiveBase(factor, positive) || (!factor.power.free && isInteger(factor.power.value / 2));
           });
}

}  // namespace

std::vector<Form> resummed(Form form, const Rows& rows, Random& random) {
    constexpr std::size_t mostPlaces = 3;
    std::vector<SeriesPlace> places = SeriesFinder(std::move(form), rows).all();
    random.shuffle(places);
    places.resize(std::min(places.size(), mostPlaces));
    std::vector<Form> forms;
    for (const SeriesPlace& place : places) {
        for (const SeriesStart& series : seriesStarts()) {
            const Term w = place.correction * constantTerm(freeAt(1 / series.slope));
            if (series.order == 2 && !hasRoot(w, rows.positive())) continue;
            Form& made = forms.emplace_back(place.form);
            Term& term = (*sumsOf(made)[place.sum].sum)[place.term];
            term = term * applied(series.function, {raised(w, fixedAt(1.0 / series.order))});
            normalize(made, rows.positive());
            freeCoefficients(made, false);
        }
    }
    return forms;
}

}  // namespace blockfit
