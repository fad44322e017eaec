#include "core/steering/steer.h"

#include "core/notation/print.h"
#include "core/steering/idle_numbers.h"
#include "core/steering/revision.h"

#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/score/sharing.h"
#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A lone factor's block is open to a constant term too, which joins that of its sum.
bool standsAlone(const Draft& draft, const Part& factor) {
    return slotAround(draft.model.expression, {&factor, 1}).additive;
}

/// amplitude * shape + offset, fitted to what the rows ask of a slot. Without `offset`, that is left out.
Expression scaledToRows(const Expression& shape, const Samples& wanted, bool offset, const std::stop_token& stop) {
    const auto wrapped = [offset](const Expression& inner, std::span<const double> outer) {
        Expression scaled = Expression::parameter(outer.front()) * inner;
        return offset ? std::move(scaled) + Expression::parameter(outer.back()) : scaled;
    };
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    const std::vector<double> zero = {0};
    const std::vector<double> outer = fitLeastSquares(wrapped(frozen(shape), zero), wanted).expression.fittedValues();
    constexpr double goodStart = 1e-10;  // the whole formula is refitted next
    return fitLeastSquares(wrapped(shape, outer), wanted, {.tolerance = goodStart, .budget = &budget}).expression;
}

Step putInPlace(const Study& study, const Draft& draft, const Part& factor, const Expression& replacement,
                std::string action, const std::stop_token& stop) {
    constexpr double clearSaving = 0.5;  // nats
    const bool alone = standsAlone(draft, factor);
    const Slot slot = slotOf(draft.model.expression, {&factor, 1});
    const Comparison comparison(study);
    Revision best(study, draft, slot.filledWith(replacement));
    double least = best.tidy().rank(comparison, stop);
    const Samples wanted = samplesThrough(draft.model.expression, slot, comparison.weighted);
    for (const bool offset : {false, true}) {
        if (wanted.rows() == 0 || (offset && !alone)) break;
        Revision other(study, draft, slot.filledWith(scaledToRows(replacement, wanted, offset, stop)));
        const double length = other.tidy().rank(comparison, stop);
        if (length < least - clearSaving) {
            best = std::move(other);
            least = length;
        }
    }
    return withoutIdleNumbers(study, best.finish(std::move(action), stop), stop);
}

/// Marks the numbers that were typed as guesses: all but whole ones, and exponents in halves or quarters. A fitted
/// constant of the factor stays one, even if it was shown as a whole number.
Expression withGuessesFitted(const Expression& typed, const Expression& factor) {
    const std::vector<double> shown = roundedConstants(factor, digitsToEdit).fittedValues();
    std::vector<Node> nodes = typed.nodes();
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const bool exponent = i + 1 < nodes.size() && nodes[i + 1].op == Op::Power;
        const double units = nodes[i].value * (exponent ? 4 : 1);
        const bool kept =
            std::ranges::any_of(shown, [&](double value) { return std::abs(value) == std::abs(nodes[i].value); });
        nodes[i].fitted = nodes[i].op == Op::Constant && (kept || units != std::round(units));
    }
    return Expression(std::move(nodes));
}

/// The form with numbers for its parameters, found from what the rows ask of the factor.
Expression withNamesFound(const ParsedFormula& form, const Samples& wanted, bool offset, const std::stop_token& stop) {
    std::vector<std::string> names = form.parameters;
    const auto another = [&] {
        names.emplace_back();
        return Expression::variable(static_cast<int>(wanted.inputs.size() + names.size() - 1));
    };
    Expression scaled = form.expression * another();
    if (offset) scaled = std::move(scaled) + another();
    const FormulaFit fit = fitParsedFormula(scaled, names, wanted, {}, stop);

    return fit.expression.subtree(form.expression.root());
}

/// A name that the rest of the model has already is that parameter, and starts from its value there.
Expression withSharedValues(const Expression& replacement, const Expression& formula) {
    std::vector<Node> nodes = replacement.nodes();
    for (Node& node : nodes) {
        const auto known = std::ranges::find(formula.nodes(), node.name, &Node::name);
        if (!node.name.empty() && known != formula.nodes().end() && known->op == Op::Constant) node = *known;
    }
    return Expression(std::move(nodes));
}

/// A name that the model had by group stays so.
Expression withGroupsKept(Expression replacement, const Expression& formula) {
    for (const Node& parameter : groupParametersOf(formula))
        replacement = withGroupValues(replacement, parameter.name, groupInputOf(formula),
                                      {parameter.byGroup.all().begin(), parameter.byGroup.all().end()});
    return replacement;
}

/// Edits that give a constant another value or kind, wherever it occurs. It keeps its name unless it is 0.
Edits withConstant(const Draft& draft, int node, double value, bool fitted) {
    const Expression& formula = draft.model.expression;
    const Node constant{
        .fitted = fitted, .value = value, .name = value == 0 && !fitted ? ParameterName() : formula[node].name};
    Edits edits;
    for (const int occurrence : occurrencesOf(formula, node)) edits[occurrence] = Expression({constant});
    return edits;
}

