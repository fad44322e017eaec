#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/engines/plain_terms.h"
#include "core/engines/rows/tangent.h"
#include "core/fit/compiled_form.h"
#include "core/fit/logistic.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/score/prior.h"
#include "core/search/strategies/strategies.h"
#include "core/search/strategies/subproblems.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace blockfit {
namespace {

/// The search for a yes-or-no target, on the scale of the log odds, where no formula can leave the range of a chance.
/// Predictors come from best-first stepwise regression, and from whole searches of the working response.
class LogisticRegression : public SubproblemSearch {
public:
    LogisticRegression(SearchState& state, std::uint64_t seed)
        : SubproblemSearch(state, seed), m_objective(archive().objective()) {}

    [[nodiscard]] double weight() const override { return 1; }
    /// Once the outcomes are separated, another predictor has nothing left to explain.
    [[nodiscard]] bool isOpen() const override {
        const Ranked& best = archive().best();
        const bool separates = best.unmet == 0 && separatingValueOf(best.expression, m_objective.samples());
        return !hasConverged() && !(separates && hasStood());
    }

    void search(std::uint64_t effort) override {
        if (steps() == 0)
            selectForwards();
        else
            searchWorkingResponse(effort);
        climb();
        if (!run().options().functions.allows(Op::Step)) return;
        if (const std::optional<Expression> step = separatingStepOf(inInputs(m_best), m_objective.samples()))
            archive().admit(ranked(*step));
    }

private:
    [[nodiscard]] Expression inInputs(const Form& form) const {
        return m_objective.origins().inInputs(toExpression(form));
    }

    [[nodiscard]] Ranked ranked(const Expression& chance) const {
        Ranked model = m_objective.ranked(chance, Source::LogisticLink);
        model.isFinal = false;
        model.polished = true;  // least squares on its form would undo the link and the prior
        return model;
    }

    /// Many inputs that each tell a little are best taken together, which adding one at a time would never show. That
    /// plane comes first, in case the time runs out, and is built on last.
    void selectForwards() {
        constexpr std::size_t mostInputsOfAPlane = 60;
        const std::size_t inputs = m_objective.origins().inputs();
        if (inputs <= mostInputsOfAPlane && 2 * inputs + 2 <= m_objective.samples().rows()) {
            Form plane = planeIn(inputs);
            for (Term& term : plane) term.coefficient.value = 0;
            consider({std::move(plane)});
        }
        std::multimap<double, Form> later = std::exchange(m_open, {});
        consider({{constantTerm(freeAt(0))}});
        climb();
        m_open.merge(later);
    }

    /// Fits and ranks the predictors that are new, and files them to be built on.
    void consider(std::vector<Form> predictors) {
        std::erase_if(predictors, [this](const Form& each) {
            return each.empty() || !usesOnly(each, run().options().functions) ||
                   !m_tried.insert(shapeHash(each)).second;
        });
        std::vector<Ranked> models(predictors.size());
        parallelFor(predictors.size(), [&](std::size_t i) {
            if (run().budget().spent() && !m_best.empty()) return;
            predictors[i] = toForm(fittedLogit(toExpression(predictors[i]), m_objective.samples(), run().budget()));
            normalize(predictors[i], m_objective.rows().positive());
            models[i] = ranked(logisticOf(inInputs(predictors[i])));
        });
        for (std::size_t i = 0; i < predictors.size(); ++i) {
            const double length = models[i].length();
            if (length < m_shortest || m_best.empty()) {
                m_best = predictors[i];
                m_shortest = std::fmin(length, HUGE_VAL);
            }
            if (!std::isfinite(length)) continue;
            if (!variablesOf(predictors[i]).empty()) archive().admit(std::move(models[i]));
            m_open.emplace(length, std::move(predictors[i]));
        }
    }

    /// Builds on the best predictor that has not yet been built on, until that has long brought no gain.
    void climb() {
        constexpr int patience = 6;
        double shortest = HUGE_VAL;
        for (int idle = 0; idle < patience && !m_open.empty() && !run().mustStop();) {
            const auto next = m_open.extract(m_open.begin());
            idle = next.key() < shortest ? 0 : idle + 1;
            shortest = std::min(shortest, next.key());
            consider(neighboursOf(next.mapped()));
        }
    }

