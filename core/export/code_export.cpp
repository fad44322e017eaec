#include "core/export/code_export.h"

#include "core/base/code_points.h"
#include "core/export/code_names.h"
#include "core/export/outline.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace blockfit {
namespace {

/// What a function's source is made of, in any language.
struct Routine {
    std::string name;
    std::string result;
    std::vector<std::string> arguments;
    std::vector<std::string> used;  ///< Of the arguments.
    std::vector<std::string> unused;
    std::vector<std::string> comment;
    /// Of the steps' variables: the arguments, the parameters, and then the steps themselves.
    std::vector<std::string> variables;
    std::vector<double> parameters;
    std::vector<Expression> steps;  ///< The last gives the result.
    bool callsErf = false;

    [[nodiscard]] const std::string& parameterName(std::size_t i) const { return variables[arguments.size() + i]; }
    [[nodiscard]] const std::string& stepName(std::size_t i) const { return parameterName(parameters.size() + i); }
};

/// MATLAB allows 32 levels of brackets, and Python 200 of those and about 1,000 of operators. A deeper formula is cut
/// into steps, of which number k becomes variable `firstVariable + k`.
std::vector<Expression> shallowSteps(const Expression& formula, int firstVariable) {
    constexpr int mostBrackets = 28;
    constexpr int mostLevels = 300;
    struct Part {
        std::size_t start = 0;  ///< In `nodes`.
        int brackets = 0;       ///< At most.
        int levels = 0;
    };
    std::vector<Expression> steps;
    std::vector<Node> nodes;
    std::vector<Part> stack;
    for (const Node& node : formula.nodes()) {
        Part part{nodes.size()};
        const bool inSum = node.op == Op::Add || node.op == Op::Subtract;
        for (int operand = arity(node.op); operand > 0; --operand, stack.pop_back()) {
            const int added = inSum && operand == 1 ? 0 : isFunction(node.op) || node.op == Op::Power ? 2 : 1;
            part = {stack.back().start, std::max(part.brackets, stack.back().brackets + added),
                    std::max(part.levels, stack.back().levels + 1)};
        }
        nodes.push_back(node);
        if ((part.brackets >= mostBrackets || part.levels >= mostLevels) && &node != &formula.nodes().back()) {
            steps.emplace_back(std::vector(nodes.begin() + static_cast<std::ptrdiff_t>(part.start), nodes.end()));
            nodes.resize(part.start);
            nodes.push_back({.op = Op::Variable, .variable = firstVariable + static_cast<int>(steps.size()) - 1});
            part = {part.start};
        }
        stack.push_back(part);
    }
    steps.emplace_back(std::move(nodes));
    return steps;
}

/// Wraps a sentence. It breaks only after a letter, since a backslash in a user's text would continue a C comment.
void addCommentLines(Routine& routine, std::string_view sentence) {
    constexpr std::size_t fullLine = 90;
    std::string line;
    for (const char character : oneLine(sentence)) {
        if (character == ' ' && line.size() >= fullLine && isAsciiLetter(line.back()))
            routine.comment.push_back(std::exchange(line, {}));
        else
            line += character;
    }
    // The grounds of a project that was edited by hand may end in anything.
    routine.comment.push_back(line.ends_with('.') ? line : line + '.');
}

Routine makeRoutine(const Project& project, const RoundedModel& shown, const ExportOptions& options) {
    const Problem& problem = *project.problem;
    const Expression& formula = shown.model.expression;
    const auto inputs = static_cast<int>(problem.inputs.size());
    const SymbolicFormula symbolic = withNamesAsVariables(formula, inputs);
    Routine routine;
    std::vector<std::string> names = problem.symbols();
    for (const Node& constant : symbolic.constants) {
        names.push_back(constant.name.text());
        routine.parameters.push_back(constant.value);
    }
    routine.steps = shallowSteps(symbolic.expression, static_cast<int>(names.size()));
    for (std::size_t step = 1; step < routine.steps.size(); ++step) names.push_back(fmt::format("part{}", step));
    names.push_back(problem.target.symbol);
    routine.callsErf = std::ranges::count(formula.nodes(), Op::Erf, &Node::op) > 0;
    const std::string_view imported = routine.callsErf ? "|math|" : "";
    routine.variables = names = variableNames(names, options.format, imported);
    routine.arguments.assign(names.begin(), names.begin() + inputs);
    routine.result = names.back();
    routine.name = routineName(options.functionName, options.format, imported);

    // No line ends in a user's text, whose final backslash would continue a C comment.
    routine.comment.push_back(fmt::format("Predicts '{}'. Written by BlockFit.", oneLine(problem.target.name)));
    for (const std::string& claim : claimSentences(project, shown)) addCommentLines(routine, claim);
    const std::vector<int> used = formula.variables();
    for (std::size_t i = 0; i < problem.inputs.size(); ++i) {
        const Variable& input = problem.inputs[i];
        std::string use = "fitted from " + rangeText(input);
        if (std::ranges::binary_search(used, static_cast<int>(i))) {
            routine.used.push_back(names[i]);
        } else {
            routine.unused.push_back(names[i]);
            use = "not used";
        }
        const std::string column = input.name == names[i] ? "" : fmt::format("'{}', ", oneLine(input.name));
        routine.comment.push_back(fmt::format("  {}: {}{}", names[i], column, use));
    }
    routine.comment.emplace_back("The result is NaN where the formula is undefined or infinite.");
    if (!shown.cost.empty()) routine.comment.push_back(shown.cost);
    return routine;
}

std::string commented(const Routine& routine, std::string_view mark) {
    std::string text;
    for (const std::string& line : routine.comment) text += fmt::format("{} {}\n", mark, line);
    return text;
}

/// Breaks a long formula before a plus or minus sign; only those have spaces around them.
std::string wrapped(const Routine& routine, std::size_t step, Dialect dialect, std::string_view lineBreak) {
    constexpr std::size_t longestLine = 100;
    const std::string formula = toText(routine.steps[step], routine.variables, {.dialect = dialect, .realOnly = true});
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
    std::string text =
        fmt::format("{}import numpy as np\n\n\n{}def {}({}):\n", routine.callsErf ? "import math\n\n" : "",
                    commented(routine, "#"), routine.name, fmt::join(routine.arguments, ", "));
    for (const std::string& name : routine.used) text += fmt::format("    {0} = np.asarray({0}, dtype=float)\n", name);
    for (std::size_t i = 0; i < routine.parameters.size(); ++i)
        text += fmt::format("    {} = np.float64({})\n", routine.parameterName(i), numberText(routine.parameters[i]));
    text += "    with np.errstate(all=\"ignore\"):\n";
    for (std::size_t step = 0; step < routine.steps.size(); ++step) {
        std::string formula = wrapped(routine, step, Dialect::Python, "\n           ");
        if (formula.find('\n') != std::string::npos) formula = fmt::format("(\n            {}\n        )", formula);
        if (routine.used.empty() && !routine.arguments.empty())
            formula += fmt::format(" + np.zeros(np.shape({}))", routine.arguments[0]);
        text += fmt::format("        {} = {}\n", routine.stepName(step), formula);
    }
    return text + fmt::format("    return np.where(np.isfinite({0}), {0}, np.nan)[()]\n", routine.result);
}

std::string cSource(const Routine& routine) {
    const std::string arguments =
        routine.arguments.empty() ? "void" : fmt::format("double {}", fmt::join(routine.arguments, ", double "));
    std::string text =
        fmt::format("#include <math.h>\n\n{}double {}({})\n{{\n", commented(routine, "//"), routine.name, arguments);
    const auto define = [&text](const std::string& name, const std::string& value) {
        text += fmt::format("    const double {} = {};\n", name, value);
    };
    for (const std::string& argument : routine.unused) text += fmt::format("    (void){};\n", argument);
    for (std::size_t i = 0; i < routine.parameters.size(); ++i)
        define(routine.parameterName(i), toText(Expression::number(routine.parameters[i]), {}, {Dialect::C}));
    for (std::size_t step = 0; step < routine.steps.size(); ++step)
        define(routine.stepName(step), wrapped(routine, step, Dialect::C, "\n       "));
    return text + fmt::format("    return isfinite({0}) ? {0} : NAN;\n}}\n", routine.result);
}

/// Those that PrintOptions::realOnly calls for.
constexpr std::pair<std::string_view, std::string_view> matlabHelpers[] = {
    {"nonNegative(", "function x = nonNegative(x)\n    x(x < 0) = NaN;\nend\n"},
    {"withinOne(", "function x = withinOne(x)\n    x(abs(x) > 1) = NaN;\nend\n"},
    {"realPower(", "function y = realPower(x, p)\n    x = x + zeros(size(p));\n    x(x < 0 & p ~= round(p)) = NaN;\n"
                   "    y = real(x.^p);\nend\n"}};

std::string matlabSource(const Routine& routine) {
    std::string body;
    // Arithmetic on integers would be rounded at every step.
    for (const std::string& name : routine.used) body += fmt::format("    {0} = double({0});\n", name);
    for (std::size_t i = 0; i < routine.parameters.size(); ++i)
        body += fmt::format("    {} = {};\n", routine.parameterName(i), numberText(routine.parameters[i]));
    for (std::size_t step = 0; step < routine.steps.size(); ++step) {
        std::string formula = wrapped(routine, step, Dialect::Matlab, " ...\n       ");
        if (routine.used.empty() && !routine.arguments.empty())
            formula += fmt::format(" + zeros(size({}))", routine.arguments[0]);
        body += fmt::format("    {} = {};\n", routine.stepName(step), formula);
    }
    std::string text =
        fmt::format("function {0} = {1}({2})\n{3}{4}    {0}(~isfinite({0})) = NaN;\nend\n", routine.result,
                    routine.name, fmt::join(routine.arguments, ", "), commented(routine, "%"), body);
    for (const auto& [call, source] : matlabHelpers)
        if (body.find(call) != std::string::npos) (text += '\n') += source;
    return text;
}

}  // namespace

Export codeExport(const Project& project, const RoundedModel& shown, const ExportOptions& options) {
    const Routine routine = makeRoutine(project, shown, options);
    if (options.format == ExportFormat::Python) return {pythonSource(routine)};
    if (options.format == ExportFormat::C) return {cSource(routine)};
    return {matlabSource(routine),
            {fmt::format("MATLAB looks for this function in a file called {}.m.", routine.name)}};
}

}  // namespace blockfit
