#include "core/engines/templates.h"

#include "core/fit/compiled_form.h"
#include "core/form/convert.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

ShapeArgument argumentOn(Form form, const Rows& rows) {
    std::vector<double> values = valuesOf(form, rows);
    return {std::move(form), std::move(values)};
}

/// The user's shapes in exactly these variables, each at the given numbers and at multiples of them.
void addOwnTemplates(std::vector<Template>& templates, const std::vector<int>& variables, const Rows& rows,
                     const Vocabulary& vocabulary) {
    for (const Expression& own : vocabulary.ownTemplates) {
        const std::vector<int> used = own.variables();
        if (used.size() != variables.size() || !usesOnly(toForm(own), vocabulary.functions)) continue;
        std::vector<int> indices(used.back() + 1);
        for (std::size_t i = 0; i < used.size(); ++i) indices[used[i]] = variables[i];
        Template& made = templates.emplace_back();
        for (const double multiple : {1.0, 0.3, 3.0, -1.0, 0.1, 10.0}) {
            Expression shape = own.renumbered(indices);
            std::vector<double> numbers = shape.fittedValues();
            for (double& number : numbers) number *= multiple;
            shape.setFittedValues(numbers);
            made.add(termOf(bracketFactor(toForm(shape))), rows.positive());
        }
    }
}

}  // namespace

ShapeArgument argumentOfInput(const Rows& rows, int input) {
    ShapeArgument u({plainVariable(input)}, rows.inputs->plain[input]);
    u.low = rows.inputs->ranges.low[input];
    u.high = rows.inputs->ranges.high[input];
    return u;
}

std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int variable) {
    std::vector<Template> builtIn = templatesOf(rows, vocabulary.functions, {plainVariable(variable)});
    if (builtIn.empty()) return {};
    std::vector<Template> templates;
    addOwnTemplates(templates, {variable}, rows, vocabulary);
    std::ranges::move(builtIn, std::back_inserter(templates));
    return templates;
}

std::vector<Template> templatesOf(const Rows& rows, FunctionSet functions, Form part) {
    // erf is within 2% of a tanh, so both would only split the search. It also saturates so fast that it passes for a
    // jump.
    if (functions.allows(Op::Tanh)) functions.setAllowed(Op::Erf, false);
    const ShapeArgument u = argumentOn(std::move(part), rows);
    return u.span() > 0 ? templatesFor(use::Input, u, functions, rows.positive()) : std::vector<Template>();
}

std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int first, int second) {
    std::vector<Template> templates;
    const auto add = [&](unsigned how, Form joined) {
        const ShapeArgument u = argumentOn(std::move(joined), rows);
        std::ranges::move(templatesFor(how, u, vocabulary.functions, rows.positive()), std::back_inserter(templates));
    };
    const Term x = plainVariable(first);
    const Term y = plainVariable(second);
    addOwnTemplates(templates, {first, second}, rows, vocabulary);
    addOwnTemplates(templates, {second, first}, rows, vocabulary);
    for (const Term& product : {x * y, x * plainVariable(second, -1), y * plainVariable(first, -1)})
        add(use::Product, {product});

    // Inputs of like size may share a unit, and then add as they are.
    constexpr double likeSize = 8;
    const double ratio = argumentOn({x}, rows).typical / argumentOn({y}, rows).typical;
    if (!(ratio > 0) || !std::isfinite(ratio)) return templates;
    const Term scaled = y * constantTerm(ratio < likeSize && ratio > 1 / likeSize ? fixedAt(1) : freeAt(ratio));
    for (const double sign : {1, -1}) add(use::Sum, {x, scaled * constantTerm(fixedAt(sign))});
    add(use::Squares, {x * x, scaled * scaled});
    // Too many for every pair of a wide table, where edits lead to them from simpler shapes.
    if (rows.variables() == 2)
        for (const double sign : {1, -1}) add(use::WeightedSum, {x, y * constantTerm(freeAt(sign * ratio))});
    return templates;
}

}  // namespace blockfit