    /// Least squares on these is a step of Fisher scoring from the predictor.
    [[nodiscard]] Rows workingRows(const Form& predictor) const {
        constexpr double leastVariance = 1e-3;  // keeps the response of a badly missed row in bounds
        const Rows& rows = m_objective.rows();
        std::vector<double> response = valuesOf(predictor, rows);
        std::vector<double> weights(rows.count());
        for (std::size_t row = 0; row < rows.count(); ++row) {
            const double chance = 1 / (1 + std::exp(-response[row]));
            const double variance = std::max(chance * (1 - chance), leastVariance);
            response[row] += (rows.target[row] - chance) / variance;
            weights[row] = std::sqrt(variance);
        }
        return rows.with(std::move(response), std::move(weights));
    }

    /// The variables that a predictor lacks, by the score test of their linear terms, the strongest first.
    [[nodiscard]] std::vector<int> promisingVariables(const Form& predictor, const Rows& working) const {
        const Tangent tangent(predictor, working, working.count());
        const std::vector<int> used = variablesOf(predictor);
        std::vector<int> variables = indicesBelow(tangent.usable() ? working.variables() : 0);
        std::erase_if(variables, [&](int variable) {
            return m_objective.origins().hasShifted(variable) || std::ranges::binary_search(used, variable);
        });
        std::vector<double> shares(working.variables());
        std::vector<double> direction(working.count());
        for (const int variable : variables) {
            kernels().multiply(working.inputs->plain[variable].data(), working.weights.data(), direction.data(),
                               direction.size());
            shares[variable] = std::fmax(tangent.gainOf(direction.data()).share, 0);
        }
        std::ranges::stable_sort(variables, std::greater(), [&](int variable) { return shares[variable]; });
        return variables;
    }

    /// Those that it uses, and the most promising of the others.
    [[nodiscard]] static std::vector<int> variablesToCurve(const Form& predictor, std::span<const int> promising) {
        constexpr std::size_t mostUnused = 8;
        std::vector<int> variables = variablesOf(predictor);
        std::ranges::copy(promising.first(std::min(promising.size(), mostUnused)), std::back_inserter(variables));
        std::ranges::sort(variables);
        return variables;
    }

    /// With a term more, or a term or a factor less.
    [[nodiscard]] std::vector<Form> neighboursOf(const Form& predictor) const {
        constexpr std::size_t linearTermsTried = 4;
        constexpr std::size_t removalsTried = 6;
        const Rows working = workingRows(predictor);
        const std::vector<int> promising = promisingVariables(predictor, working);
        std::vector<Form> forms;
        for (const int variable : std::span(promising).first(std::min(promising.size(), linearTermsTried)))
            forms.push_back(predictor + termOf(variableFactor(variable), freeAt(0)));
        const PlainTerms terms(working, working.count(), variablesToCurve(predictor, promising),
                               run().options().functions);
        std::ranges::move(terms.grown(predictor, working, run().budget()), std::back_inserter(forms));
        for (Form& form : forms) form = started(std::move(form), working).form;
        std::vector<Candidate> shorter;
        for (Form& form : removalsOf(predictor)) shorter.push_back(started(std::move(form), working));
        std::ranges::stable_sort(shorter, {}, &Candidate::error);
        shorter.resize(std::min(shorter.size(), removalsTried));
        for (Candidate& each : shorter) forms.push_back(std::move(each.form));
        return forms;
    }

    /// With an intercept, since even odds have no special place among the inputs.
    [[nodiscard]] Candidate started(Form predictor, const Rows& working) const {
        predictor.push_back(constantTerm(freeAt(0)));
        normalize(predictor, working.positive());
        return fitted(withScalesFree(std::move(predictor)), working, linearOnly, run().budget());
    }

    void searchWorkingResponse(std::uint64_t effort) {
        const Rows working = workingRows(m_best);
        std::set<int> distinct;
        for (const int variable : variablesToCurve(m_best, promisingVariables(m_best, working)))
            distinct.insert(m_objective.origins().inputOf(variable));
        const std::vector<int> inputs(distinct.begin(), distinct.end());
        Problem problem = run().problem().part({run().samples().inputs, working.target, working.weights}, inputs);
        problem.knowledge = {.errors = ErrorKind::Absolute, .ownLaws = run().problem().knowledge.ownLaws};
        std::vector<Form> predictors;
        for (const Expression& formula : formulasFor(problem, effort))
            predictors.push_back(started(m_objective.formOf(formula.renumbered(inputs)), working).form);
        consider(std::move(predictors));
    }

    const Objective& m_objective;
    std::set<std::uint64_t> m_tried;     ///< By shapeHash.
    std::multimap<double, Form> m_open;  ///< By length.
    Form m_best;
    double m_shortest = HUGE_VAL;
};

}  // namespace

std::unique_ptr<Strategy> strategies::logisticRegression(SearchState& state, std::uint64_t seed) {
    return std::make_unique<LogisticRegression>(state, seed);
}

}  // namespace blockfit
