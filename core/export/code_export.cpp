#include "core/export/code_export.h"

#include "core/base/code_points.h"
#include "core/export/code_helpers.h"
#include "core/export/code_names.h"
#include "core/export/outline.h"
#include "core/export/raw_arguments.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/table/recipe_steps.h"
#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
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
    std::vector<Node> parameters;
    std::string group;                ///< The argument that is a group's label, if there is one.
    std::vector<std::string> labels;  ///< As strings of the language, if the formula depends on them.
    std::vector<Expression> steps;    ///< The last gives the result.
    std::set<std::size_t> derived;    ///< The steps that give derived inputs, which have no value unless it is finite.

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
    // The grounds of an equation that was edited by hand may end in anything.
    routine.comment.push_back(line.ends_with('.') ? line : line + '.');
}

/// Cuts a formula into further steps, of which the last is called `name`. `names` are those of the variables so far.
void addSteps(Routine& routine, const Expression& formula, const std::string& name, std::vector<std::string>& names) {
    for (Expression& step : shallowSteps(formula, static_cast<int>(names.size()))) {
        routine.steps.push_back(std::move(step));
        names.push_back(fmt::format("part{}", routine.steps.size()));
    }
    names.back() = name;
}

/// The parameters and the steps, and the names of all the variables.
std::vector<std::string> addComputation(Routine& routine, const Problem& problem, const RawArguments& raw,
                                        const Expression& formula) {
    const SymbolicFormula symbolic = withNamesAsVariables(formula, static_cast<int>(problem.inputs.size()));
    std::vector<std::string> names;
    names.reserve(raw.arguments.size());
    for (const RawArguments::Argument& argument : raw.arguments) names.push_back(argument.variable.symbol);
    std::vector<Expression> parts = raw.inputs;
    for (const Node& constant : symbolic.constants) {
        parts.push_back(Expression::variable(static_cast<int>(names.size())));
        names.push_back(constant.name.text());
        routine.parameters.push_back(constant);
    }
    for (const int input : formula.variables()) {
        if (!raw.isDerived(input)) continue;
        addSteps(routine, raw.inputs[input], problem.inputs[input].symbol, names);
        routine.derived.insert(routine.steps.size() - 1);
        parts[input] = Expression::variable(static_cast<int>(names.size()) - 1);
    }
    addSteps(routine, symbolic.expression.substituted(parts), problem.target.symbol, names);
    return names;
}

void describeArguments(Routine& routine, const RawArguments& raw, const Expression& formula, ExportFormat language) {
    const std::vector<int> used = formula.substituted(raw.inputs).variables();
    for (std::size_t i = 0; i < raw.arguments.size(); ++i) {
        const Variable& input = raw.arguments[i].variable;
        const std::string& name = routine.arguments[i];
        std::string use = raw.arguments[i].input ? "fitted from " + rangeText(input) : "as in the table";
        if (input.time)
            use = fmt::format("in {}; {}", oneLine(elapsedText(*input.time)),
                              raw.arguments[i].input ? use : "not a date");
        if (!input.groups.empty()) routine.group = name;
        if (!input.groups.empty() && hasGroupParameters(formula)) {
            for (const std::string& label : input.groups) routine.labels.push_back(stringLiteral(label, language));
            use = "the label of one of " + rangeText(input);
        } else if (std::ranges::binary_search(used, static_cast<int>(i))) {
            routine.used.push_back(name);
        } else {
            routine.unused.push_back(name);
            use = "not used";
        }
        const std::string column = input.name == name ? "" : fmt::format("'{}', ", oneLine(input.name));
        routine.comment.push_back(fmt::format("  {}: {}{}", name, column, use));
    }
}