double constantAt(const Draft& draft, int node) {
    const Expression& formula = draft.model.expression;
    if (node < 0 || node > formula.root() || formula[node].op != Op::Constant)
        throw InputError("Choose a number in the present formula.");
    return formula[node].value;
}

}  // namespace

double Step::errorRatio() const {
    constexpr double roundingError = 1e-12;
    const double was = std::max(roundingError, before.relative);
    const double is = std::max(roundingError, draft.model.overall().relative);
    return was == is ? 1 : is / was;
}

Step editFactor(const Study& study, const Draft& draft, const Part& factor, std::string_view formula,
                const std::stop_token& stop) {
    const bool alone = standsAlone(draft, factor);
    const Slot slot = slotOf(draft.model.expression, {&factor, 1});
    requireUnlocked(draft, slot);
    ParsedFormula form = parseFormulaOver(formula, study.problem().inputs);
    form.expression = withGuessesFitted(form.expression, factor.expression);
    if (!form.parameters.empty())
        form.expression = withNamesFound(
            form, samplesThrough(draft.model.expression, slot, study.sample(rowsForComparing)), alone, stop);
    return putInPlace(
        study, draft, factor,
        withGroupsKept(withSharedValues(form.expression,
                                        withEdits(draft.model.expression, slot.filledWith(Expression::number(1)))),
                       draft.model.expression),
        "edit a factor", stop);
}

Step swapFactor(const Study& study, const Draft& draft, const Part& factor, const Expression& replacement,
                const std::stop_token& stop) {
    return putInPlace(study, draft, factor, replacement, "swap a factor", stop);
}

std::vector<FactorTrial> tryInPlace(const Study& study, const Draft& draft, const Part& factor,
                                    std::span<const Expression> replacements, const std::stop_token& stop) {
    const Expression& formula = draft.model.expression;
    const Slot slot = slotOf(formula, {&factor, 1});
    const Samples rows = study.sample(rowsForComparing);
    const auto errorOf = [&](const Expression& whole) {
        return errorsOf(evaluate(whole, rows.inputs, rows.rows()), rows.target, draft.model.spread).rmse;
    };
    std::vector<FactorTrial> trials{{factor.expression, factor.expression, errorOf(formula)}};
    const Samples wanted = samplesThrough(formula, slot, rows);
    const bool alone = standsAlone(draft, factor);
    for (const Expression& replacement : replacements) {
        if (wanted.rows() == 0 || stop.stop_requested()) break;
        Expression curve = scaledToRows(replacement, wanted, alone, stop);
        const double error = errorOf(withEdits(formula, slot.filledWith(curve)));
        const auto isSameCurve = [&](const FactorTrial& other) {
            constexpr double unseen = 2e-4;
            return std::abs(other.rmse - error) <= unseen * error && other.shape.size() <= replacement.size() + 1;
        };
        if (!std::isfinite(error) || std::ranges::any_of(trials, isSameCurve)) continue;
        // In postfix, the replacement's own nodes come straight after the scale.
        trials.push_back({curve.subtree(1 + replacement.root()), std::move(curve), error});
    }
    std::ranges::stable_sort(std::span(trials).subspan(1), {}, &FactorTrial::rmse);
    return trials;
}

Step fixConstant(const Study& study, const Draft& draft, int node, double value, const std::stop_token& stop) {
    constantAt(draft, node);
    if (!std::isfinite(value)) throw InputError("A constant must be a finite number.");
    Revision revision(study, draft, withConstant(draft, node, value, false));
    if (value == 0 || std::abs(value) == 1) revision.tidy();
    return withoutIdleNumbers(study, revision.finish("fix a constant", stop), stop);
}

Step roundConstant(const Study& study, const Draft& draft, int node, int digits, const std::stop_token& stop) {
    if (digits < 1) throw InputError("Round to at least one significant digit.");
    const double rounded = roundedConstants(Expression::parameter(constantAt(draft, node)), digits)[0].value;
    Step step = fixConstant(study, draft, node, rounded, stop);
    step.action = "round a constant";
    return step;
}

Step freeConstant(const Study& study, const Draft& draft, int node, const std::stop_token& stop) {
    return Revision(study, draft, withConstant(draft, node, constantAt(draft, node), true))
        .finish("free a constant", stop);
}

Step shareConstant(const Study& study, const Draft& draft, int node, bool shared, const std::stop_token& stop) {
    if (!study.problem().groupInput()) throw InputError("No column names any groups.");
    const Expression named = withAllNamed(draft.model.expression, study.problem().symbols());
    if (node < 0 || node > named.root() || named[node].name.empty())
        throw InputError("Choose a fitted number in the present formula.");
    Edits edits;
    for (const int occurrence : occurrencesOf(named, node))
        edits[occurrence] = withSharing(named.subtree(occurrence), named[node].name, shared, study.problem());
    return Revision(study, draft, edits).finish(shared ? "share a constant" : "give each group its own constant", stop);
}

}  // namespace blockfit
