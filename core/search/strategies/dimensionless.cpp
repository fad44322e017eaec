#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/fit/compiled_form.h"
#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/score/prior.h"
#include "core/search/strategies/strategies.h"
#include "core/search/strategies/subproblems.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

/// An exponent for each input.
using Monomial = std::vector<double>;

double lengthOf(const Monomial& powers) {
    double length = 0;
    for (const double power : powers) length += power == 0 ? 0 : 1 + std::abs(power) / 2 + (isInteger(power) ? 0 : 1);
    return length;
}

/// Adds every product of up to `left` more of the inputs from `first` on, to small whole powers, that has a dimension.
void collectProducts(const std::vector<Dimension>& inputs, const Dimension& lacking, std::size_t first, int left,
                     Monomial& powers, std::vector<Monomial>& found) {
    constexpr int highestPower = 4;
    if (lacking.isNone() && lengthOf(powers) > 0) return found.push_back(powers);
    for (std::size_t input = first; input < inputs.size() && left > 0; ++input) {
        for (int power = -highestPower; power <= highestPower && !inputs[input].isNone(); ++power) {
            powers[input] = power;
            if (power != 0)
                collectProducts(inputs, lacking + inputs[input] * -power, input + 1, left - 1, powers, found);
        }
        powers[input] = 0;
    }
}

/// The shortest first. Longer products are looked for only until `enough` says so.
std::vector<Monomial> productsWith(const Dimension& wanted, const std::vector<Dimension>& inputs,
                                   const std::function<bool(const std::vector<Monomial>&)>& enough) {
    const int mostInputs = inputs.size() <= 7 ? 6 : inputs.size() <= 9 ? 5 : inputs.size() <= 12 ? 4 : 3;
    std::vector<Monomial> found;
    for (int count = std::min(3, mostInputs); count <= mostInputs && (found.empty() || !enough(found)); ++count) {
        found.clear();
        Monomial powers(inputs.size());
        collectProducts(inputs, wanted, 0, count, powers, found);
    }
    std::ranges::stable_sort(found, {}, lengthOf);
    return found;
}

Term productTerm(const Monomial& powers) {
    Term term = constantTerm(fixedAt(1));
    for (int input = 0; input < std::ssize(powers); ++input)
        if (powers[input] != 0) term.factors.push_back(variableFactor(input, fixedAt(powers[input])));
    return term;
}

/// Buckingham's π theorem: searches among the dimensionless groups of the inputs, which are fewer, and in which every
/// formula is dimensionally consistent.
class DimensionlessSearch : public SubproblemSearch {
public:
    DimensionlessSearch(SearchState& state, std::uint64_t seed)
        : SubproblemSearch(state, seed), m_dimensions(archive().objective().assumptions().dimensions) {}

    void search(std::uint64_t effort) override {
        if (steps() == 0) listProducts();
        const std::vector<Monomial> groups = chosenGroups();
        const Term scale = productTerm(chosenScale());
        if (m_scales.empty()) return;
        std::vector<Offer> offers{{{scale * constantTerm(freeAt(1))}, m_source}};
        std::vector<Expression> spellings;
        spellings.reserve(groups.size());
        for (const Monomial& group : groups) spellings.push_back(toExpression({productTerm(group)}));
        for (const Expression& formula : groups.empty()
                                             ? std::vector<Expression>()
                                             : formulasFor(problemIn(spellings, toExpression({scale})), effort)) {
            Form form = archive().objective().formOf(formula.substituted(spellings));
            normalize(form, archive().rows().positive());
            if (form.size() > 1) offers.push_back({{scale * bracketFactor(form)}, m_source});
            for (Term& term : form) term = std::move(term) * scale;
            offers.push_back({std::move(form), m_source});
        }
        state().offer(std::move(offers));
        state().offer(offersOf(correctedForms(scale), m_source));
    }

private:
    void listProducts() {
        const std::vector<Dimension>& inputs = m_dimensions.inputs();
        const auto pure = std::ranges::count_if(inputs, &Dimension::isNone);
        m_independent = static_cast<int>(std::ssize(inputs) - pure) - m_dimensions.rank();
        if (m_independent > 0)
            m_groups = productsWith({}, inputs,
                                    [&](const std::vector<Monomial>& found) { return rankOf(found) == m_independent; });
        // A group, its inverse and their powers are one.
        std::vector<Monomial> distinct;
        for (const Monomial& group : m_groups)
            if (distinct.size() < mostListed && std::ranges::all_of(distinct, [&](const Monomial& other) {
                    return rankOf({group, other}) == 2;
                }))
                distinct.push_back(group);
        m_groups = std::move(distinct);
        const auto any = [](const std::vector<Monomial>&) { return true; };
        m_scales = m_dimensions.target().isNone() ? std::vector(1, Monomial(inputs.size()))
                                                  : productsWith(m_dimensions.target(), inputs, any);
        if (!m_scales.empty()) return;
        m_scales = productsWith(m_dimensions.target() * 2, inputs, any);
        for (Monomial& scale : m_scales)
            for (double& power : scale) power /= 2;
    }

