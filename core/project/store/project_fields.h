#pragma once

#include "core/formula/parameters.h"
#include "core/project/store/project_json.h"

#include <algorithm>

// The keys of project.json and projects.json, listed once for both writing and reading: `field(key, member)` does
// whichever it is for. A new key must go through `field.optional`, so that older files still open.

namespace blockfit {

void listFields(auto& field, TimeAxis& axis) {
    field("origin", axis.origin);
    field("unit", axis.unit);
    field("unit_seconds", axis.unitSeconds);
    field("calendar", axis.calendar);
    field("zone", axis.zone);
    field("order", axis.order);
}

void listFields(auto& field, ExcludedRow& row) {
    field("fingerprint", row.fingerprint);
    field("occurrence", row.occurrence);
    field("row", row.row);
    field("line", row.line);
}

void listFields(auto& field, RecipeStep& step) {
    field("kind", step.kind);
    field("column", step.column);
    field("text", step.text);
    field.optional("rows", step.rows);
    field.optional("compared", step.compared);
    field.optional("time", step.time);
}

void listFields(auto& field, FileColumn& column) {
    field("name", column.name);
    field("unit", column.unit);
}

void listFields(auto& field, Recipe& recipe) {
    field("columns", recipe.columns);
    field("steps", recipe.steps);
    field.optional("weight_column", recipe.weightColumn);
}

void listFields(auto& field, Variable& variable) {
    field("name", variable.name);
    field("symbol", variable.symbol);
    field("min", variable.min);
    field("max", variable.max);
    field.optional("unit", variable.unit);
    field.optional("groups", variable.groups);
    field.optional("time", variable.time);
}

void listFields(auto& field, ValueRange& range) {
    field("low", range.low);
    field("high", range.high);
}

void listFields(auto& field, ParameterRange& bound) {
    field("name", bound.name);
    listFields(field, bound.range);
}

void listFields(auto& field, Tolerance& tolerance) {
    field("size", tolerance.size);
    field("relative", tolerance.relative);
}

void listFields(auto& field, Knowledge& known) {
    field("increasing", known.increasing);
    field("decreasing", known.decreasing);
    field("required", known.required);
    field("target", known.target);
    field("no_poles", known.noPoles);
    field("largest_size", known.largestSize);
    field("consistent_units", known.consistentUnits);
    field("parameters", known.parameters);
    field.optional("values", known.values);
    field.optional("limits", known.limits);
    field.optional("tolerance", known.tolerance);
    field("shared", known.shared);
    field("by_group", known.byGroup);
    field.optional("random", known.random);
    field("partial", known.partial);
    field("guesses", known.guesses);
    field("errors", known.errors);
    field.optional("ceiling", known.ceiling);
    field("own_laws", known.ownLaws);
}

/// The common functions are listed if they are banned, and the rarer ones if they are allowed.
void listFields(auto& field, FunctionSet& functions) {
    std::vector<std::string> banned;
    std::vector<std::string> further;
    for (const Op op : allFunctions())
        if (field.writes && functions.allows(op) != isReservedFunction(functionName(op)))
            (functions.allows(op) ? further : banned).emplace_back(functionName(op));
    field("banned_functions", banned);
    field.optional("further_functions", further);
    for (const Op op : allFunctions()) {
        const bool common = isReservedFunction(functionName(op));
        functions.setAllowed(op, (std::ranges::count(common ? banned : further, functionName(op)) > 0) != common);
    }
}

void listFields(auto& field, SearchOptions& options) {
    field("seconds", options.seconds);
    field("threads", options.threads);
    field("seed", options.seed);
    field("max_evaluations", options.maxEvaluations);
    field("held_out_share", options.heldOutShare);
    field("engine", options.engine);
    field("decompose", options.decompose);
    listFields(field, options.functions);
    field.withVariables(2)("templates", options.templates);
}

void listFields(auto& field, Errors& errors) {
    field("rows", errors.rows);
    field("rmse", errors.rmse);
    field("max_error", errors.maxError);
    field("relative", errors.relative);
    field("r2", errors.r2);
}

void listFields(auto& field, ExpectedError& expected) {
    field("basis", expected.basis);
    listFields(field, expected.errors);
    field.optional("standard_error", expected.standardError);
    field.optional("upper_quartile", expected.upperQuartile);
}

void listFields(auto& field, Population& population) {
    field("name", population.name);
    field("mean", population.mean);
    field("spread", population.spread);
}

void listFields(auto& field, NoiseEstimate& noise) {
    field("absolute", noise.absolute);
    field("relative", noise.relative);
    field("outliers", noise.outliers);
    field.optional("outlier_limit", noise.outlierLimit);
    field.optional("exact", noise.exact);
    field.optional("kind", noise.kind);
    field.optional("ceiling", noise.ceiling);
    field.optional("populations", noise.populations);
}

void listFields(auto& field, Parameter& parameter) {
    field("name", parameter.name);
    field("nodes", parameter.nodes);
}

void listFields(auto& field, WorstError& worst) {
    field("tolerance", worst.tolerance);
    field("on_rows", worst.onRows);
    field("max_error", worst.overall);
    field("check", worst.check);
    field("points", worst.points);
    field("where", worst.where);
    field("least_size", worst.leastSize);
}

void listFields(auto& field, Model& model) {
    std::vector<Parameter> named = parametersOf(model.expression);
    std::erase_if(named, [&](const Parameter& each) { return model.expression[each.nodes.front()].name.empty(); });
    field("postfix", model.expression);
    field.optional("parameters", named);
    model.expression = withNames(model.expression, named);
    field("training", model.training);
    field("held_out", model.heldOut);
    field("source", model.source);
    field.optional("noise", model.noise);
    field.optional("expected_error", model.expected);
    field.optional("worst_error", model.worst);
}

void listFields(auto& field, Rival& rival) {
    field("model", rival.model);
    field("nats_behind", rival.natsBehind);
    field("point", rival.point);
    field("deviations", rival.deviations);
}

/// Its codes are an entry of the archive.
void listFields(auto& field, Label& label) {
    field("name", label.name);
    field("levels", label.levels);
}

void listFields(auto& field, TracePoint& point) {
    field("seconds", point.seconds);
    field("error", point.error);
}

void listFields(auto& field, FactorReport& factor) {
    field("inputs", factor.variables);
    field("state", factor.state);
    field("engine", factor.engine);
    field("trace", factor.trace);
    field("runners_up", factor.runnersUp);
    field.optional("misfits", factor.misfits);
}

void listFields(auto& field, PairTest& pair) {
    field("first", pair.first);
    field("second", pair.second);
    field("additive", pair.additive);
    field("multiplicative", pair.multiplicative);
    field("at_anchor_a", pair.atAnchorA);
    field("at_anchor_b", pair.atAnchorB);
}

void listFields(auto& field, PairTests& evidence) {
    field("tested_on", evidence.testedOn);
    field("pairs", evidence.pairs);
}

void listFields(auto& field, Timings& seconds) {
    field("detect", seconds.detect);
    field("model", seconds.model);
    field("assemble", seconds.assemble);
    field("total", seconds.total);
}

void listFields(auto& field, Summary& summary) {
    field("front", summary.front);
    field("recommended", summary.recommended);
    field("finding", summary.finding);
    field.optional("grounds", summary.grounds);
    field.optional("probability", summary.probability);
    field.optional("rivals", summary.rivals);
    field.optional("unlisted", summary.unlisted);
    field("stop_reason", summary.stopReason);
    field("factors", summary.factors);
    field("evidence", summary.evidence);
    field("idle_inputs", summary.idleInputs);
    field("notes", summary.notes);
    field("seconds", summary.seconds);
    field("evaluations", summary.evaluations);
}

void listFields(auto& field, Draft& draft) {
    field("model", draft.model);
    field("locked_nodes", draft.lockedNodes);
}

void listFields(auto& field, ValidatedFold& fold) {
    field("groups", fold.groups);
    field("postfix", fold.formula);
    field("errors", fold.errors);
}

void listFields(auto& field, Validation& validation) {
    field("scheme", validation.scheme);
    field("column", validation.column);
    field("planned", validation.planned);
    field("seconds", validation.seconds);
    field("folds", validation.folds);
    field("errors", validation.errors);
}

/// Where the logs are is left out, since a project from someone else is not to say where files are written.
void listFields(auto& field, Command& command) {
    field("line", command.line);
    field.optional("max_calls", command.settings.maxCalls);
    field.optional("run_seconds", command.settings.seconds);
}

void listFields(auto& field, EquationManifest& manifest) {
    field("source", manifest.equation.source);
    field("formula", manifest.equation.formula);
    field.optional("command", manifest.equation.command);
    field("inputs", manifest.problem.inputs);
    field("target", manifest.problem.target);
    field("rows", manifest.rows);
    field("weighted", manifest.weighted);
    field.optional("error_bars", manifest.problem.samples.hasErrorBars);
    field.optional("has_lines", manifest.hasLines);
    field.optional("incomplete_rows", manifest.incompleteRows);
    field.optional("uncertain_inputs", manifest.uncertainInputs);
    field.optional("censored", manifest.censored);
    field.optional("labels", manifest.problem.labels);
    field.optional("knowledge", manifest.problem.knowledge);
    field.optional("recipe", manifest.problem.recipe);
    field("options", manifest.equation.options);
    auto inInputs = field.withVariables(manifest.problem.inputs.size());
    inInputs("summary", manifest.equation.summary);
    inInputs.optional("draft", manifest.equation.draft);
    inInputs.optional("own_models", manifest.equation.ownModels);
    inInputs.optional("validation", manifest.equation.validation);
}

void listFields(auto& field, StateNoise& noise) {
    field("absolute", noise.absolute);
    field("relative", noise.relative);
    field("drift", noise.process);
}

void listFields(auto& field, StateReport& state) {
    field("finding", state.finding);
    field("noise", state.noise);
    field("expected_error", state.forecast);
    field("next_row", state.nextRow);
    field("simulated", state.simulated);
}

/// Its equations are those of the models in hand.
void listFields(auto& field, SystemReport& report) {
    field("finding", report.finding);
    field("rows", report.rows);
    field("starts", report.starts);
    field("ends", report.ends);
    field("states", report.states);
}

/// Its log is one more equation of the archive.
void listFields(auto& field, Dynamics& dynamics) {
    field("states", dynamics.roles.states);
    field("order", dynamics.roles.order);
    field("runs", dynamics.roles.hasRuns);
    field("uses_clock", dynamics.roles.usesClock);
    field.optional("report", dynamics.report);
}

void listFields(auto& field, ProjectIndex& index) {
    field("members", index.equations);
    field.optional("dynamics", index.dynamics);
}

}  // namespace blockfit
