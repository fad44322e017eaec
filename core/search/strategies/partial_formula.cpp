#include "core/fit/partial_formula.h"
#include "core/base/statistics.h"
#include "core/fit/formula_fit.h"
#include "core/fit/likelihood/fit.h"
#include "core/fit/slot_view.h"
#include "core/form/simplify.h"
#include "core/formula/parameters.h"
#include "core/search/strategies/strategies.h"
#include "core/search/strategies/subproblems.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A polynomial with no cross terms that is `value` everywhere, ready to be fitted.
Expression flatPolynomial(double value, std::span<const int> inputs, int degree, const Samples& rows) {
    Expression sum = Expression::parameter(value);
    for (const int input : inputs) {
        const auto levels = static_cast<int>(gapsIn(rows.inputs[input]).size());
        const Expression x = Expression::variable(input);
        for (int power = 1; power <= std::min(degree, levels); ++power)
            sum = std::move(sum) + Expression::parameter(0) * (power == 1 ? x : pow(x, Expression::number(power)));
    }
    return sum;
}

/// Backfitting: fills in the unknown functions of a partial formula, each in turn against what the rest leaves.
class PartialSearch : public SubproblemSearch {
public:
    PartialSearch(SearchState& state, std::uint64_t seed, const std::string& text, Source source)
        : SubproblemSearch(state, seed), m_partial(parsePartialFormula(text, run().problem())),
          m_source(std::move(source)),
          m_firstUnknown(static_cast<int>(run().problem().inputs.size() + m_partial.parameters.size())) {}

    void search(std::uint64_t effort) override {
        if (m_parts.empty()) start();
        for (std::size_t unknown = 0; unknown < m_partial.arguments.size(); ++unknown)
            improve(unknown, effort / m_partial.arguments.size());
    }

    [[nodiscard]] double weight() const override { return 1; }
    [[nodiscard]] bool isOpen() const override {
        return steps() == 0 || (!m_partial.arguments.empty() && !hasConverged());
    }

private:
    /// What each variable of the partial formula stands for.
    using Parts = std::vector<Expression>;

    struct Trial {
        Parts parts;
        Ranked ranked;
    };

    [[nodiscard]] Trial fittedTrial(Parts parts) const {
        Ranked ranked = archive().refitter().refitted(offerAsWritten(m_partial.formula.substituted(parts), m_source),
                                                      run().budget());
        // Fitting moves no node, so each part is read back from its place.
        for (int last = -1; const Node& node : m_partial.formula.nodes()) {
            last += node.op == Op::Variable ? parts[node.variable].root() + 1 : 1;
            if (node.op == Op::Variable) parts[node.variable] = ranked.expression.subtree(last);
        }
        return {std::move(parts), std::move(ranked)};
    }

    void offer(const Trial& trial) {
        archive().consider({offerAsWritten(simplify(trial.ranked.expression), m_source)}, run().budget());
    }

    /// Each unknown function starts as a constant, and then as a polynomial. That is only scaffolding: it lets the rest
    /// of the formula settle, so that the first function to be searched sees little of the others.
    void start() {
        constexpr int highestDegree = 3;
        constexpr std::size_t rowsForANumber = 4;
        const Samples& rows = run().samples();
        std::vector<std::string> names = m_partial.parameters;
        for (std::size_t unknown = 0; unknown < m_partial.arguments.size(); ++unknown)
            names.push_back("f " + std::to_string(unknown));
        const FormulaFit fit = fitParsedFormula(m_partial.formula, names, rows, {}, run().budget().stopToken());
        for (std::size_t input = 0; input < rows.inputs.size(); ++input)
            m_parts.push_back(Expression::variable(static_cast<int>(input)));
        for (std::size_t p = 0; p < names.size(); ++p)
            m_parts.push_back(Expression::parameter(
                fit.values[p], std::ssize(m_parts) < m_firstUnknown ? ParameterName(names[p]) : ParameterName()));
        const Parts constants = m_parts;
        for (int degree = 0; degree <= highestDegree && (degree == 0 || !m_partial.arguments.empty()); ++degree) {
            Parts parts = degree == 0 ? constants : m_parts;
            for (std::size_t unknown = 0; unknown < m_partial.arguments.size() && degree > 0; ++unknown) {
                Expression& part = parts[m_firstUnknown + unknown];
                const Samples present{rows.inputs, evaluate(part, rows.inputs, rows.rows())};
                part = fitLeastSquares(flatPolynomial(present.target[0], m_partial.arguments[unknown], degree, rows),
                                       present)
                           .expression;
            }
            if (degree > 0 && rowsForANumber * m_partial.formula.substituted(parts).fittedValues().size() > rows.rows())
                break;
            const Trial trial = fittedTrial(std::move(parts));
            if (degree <= 1) offer(trial);
            if (degree == 0 || trial.ranked.noise.nats < m_present.noise.nats - static_cast<double>(degree)) {
                m_parts = trial.parts;
                m_present = trial.ranked;
            }
        }
        m_isScaffolding.assign(m_partial.arguments.size(), true);
    }