Routine makeRoutine(const Equation& equation, const RoundedModel& shown, const ExportOptions& options) {
    const Problem& problem = *equation.problem;
    const Expression& formula = shown.model.expression;
    const RawArguments raw = rawArgumentsOf(problem);
    Routine routine;
    const std::string imported = wordsTakenBy(formula.substituted(raw.inputs), options.format);
    routine.name = routineName(options.functionName, options.format, imported);
    std::vector<std::string> names = addComputation(routine, problem, raw, formula);
    // In Fortran, a function's name is not free for its variables.
    const int reserved = options.format == ExportFormat::Fortran ? 1 : 0;
    names.insert(names.begin(), reserved, routine.name);
    routine.variables = variableNames(names, options.format, imported);
    routine.variables.erase(routine.variables.begin(), routine.variables.begin() + reserved);
    routine.arguments.assign(routine.variables.begin(), routine.variables.begin() + std::ssize(raw.arguments));
    routine.result = routine.variables.back();

    // No line ends in a user's text, whose final backslash would continue a C comment.
    routine.comment.push_back(fmt::format("Predicts '{}'. Written by BlockFit.", oneLine(problem.target.name)));
    for (const std::string& claim : claimSentences(equation, shown)) addCommentLines(routine, claim);
    for (const RecipeStep& step : problem.recipe.steps)
        if (step.kind != StepKind::Time) addCommentLines(routine, stepSentence(step));
    for (const int input : formula.variables())
        if (const Variable& derived = problem.inputs[input]; raw.isDerived(input))
            addCommentLines(routine, fmt::format("'{}' is computed here, and was fitted from {}.", derived.name,
                                                 rangeText(derived)));
    describeArguments(routine, raw, formula, options.format);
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

/// A list of a parameter's values by group, and then one for a label that is not known.
std::string groupValues(const Node& parameter, std::string_view undefined, std::string_view lineBreak) {
    constexpr std::size_t valuesOnALine = 4;
    std::string text;
    for (std::size_t place = 0; const double value : parameter.byGroup.all())
        text += toText(Expression::number(value), {}, {Dialect::C}) + "," +
                std::string(++place % valuesOnALine == 0 ? lineBreak : " ");
    return text + std::string(undefined);
}

std::string pythonSource(const Routine& routine) {
    std::string text = fmt::format("def {}({}):\n", routine.name, fmt::join(routine.arguments, ", "));
    for (const std::string& name : routine.used) text += fmt::format("    {0} = np.asarray({0}, dtype=float)\n", name);
    if (!routine.labels.empty())
        text += fmt::format(
            "    group_labels = [\n        {},\n    ]\n"
            "    group_number = np.vectorize(lambda label: groupNumber(label, group_labels), otypes=[int])({})\n",
            fmt::join(routine.labels, ",\n        "), routine.group);
    for (std::size_t i = 0; i < routine.parameters.size(); ++i) {
        const Node& parameter = routine.parameters[i];
        text += fmt::format("    {} = {}\n", routine.parameterName(i),
                            parameter.op == Op::ByGroup
                                ? "np.array([" + groupValues(parameter, "np.nan", "\n        ") + "])[group_number]"
                                : "np.float64(" + numberText(parameter.value) + ")");
    }
    text += "    with np.errstate(all=\"ignore\"):\n";
    for (std::size_t step = 0; step < routine.steps.size(); ++step) {
        std::string formula = wrapped(routine, step, Dialect::Python, "\n           ");
        if (formula.find('\n') != std::string::npos) formula = fmt::format("(\n            {}\n        )", formula);
        if (routine.used.empty() && routine.labels.empty() && !routine.arguments.empty())
            formula += fmt::format(" + np.zeros(np.shape({}))", routine.arguments[0]);
        text += fmt::format("        {} = {}\n", routine.stepName(step), formula);
        if (routine.derived.contains(step))
            text += fmt::format("        {0} = np.where(np.isfinite({0}), {0}, np.nan)\n", routine.stepName(step));
    }
    text += fmt::format("    return np.where(np.isfinite({0}), {0}, np.nan)[()]\n", routine.result);
    const std::string helpers = helpersCalledBy(text, ExportFormat::Python);
    return fmt::format("{}import numpy as np\n\n\n{}{}{}",
                       (helpers + text).find("math.") == std::string::npos ? "" : "import math\n\n", helpers,
                       commented(routine, "#"), text);
}

std::string cSource(const Routine& routine) {
    std::vector<std::string> arguments;
    arguments.reserve(routine.arguments.size());
    for (const std::string& name : routine.arguments)
        arguments.push_back((name == routine.group ? "const char *" : "double ") + name);
    if (arguments.empty()) arguments.emplace_back("void");
    std::string text = fmt::format("double {}({})\n{{\n", routine.name, fmt::join(arguments, ", "));
    const auto define = [&text](const std::string& name, const std::string& value) {
        text += fmt::format("    const double {} = {};\n", name, value);
    };
    for (const std::string& argument : routine.unused) text += fmt::format("    (void){};\n", argument);
    if (!routine.labels.empty())
        text += fmt::format(
            "    static const char *const group_labels[] = {{\n        {}}};\n    int group_number = 0;\n"
            "    while (group_number < {} && strcmp({}, group_labels[group_number]) != 0) ++group_number;\n",
            fmt::join(routine.labels, ",\n        "), routine.labels.size(), routine.group);
    for (std::size_t i = 0; i < routine.parameters.size(); ++i) {
        const Node& parameter = routine.parameters[i];
        define(routine.parameterName(i),
               parameter.op == Op::ByGroup
                   ? "(const double[]){" + groupValues(parameter, "NAN", "\n        ") + "}[group_number]"
                   : toText(Expression::number(parameter.value), {}, {Dialect::C}));
    }
    for (std::size_t step = 0; step < routine.steps.size(); ++step) {
        define(routine.stepName(step), wrapped(routine, step, Dialect::C, "\n       "));
        if (routine.derived.contains(step))
            text += fmt::format("    if (!isfinite({})) return NAN;\n", routine.stepName(step));
    }
    return fmt::format("#include <math.h>\n{0}\n{1}{2}{3}    return isfinite({4}) ? {4} : NAN;\n}}\n",
                       routine.labels.empty() ? "" : "#include <string.h>\n", helpersCalledBy(text, ExportFormat::C),
                       commented(routine, "//"), text, routine.result);
}

/// One statement, in lines that are short enough. With an ampersand on both sides, a break may fall anywhere.
std::string fortranStatement(std::string_view statement) {
    constexpr std::size_t longestLine = 100;
    std::string text = "    ";
    while (statement.size() > longestLine) {
        std::size_t end = statement.rfind(' ', longestLine) + 1;
        if (end < longestLine / 2) end = longestLine;
        while (end > 1 && (statement[end] & 0xc0) == 0x80) --end;
        text += fmt::format("{}&\n        &", statement.substr(0, end));
        statement.remove_prefix(end);
    }
    return text + std::string(statement) + '\n';
}

std::string fortranSource(const Routine& routine) {
    const std::string undefined = "ieee_value(0d0, ieee_quiet_nan)";
    std::string body;
    std::string statements;  // unbroken
    const auto add = [&](const std::string& statement) {
        body += fortranStatement(statement);
        statements += statement;
    };
    for (const std::string& name : routine.arguments)
        add(fmt::format("{}, intent(in) :: {}", name == routine.group ? "character(*)" : "double precision", name));
    add(fmt::format("double precision :: {}",
                    fmt::join(std::span(routine.variables).subspan(routine.arguments.size()), ", ")));
    if (!routine.labels.empty()) add("integer :: group_number");
    for (const std::string& name : routine.unused) add(fmt::format("associate (unused => {}); end associate", name));
    if (!routine.labels.empty()) add(fmt::format("group_number = {}", routine.labels.size() + 1));
    for (std::size_t i = routine.labels.size(); i-- > 0;)
        add(fmt::format("if ({} == {}) group_number = {}", routine.group, routine.labels[i], i + 1));
    const auto number = [](double value) { return toText(Expression::number(value), {}, {Dialect::Fortran}); };
    for (std::size_t i = 0; i < routine.parameters.size(); ++i) {
        const Node& parameter = routine.parameters[i];
        add(routine.parameterName(i) + " = " + (parameter.op == Op::ByGroup ? undefined : number(parameter.value)));
        for (int group = 0; const double value : parameter.byGroup.all())
            add(fmt::format("if (group_number == {}) {} = {}", ++group, routine.parameterName(i), number(value)));
    }
    for (std::size_t step = 0; step < routine.steps.size(); ++step) {
        const std::string& name = routine.stepName(step);
        add(name + " = " + toText(routine.steps[step], routine.variables, {Dialect::Fortran}));
        if (routine.derived.contains(step) || step + 1 == routine.steps.size())
            add(fmt::format("if (.not. ieee_is_finite({0})) {0} = {1}", name, undefined));
    }
    const std::string heading = fortranStatement(fmt::format("elemental function {}({}) result({})", routine.name,
                                                             fmt::join(routine.arguments, ", "), routine.result));
    return fmt::format("{1}module {0}_module\n  use, intrinsic :: ieee_arithmetic\n  implicit none\n  private\n"
                       "  public :: {0}\ncontains\n{2}{3}{4}  end function\nend module\n",
                       routine.name, commented(routine, "!"), helpersCalledBy(statements, ExportFormat::Fortran),
                       heading.substr(2), body);
}

std::string matlabSource(const Routine& routine) {
    std::string body;
    // Arithmetic on integers would be rounded at every step.
    for (const std::string& name : routine.used) body += fmt::format("    {0} = double({0});\n", name);
    if (!routine.labels.empty())
        body += fmt::format("    group_labels = {{ ...\n        {0}}};\n"
                            "    if isnumeric({1})\n"
                            "        group_labels = str2double(group_labels);\n"
                            "        group_labels(sum(group_labels == group_labels') > 1) = NaN;\n"
                            "    else\n"
                            "        {1} = cellstr({1});\n"
                            "    end\n"
                            "    [~, group_number] = ismember({1}, group_labels);\n"
                            "    group_number(group_number == 0) = {2};\n",
                            fmt::join(routine.labels, ", ...\n        "), routine.group, routine.labels.size() + 1);
    for (std::size_t i = 0; i < routine.parameters.size(); ++i) {
        const Node& parameter = routine.parameters[i];
        if (parameter.op == Op::ByGroup)
            body += fmt::format("    {0} = [{1}];\n    {0} = reshape({0}(group_number), size(group_number));\n",
                                routine.parameterName(i), groupValues(parameter, "NaN", " ...\n        "));
        else
            body += fmt::format("    {} = {};\n", routine.parameterName(i), numberText(parameter.value));
    }
    for (std::size_t step = 0; step < routine.steps.size(); ++step) {
        std::string formula = wrapped(routine, step, Dialect::Matlab, " ...\n       ");
        if (routine.used.empty() && routine.labels.empty() && !routine.arguments.empty())
            formula += fmt::format(" + zeros(size({}))", routine.arguments[0]);
        body += fmt::format("    {} = {};\n", routine.stepName(step), formula);
        if (routine.derived.contains(step))
            body += fmt::format("    {0}(~isfinite({0})) = NaN;\n", routine.stepName(step));
    }
    std::string text =
        fmt::format("function {0} = {1}({2})\n{3}{4}    {0}(~isfinite({0})) = NaN;\nend\n", routine.result,
                    routine.name, fmt::join(routine.arguments, ", "), commented(routine, "%"), body);
    text += "\n" + helpersCalledBy(body, ExportFormat::Matlab);
    text.pop_back();
    return text;
}

}  // namespace

Export codeExport(const Equation& equation, const RoundedModel& shown, const ExportOptions& options) {
    const Routine routine = makeRoutine(equation, shown, options);
    if (options.format == ExportFormat::Python) return {pythonSource(routine)};
    if (options.format == ExportFormat::C) return {cSource(routine)};
    if (options.format == ExportFormat::Fortran) return {fortranSource(routine)};
    return {matlabSource(routine),
            {fmt::format("MATLAB looks for this function in a file called {}.m.", routine.name)}};
}

}  // namespace blockfit
