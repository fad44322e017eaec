#include "tests/support/sample_equations.h"

#include "core/base/random.h"
#include "core/formula/parse.h"
#include "core/formula/symbols.h"
#include "core/table/csv_writer.h"

#include "core/workbench/workbench.h"
#include <fmt/format.h>

namespace blockfit::testing {
namespace {

std::string longSum(int terms) {
    std::string sum = "0.123456789";
    for (int i = 1; i <= terms; ++i) sum += fmt::format(" + {}*sin({}*a + b)*b^{}", 1.0 / (i + 2), i / 7.0, i % 3 + 2);
    return sum;
}

}  // namespace

Equation equationOf(const std::string& formula, const std::vector<std::string>& names, double noise) {
    constexpr std::size_t rows = 60;
    const std::vector<std::string> letters = {"a", "b", "c", "d"};
    const Expression expression = parseExpression(formula, {.symbols = letters, .literals = Literals::Coefficients});
    const std::vector<std::string> symbols = makeSymbols(names);
    Random random(1);
    Problem problem;
    for (std::size_t i = 0; i + 1 < names.size(); ++i) {
        problem.inputs.push_back({names[i], symbols[i], 1, 2});
        for (double& value : problem.samples.inputs.emplace_back(rows)) value = random.uniform(1, 2);
    }
    problem.samples.target = evaluate(expression, problem.samples.inputs, rows);
    for (double& value : problem.samples.target) value += noise * random.normal();
    const auto [least, most] = std::ranges::minmax(problem.samples.target);
    problem.target = {names.back(), symbols.back(), least, most};

    Equation equation = startEquation(std::make_shared<const Problem>(std::move(problem)), "made.csv", {});
    equation.summary.front = {equation.study().measured(expression, {})};
    return equation;
}

const std::vector<ExportCase>& exportCases() {
    static const std::vector<ExportCase> cases = {
        {"blocks", equationOf("1.2 + 10*sin(2*a - c) - 3*b^2", {"x1", "x2", "x3", "y"})},
        {"trigonometry", equationOf("sin(a) + cos(pi*b) + tan(a/2) + asin(a/3) + acos(b/3) + atan(a*b)")},
        {"other_functions", equationOf("sinh(a) + cosh(b)*tanh(a) + exp(-b) + log(a)/log10(3*b) + sqrt(a)*abs(a - b)")},
        {"negative_roots", equationOf("9 + 1/cbrt(a - 3)^2 - cbrt(-b) + (a - 4)^3")},
        {"signs", equationOf("-a^2 - (b - (a - 7)) + (-2)^2*a^-b + a*-b/-(a + b) - -3*a")},
        {"powers", equationOf("a^b^(1/2) + (a^b)^2 + a^(1/3) + 2^-a/(b*a)/(b/a)")},
        {"magnitudes", equationOf("6.6743e-11*a*1.98892e30/(1.495978707e11*b)^2*1000")},
        {"constant", equationOf("2.718")},
        {"idle_input", equationOf("b/3")},
        {"long_sum", equationOf(longSum(24))},
        {"long_insides", equationOf(fmt::format("sqrt(40 + {0})/(50 + {0}) + exp(0.01*({0}))", longSum(7)))},
        {"long_exponent", equationOf(fmt::format("a^(0.01*({}))", longSum(7)))},
        {"reserved", equationOf("a*b + c/d", {"e", "pi", "sin", "lambda", "y"})},
        {"keywords", equationOf("a^b + abs(c)*cbrt(d)", {"np", "pow", "double", "end", "model"})},
        {"octave_keywords", equationOf("a*b + erf(c)/d^a", {"until", "endif", "NaN", "realPower", "isfinite"})},
        {"error_function", equationOf("erf(a - 1.2)*b + 3", {"math", "b", "y"})},
        {"macros", equationOf("a + b*c - d", {"M_PI", "linux", "_x", "NAN", "return"})},
        {"units", equationOf("0.6*a^3*cos(c) + b", {"wind speed [m/s]", "humidity_%", "θ₀", "P (W)"})},
        {"markup", equationOf("a*b + c", {"=1+1", "<b>a</b>", R"(\end{x}$)", "y"})},
        {"comment_enders", equationOf("a*b + c^d", {"a */ b\\", "two\nlines", R"(""" & '#~^)", "%{ ?\?/", "</title>"})},
        {"alphabets", equationOf("2.5*a*b/c + d", {"Länge", "温度", "скорость", "µ (Pa·s) °C", "Δp"})},
        {"long_names", equationOf("3*a*b^2/(1 + a) + sin(b)",
                                  {"Mean free-stream velocity at the inlet (m/s)",
                                   "Suction side displacement thickness", "Scaled sound pressure level in decibels"})},
    };
    return cases;
}

void addExportCases() {
    QTest::addColumn<int>("index");
    for (int i = 0; i < std::ssize(exportCases()); ++i) QTest::newRow(exportCases()[i].name.c_str()) << i;
}

const Equation& currentCase() {
    QFETCH(int, index);
    return exportCases()[index].equation;
}

std::string rowsAsCsv(const Equation& equation) {
    const Problem& problem = *equation.problem;
    std::string text;
    for (const Variable& input : problem.inputs) text += input.symbol + ",";
    text += problem.target.symbol + "\n";
    for (std::size_t row = 0; row < problem.samples.rows(); ++row) {
        for (const std::vector<double>& column : problem.samples.inputs) text += csvNumber(column[row]) + ",";
        text += csvNumber(problem.samples.target[row]) + "\n";
    }
    return text;
}

Outcome calculateSheets(const Scratch& folder, const QStringList& files) {
    const QStringList options = {"--headless",
                                 ("-env:UserInstallation=file://" + (folder / "profile").string()).c_str(),
                                 "--infilter=CSV:44,34,76,1,,1033",
                                 "--convert-to",
                                 "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false",
                                 "--outdir",
                                 "worked"};
    return folder.run("soffice", options + files);
}

}  // namespace blockfit::testing