    void improve(std::size_t unknown, std::uint64_t effort) {
        const std::vector<int>& arguments = m_partial.arguments[unknown];
        const std::size_t place = m_firstUnknown + unknown;
        Parts probed;
        for (const Expression& part : m_parts) probed.push_back(probed.size() == place ? probeFor(part) : frozen(part));
        Samples rows = run().samples();
        // Outliers of the scaffolding are only where it fits least, so they keep their weight.
        NoiseEstimate noise = m_present.noise;
        noise.outlierLimit = std::numeric_limits<double>::infinity();
        if (std::isfinite(m_present.noise.nats) && !noise.exact)
            rows.weights = fittingWeights(noise, rows, archive().objective().predictedBy(m_present));
        Samples wanted = samplesOf(viewOfPart(m_partial.formula.substituted(probed), m_parts[place], rows), rows);
        if (wanted.rows() == 0) return;
        Problem problem = run().problem().part(std::move(wanted), arguments);
        problem.knowledge.ownLaws = run().problem().knowledge.ownLaws;
        if (noise.kind != NoiseKind::Gaussian) problem.knowledge.errors = ErrorKind::Absolute;

        std::optional<Trial> best;
        for (const Expression& formula : formulasFor(problem, effort)) {
            Parts parts = m_parts;
            parts[place] = formula.renumbered(arguments);
            Trial trial = fittedTrial(std::move(parts));
            offer(trial);
            if (!best || trial.ranked.length() < best->ranked.length()) best = std::move(trial);
        }
        if (!best || !std::isfinite(best->ranked.length())) return;
        if (!m_isScaffolding[unknown] && !(best->ranked.length() < m_present.length())) return;
        m_isScaffolding[unknown] = false;
        m_parts = std::move(best->parts);
        m_present = std::move(best->ranked);
    }

    PartialFormula m_partial;
    Source m_source;
    int m_firstUnknown;
    Parts m_parts;
    Ranked m_present;
    std::vector<bool> m_isScaffolding;
};

/// As in a generalised linear model, a count is searched for on the logarithmic scale, where it cannot turn negative.
class LinkSearch : public PartialSearch {
public:
    using PartialSearch::PartialSearch;

    [[nodiscard]] double weight() const override {
        const bool applies = familyOf(archive().objective().assumptions().errors).variance != nullptr ||
                             archive().best().noise.isOfEvents();
        return applies && !isPlainAndExact(archive().best()) ? 1 : 0;
    }
    [[nodiscard]] bool isOpen() const override { return false; }
};

}  // namespace

std::unique_ptr<Strategy> strategies::partialFormula(SearchState& state, std::uint64_t seed) {
    const Problem& problem = state.run->problem();
    if (problem.groupInput()) return nullptr;
    return std::make_unique<PartialSearch>(state, seed, problem.knowledge.partial, Source::PartialFormula);
}

std::unique_ptr<Strategy> strategies::linkFunction(SearchState& state, std::uint64_t seed) {
    if (!state.options.functions.allows(Op::Exp)) return nullptr;
    const Assumptions& assumed = state.archive.objective().assumptions();
    const ErrorFamily::Link link = familyOf(assumed.mayBeCounts ? ErrorKind::Counts : assumed.errors).link;
    if (link != ErrorFamily::Link::Log) return nullptr;
    return std::make_unique<LinkSearch>(state, seed, "exp(unknown_function_())", Source::LogarithmicLink);
}

}  // namespace blockfit
