#include "core/formula/parse.h"
#include "core/notation/print.h"
#include "core/problem/formula_box.h"
#include "core/problem/typed_expression.h"
#include "tests/fuzz/require.h"

#include <cmath>

using namespace blockfit;
using testing::require;

namespace {

/// Longer formulas, once printed, may pass the limits on nesting and length.
constexpr std::size_t mostReprintedNodes = maxNesting / 2;

bool agree(double a, double b) {
    return a == b || (!std::isfinite(a) && !std::isfinite(b));
}

void checkExpression(std::string_view text) {
    const std::string symbols[] = {"x", "y", "x1", "theta", "max"};
    const std::string names[] = {"x", "y [m]", "x₁", "θ", "max"};
    const std::vector<double> point = {0.7, -1.3, 2, 0.1, 5};
    const Expression parsed = parseExpression(text, {symbols, names, Literals::Coefficients});
    if (parsed.nodes().size() > mostReprintedNodes) return;
    const double value = evaluateAt(parsed, point);
    require(agree(value, evaluateAt(parseExpression(toText(parsed, symbols), {symbols}), point)),
            "a printed formula reads back with the same value");
    Columns columns;
    for (const double coordinate : point) columns.push_back({coordinate});
    require(agree(value, makeFormulaBox(parsed, point.size())->values(columns)[0]), "muParser gives the same value");
}

void checkForm(std::string_view text) {
    const std::string symbols[] = {"x"};
    const ParsedFormula form = parseFormula(text, {symbols});
    for (const int variable : form.expression.variables())
        require(static_cast<std::size_t>(variable) <= form.parameters.size(), "every parameter has a name");
}

void checkRange(std::string_view text) {
    const VariableRange range = parseRange(text);
    require(range.min < range.max, "a range runs upwards");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    for (const auto check : {checkExpression, checkForm, checkRange}) {
        try {
            check({reinterpret_cast<const char*>(data), size});
        } catch (const InputError& error) {
            require(error.position().value_or(0) <= size, "a mistake lies inside the text");
        }
    }
    return 0;
}