    /// An independent set of short groups, and a few more that are as short. Later steps draw other sets.
    std::vector<Monomial> chosenGroups() {
        constexpr std::size_t mostSpare = 2;
        std::vector<std::pair<double, Monomial>> order;
        order.reserve(m_groups.size());
        for (const Monomial& group : m_groups)
            order.emplace_back(lengthOf(group) + (steps() == 0 ? 0 : random().uniform(0, 2.5)), group);
        std::ranges::sort(order);
        std::vector<Monomial> chosen;
        std::vector<Monomial> spare;
        double longest = 0;
        for (const auto& [length, group] : order) {
            chosen.push_back(group);
            if (rankOf(chosen) == std::ssize(chosen)) {
                longest = length;
                continue;
            }
            chosen.pop_back();
            if (spare.size() < mostSpare && (std::ssize(chosen) < m_independent || length <= longest + 1))
                spare.push_back(group);
        }
        if (steps() % 2 == 0) chosen.insert(chosen.end(), spare.begin(), spare.end());
        const std::vector<Dimension>& inputs = m_dimensions.inputs();
        for (std::size_t input = 0; input < inputs.size(); ++input)
            if (inputs[input].isNone()) chosen.emplace_back(inputs.size())[input] = 1;
        return chosen;
    }

    /// A product with the target's dimension: the one that leaves least to explain, or later one of the nearest.
    Monomial chosenScale() {
        constexpr std::size_t rowsCompared = 300;
        const Samples rows = firstRows(run().samples(), rowsCompared);
        std::vector<std::pair<double, Monomial>> order;
        for (const Monomial& scale : std::span(m_scales).first(std::min(m_scales.size(), mostListed))) {
            std::vector<double> logs = evaluate(toExpression({productTerm(scale)}), rows.inputs, rows.rows());
            for (std::size_t row = 0; row < logs.size(); ++row)
                logs[row] = std::log(std::abs(rows.target[row] / logs[row]));
            constexpr double forLength = 0.03;
            const double spread = spreadOf(logs);
            order.emplace_back((std::isfinite(spread) ? std::log(spread + 1e-9) : 0) + forLength * lengthOf(scale) +
                                   (steps() == 0 ? 0 : random().uniform(0, 0.5)),
                               scale);
        }
        return order.empty() ? Monomial() : std::ranges::min(order).second;
    }

