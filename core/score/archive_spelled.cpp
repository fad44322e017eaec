#include "core/base/parallel.h"
#include "core/fit/likelihood/fit.h"
#include "core/fit/likelihood/inference.h"
#include "core/form/round_numbers.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/simplify.h"
#include "core/score/archive.h"

#include <algorithm>
#include <cmath>
#include <tuple>

// The archive's way in for formulas that must keep their spelling.

namespace blockfit {
namespace {

/// Values at which the rows would let an unnamed constant be fixed, the likeliest first: by node, and how many
/// standard errors away.
std::vector<std::tuple<double, int, double>> plainValuesFor(const Expression& formula, const Samples& weighted,
                                                            bool exact) {
    constexpr double withinReach = 3;
    constexpr double rounding = 1e-9;
    const Inference inference(formula, {}, weighted);
    std::vector<std::tuple<double, int, double>> found;
    for (int node = 0; node <= formula.root(); ++node) {
        if (!formula[node].fitted) continue;
        const double value = formula[node].value;
        const double deviation =
            std::max(inference.of({node}).standardError, rounding * std::max(std::abs(value), exact ? 1.0 : 0.0));
        if (!formula[node].name.empty()) continue;
        std::vector<double> plain{0};
        if (node < formula.root() && formula[node + 1].op == Op::Power) plain.push_back(std::round(2 * value) / 2);
        if (constexpr int shortDigits = 4; exact) plain.push_back(roundedToDigits(value, shortDigits));
        for (const double each : plain)
            if (const double away = std::abs(value - each) / deviation; away < withinReach)
                found.emplace_back(each == 0 ? away : withinReach + away, node, each);
    }
    std::ranges::sort(found);
    return found;
}

}  // namespace

Ranked Archive::refittedAsSpelled(const Expression& formula, const std::string& source, Budget& budget) const {
    constexpr int mostPasses = 8;
    const auto rankedAt = [&](const Expression& spelling) {
        Ranked model = m_objective.ranked(spelling, source);
        model.asItStands = false;
        // Polishing may yet find that a law's exponent is 2, say. That is then another formula, beside the law.
        model.polished = hasGroupParameters(spelling) || !m_objective.assumptions().laws->lawSpeltBy(spelling);
        return model;
    };
    Ranked model = rankedAt(formula);
    for (int pass = 0; pass < mostPasses && !budget.spent(); ++pass) {
        const bool settledNoise =
            std::isfinite(model.noise.nats) &&
            (pass > 0 || model.noise.nats < best().noise.nats || model.noise.kind != NoiseKind::Gaussian);
        const std::vector<double> weights = settledNoise ? weightedFor(model).weights : training().weights;
        const FitOptions options{.maxIterations = 60,
                                 .tolerance = 1e-9,
                                 .budget = &budget,
                                 .weights = weights,
                                 .ranges = m_objective.assumptions().constraints.parameterRanges()};
        Ranked next = rankedAt(fitLeastSquares(model.expression, training(), options).expression);
        const double gain = model.length() - next.length();
        if (gain >= 0 || !std::isfinite(model.length())) model = std::move(next);
        const bool sameWeights = model.noise.kind == NoiseKind::Gaussian && model.noise.relative == 0 &&
                                 model.noise.outliers == 0 && !settledNoise;
        if (constexpr double slightGain = 0.05; sameWeights || (pass > 0 && !(gain > slightGain))) break;
    }
    return model;
}

Ranked Archive::withSpareNumbersFixed(Ranked model, Budget& budget) const {
    constexpr std::size_t mostTried = 3;
    for (bool shortened = true; shortened && std::isfinite(model.length()) && !budget.spent();) {
        shortened = false;
        auto plain = plainValuesFor(
            model.expression, {training().inputs, training().target, weightedFor(model).weights}, model.noise.exact);
        plain.resize(std::min(plain.size(), mostTried));
        for (const auto& [away, node, value] : plain) {
            Ranked trial = refittedAsSpelled(simplify(model.expression.replaced(node, Expression::number(value))),
                                             model.source, budget);
            if (!(trial.length() < model.length())) continue;
            model = std::move(trial);
            shortened = true;
            break;
        }
    }
    return model;
}

std::optional<Ranked> Archive::considerSpelled(std::span<const Expression> formulas, const std::string& source,
                                               Budget& budget) {
    std::vector<Ranked> models(formulas.size());
    parallelFor(formulas.size(), [&](std::size_t i) {
        if (!m_gate.admits(formulas[i]) || budget.spent()) return;
        models[i] = refittedAsSpelled(formulas[i], source, budget);
        constexpr double natsWithinReach = 10;
        const bool hasUnnamed =
            std::ranges::any_of(formulas[i].nodes(), [](const Node& node) { return node.fitted && node.name.empty(); });
        if (hasUnnamed && models[i].noise.nats < best().length() + natsWithinReach)
            models[i] = withSpareNumbersFixed(std::move(models[i]), budget);
    });
    for (const Ranked& model : models) admit(model);
    const auto first = std::ranges::min_element(models, {}, &Ranked::length);
    return first != models.end() && std::isfinite(first->length()) ? std::optional(*first) : std::nullopt;
}

}  // namespace blockfit
