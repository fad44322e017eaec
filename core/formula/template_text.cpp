#include "core/formula/template_text.h"

#include "core/formula/parse.h"

#include <fmt/format.h>

#include <array>

namespace blockfit {

Expression parseTemplate(std::string_view text) {
    const std::array<std::string, 2> symbols = {"x", "y"};
    const ParsedFormula form = parseFormula(text, {.symbols = symbols, .literals = Literals::Coefficients});
    std::vector<Expression> values = {Expression::variable(0), Expression::variable(1)};
    values.resize(symbols.size() + form.parameters.size(), Expression::parameter(1));
    Expression shape = form.expression.substituted(values);
    if (shape.variables().empty() || shape.variables()[0] != 0)
        throw InputError(fmt::format("'{}' does not use x. Write a template in x, or in x and y.", text));
    return shape;
}

}  // namespace blockfit