    /// What a correction could multiply: the scale, and the short consistent formulas so far, whole or less a factor.
    [[nodiscard]] std::vector<Form> formsToCorrect(const Term& scale) const {
        constexpr std::size_t mostForms = 8;
        std::vector<Form> forms;
        std::set<std::uint64_t> known;
        const auto add = [&](Form form) {
            const std::optional<DimensionalConstants> constants = archive().objective().dimensionalConstantsOf(form);
            if (forms.size() < mostForms && constants && constants->all == 0 &&
                known.insert(shapeHash(withScalesFree(form))).second)
                forms.push_back(std::move(form));
        };
        add({scale});
        for (const Monomial& other : std::span(m_scales).first(std::min<std::size_t>(m_scales.size(), 3)))
            add({productTerm(other)});
        for (const Ranked* model : archive().front()) {
            if (model->expression.size() > archive().best().expression.size()) break;
            Form plain = model->form;
            for (Term& term : plain)
                std::erase_if(term.factors, [](const Factor& factor) { return !factor.isVariable(); });
            // Of a long sum, the first terms are often the law, and the rest a series for its correction.
            std::erase_if(plain, [&](const Term& term) {
                return archive().objective().dimensionalConstantsOf({term}).value_or(DimensionalConstants()).all > 0;
            });
            if (!plain.empty()) add(std::move(plain));
            add(model->form);
        }
        return forms;
    }

    /// The closest of those with one of the usual corrections. The search in groups has no reason to prefer them to the
    /// many curves that noise cannot tell from them.
    [[nodiscard]] std::vector<Form> correctedForms(const Term& scale) const {
        constexpr std::size_t mostGroups = 6;
        constexpr std::size_t rowsCompared = 400;
        constexpr std::size_t mostKept = 10;
        Samples first = firstRows(archive().training(), rowsCompared);
        first.weights.assign(archive().rows().weights.begin(),
                             archive().rows().weights.begin() + std::ssize(first.target));
        const Rows rows(first, archive().rows().inputs->ranges);
        std::vector<Factor> corrections;
        for (const Monomial& powers : std::span(m_groups).first(std::min(m_groups.size(), mostGroups))) {
            for (const double way : {1.0, -1.0}) {
                Term group = raised(productTerm(powers), fixedAt(way));
                const double largest = magnitudeQuantile(valuesOf({group}, rows), 1);
                for (const Number size : {fixedAt(1), freeAt(0.7 / largest), freeAt(5 / largest)}) {
                    group.coefficient = size;
                    std::ranges::move(usualCorrectionsBy(group), std::back_inserter(corrections));
                }
            }
        }
        constexpr double nearTheBest = 1.05;
        const double largestError = nearTheBest * fitted(archive().best().form, rows, linearOnly, run().budget()).error;
        std::vector<Form> kept;
        for (const Form& form : formsToCorrect(scale)) {
            std::vector<Candidate> trials(corrections.size());
            parallelFor(trials.size(), [&](std::size_t i) {
                if (usesOnly({termOf(corrections[i])}, run().options().functions) && !run().budget().spent())
                    trials[i] =
                        fitted({termOf(bracketFactor(form)) * corrections[i]}, rows, linearOnly, run().budget());
            });
            std::ranges::stable_sort(trials, {}, &Candidate::error);
            trials.resize(std::min(trials.size(), mostKept));
            for (Candidate& trial : trials) {
                if (trial.form.empty()) continue;
                trial = tightened(fitted(std::move(trial.form), rows, screening, run().budget()), rows,
                                  {.effectiveRows = static_cast<double>(rows.count()), .roundNumbers = true},
                                  run().budget());
                if (trial.error < largestError) kept.push_back(std::move(trial.form));
            }
        }
        return kept;
    }

    static constexpr std::size_t mostListed = 60;

    const Dimensions& m_dimensions;
    Source m_source = Source::DimensionlessGroups;
    std::vector<Monomial> m_groups;
    std::vector<Monomial> m_scales;
    int m_independent = 0;
};

}  // namespace

std::unique_ptr<Strategy> strategies::dimensionless(SearchState& state, std::uint64_t seed) {
    constexpr std::size_t mostInputs = 24;
    const Dimensions& dimensions = state.archive.objective().assumptions().dimensions;
    if (!dimensions.constrain() || dimensions.inputs().size() > mostInputs) return nullptr;
    return std::make_unique<DimensionlessSearch>(state, seed);
}

}  // namespace blockfit
