#include "core/export/code_export.h"

#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/notation/print.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace blockfit {
namespace {

/// Beyond keywords and our own functions: what the written code calls, and what C's preprocessor would replace.
bool clashesInCode(const std::string& name) {
    static const std::set<std::string_view> names = {
        "np",     "float", "pow",      "fabs",      "nthroot",         "zeros",     "size",      "linux", "unix",
        "i386",   "NULL",  "NAN",      "INFINITY",  "HUGE_VAL",        "HUGE_VALF", "HUGE_VALL", "main",  "MAXFLOAT",
        "typeof", "asm",   "varargin", "varargout", "math_errhandling"};
    const bool mathMacro = name.starts_with("M_") || name.starts_with("FP_") || name.starts_with("MATH_ERR");
    return names.contains(name) ||
           (mathMacro && !name.ends_with('_') && name.find_first_of("abcdefghijkmnopqrstuvwxyz") == std::string::npos);
}

/// An argument may hide one of these functions of math.h, but the exported function cannot share its name.
bool isInMathHeader(std::string_view name) {
    constexpr std::string_view names =
        "|y0|y1|yn|j0|j1|jn|gamma|lgamma|tgamma|erf|erfc|round|floor|ceil|trunc|rint|hypot|exp2|exp10|expm1|log2|log1p|"
        "logb|remainder|drem|fmod|fmin|fmax|fdim|fma|modf|frexp|ldexp|atan2|asinh|acosh|atanh|nan|finite|significand|";
    return isListed(name, names);
}

/// What a function's source is made of, in any language.
struct Routine {
    std::string name;
    std::string result;
    std::vector<std::string> arguments;
    std::vector<std::string> unused;
    std::vector<std::string> comment;
    Expression expression;
};

std::vector<std::string> codeIdentifiers(std::span<const std::string> names) {
    std::vector<std::string> identifiers = makeSymbols(names);
    std::set<std::string> taken(identifiers.begin(), identifiers.end());
    for (std::string& identifier : identifiers) {
        const bool underscoreFirst = identifier.starts_with('_');  // not a name in MATLAB
        if (!underscoreFirst && !clashesInCode(identifier)) continue;
        if (underscoreFirst)
            identifier.insert(0, "x");
        else
            identifier += '_';
        while (!taken.insert(identifier).second) identifier += '_';
    }
    return identifiers;
}

Routine makeRoutine(const Problem& problem, const RoundedModel& shown, const std::string& functionName) {
    std::vector<std::string> names = problem.symbols();
    names.push_back(problem.target.symbol);
    names = codeIdentifiers(names);
    Routine routine{codeIdentifiers(std::array{functionName})[0], names.back(), {names.begin(), names.end() - 1}};
    if (isInMathHeader(routine.name)) routine.name += '_';
    routine.expression = shown.model.expression;

    // No line ends in a user's text, whose final backslash would continue a C comment.
    routine.comment.push_back(fmt::format("Predicts '{}'. Written by BlockFit.", oneLine(problem.target.name)));
    const std::vector<int> used = routine.expression.variables();
    for (std::size_t i = 0; i < problem.inputs.size(); ++i) {
        const Variable& input = problem.inputs[i];
        std::string use =
            fmt::format("fitted from {} to {}", numberText(input.min, rangeDigits), numberText(input.max, rangeDigits));
        if (!std::ranges::binary_search(used, static_cast<int>(i))) {
            routine.unused.push_back(names[i]);
            use = "not used";
        }
        const std::string column = input.name == names[i] ? "" : fmt::format("'{}', ", oneLine(input.name));
        routine.comment.push_back(fmt::format("  {}: {}{}", names[i], column, use));
    }
    const bool heldOut = shown.model.heldOut.rows > 0;
    const Errors& errors = testErrors(shown.model);
    routine.comment.push_back(fmt::format("RMS error {} and R^2 {} on {}.", errorText(errors.rmse), r2Text(errors.r2),
                                          countText(errors.rows, heldOut ? "held-out row" : "training row")));
    if (!shown.cost.empty()) routine.comment.push_back(shown.cost);
    return routine;
}

std::string commented(const Routine& routine, std::string_view mark) {
    std::string text;
    for (const std::string& line : routine.comment) text += fmt::format("{} {}\n", mark, line);
    return text;
}

/// Breaks a long formula before a plus or minus sign; only those have spaces around them.
std::string wrapped(const Routine& routine, Dialect dialect, std::string_view lineBreak) {
    constexpr std::size_t longestLine = 100;
    const std::string formula = toText(routine.expression, routine.arguments, {dialect});
    std::string text;
    std::size_t lineStart = 0;
    for (std::size_t start = 0; start < formula.size();) {
        const std::size_t end =
            std::min({formula.find(" + ", start + 1), formula.find(" - ", start + 1), formula.size()});
        if (start > lineStart && end - lineStart > longestLine) {
            text += lineBreak;
            lineStart = start;
        }
        text += formula.substr(start, end - start);
        start = end;
    }
    return text;
}

std::string pythonSource(const Routine& routine) {
    const bool needsMath = std::ranges::count(routine.expression.nodes(), Op::Erf, &Node::op) > 0;
    std::string text = fmt::format("{}import numpy as np\n\n\n{}def {}({}):\n", needsMath ? "import math\n\n" : "",
                                   commented(routine, "#"), routine.name, fmt::join(routine.arguments, ", "));
    const std::vector<int> used = routine.expression.variables();
    for (const int index : used)
        text += fmt::format("    {0} = np.asarray({0}, dtype=float)\n", routine.arguments[index]);
    std::string formula = wrapped(routine, Dialect::Python, "\n       ");
    if (formula.find('\n') != std::string::npos) formula = "(\n        " + formula + "\n    )";
    if (used.empty() && !routine.arguments.empty())
        formula += fmt::format(" + np.zeros(np.shape({}))", routine.arguments[0]);
    return text + "    return " + formula + "\n";
}

std::string cSource(const Routine& routine) {
    const std::string arguments =
        routine.arguments.empty() ? "void" : fmt::format("double {}", fmt::join(routine.arguments, ", double "));
    std::string text =
        fmt::format("#include <math.h>\n\n{}double {}({})\n{{\n", commented(routine, "//"), routine.name, arguments);
    for (const std::string& argument : routine.unused) text += fmt::format("    (void){};\n", argument);
    return text + "    return " + wrapped(routine, Dialect::C, "\n       ") + ";\n}\n";
}

std::string matlabSource(const Routine& routine) {
    std::string formula = wrapped(routine, Dialect::Matlab, " ...\n       ");
    if (routine.expression.variables().empty() && !routine.arguments.empty())
        formula += fmt::format(" + zeros(size({}))", routine.arguments[0]);
    return fmt::format("function {0} = {1}({2})\n{3}    {0} = {4};\nend\n", routine.result, routine.name,
                       fmt::join(routine.arguments, ", "), commented(routine, "%"), formula);
}

}  // namespace

Export codeExport(const Problem& problem, const RoundedModel& shown, const ExportOptions& options) {
    const Routine routine = makeRoutine(problem, shown, options.functionName);
    if (options.format == ExportFormat::Python) return {pythonSource(routine)};
    if (options.format == ExportFormat::C) return {cSource(routine)};
    return {matlabSource(routine),
            {fmt::format("MATLAB looks for this function in a file called {}.m.", routine.name)}};
}

}  // namespace blockfit
