// Rows a second on one thread: the evaluator against muParser and against its own scalar kernels.

#include "core/base/random.h"
#include "core/formula/evaluator.h"
#include "core/formula/parse.h"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <chrono>

using namespace blockfit;

namespace {

constexpr std::size_t rows = 1000;

/// The ten cases of Chen, Luo and Jiang.
constexpr std::array formulas = {"1.2+10*sin(2*x1-x3)-3*x2^2",
                                 "0.5*exp(x3)*sin(x1)*cos(x2)",
                                 "cos(x1+x2)+sin(3*x3-x4)",
                                 "5*sin(3*x1*x2)/(x3+x4)",
                                 "2*x1*sin(x2+x3)-cos(x4)",
                                 "10+0.2*x1-5*sin(5*x2+x3)+log(3*x4+1.2)-1.2*exp(0.5*x5)",
                                 "10*sin(x1*x2)*x3/(x4+x5)",
                                 "1.2+2*x4*cos(x2)+0.5*exp(1.2*x3)*sin(3*x1)-2*cos(1.5*x5+5)",
                                 "100*cos(x3*x4)/(exp(x1)*x2^1.2)*sin(1.5*x5-2*x6)",
                                 "(x1+x2)/x3+x4*sin(x5*x6)"};

/// The best of several bursts, since other work on the machine can only slow one down.
template <typename Pass>
double rowsPerSecond(const Pass& pass) {
    constexpr int bursts = 30;
    constexpr int passes = 20;
    double shortest = 1e9;
    for (int burst = 0; burst < bursts; ++burst) {
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < passes; ++i) pass();
        shortest = std::min(shortest, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return rows * passes / shortest;
}

/// muParser at its quickest: with its optimiser on, and row by row, which beats its bulk mode at this size.
double speedOfMuParser(const char* formula, const std::vector<std::string>& symbols, const Columns& columns,
                       std::vector<double>& values) {
    mu::Parser parser;
    std::vector<double> point(symbols.size());
    for (std::size_t v = 0; v < symbols.size(); ++v) parser.DefineVar(symbols[v], &point[v]);
    parser.SetExpr(formula);
    return rowsPerSecond([&] {
        for (std::size_t row = 0; row < rows; ++row) {
            for (std::size_t v = 0; v < point.size(); ++v) point[v] = columns[v][row];
            values[row] = parser.Eval();
        }
    });
}

int compare() {
    const std::vector<std::string> symbols = {"x1", "x2", "x3", "x4", "x5", "x6"};
    Random random(1);
    Columns columns(symbols.size(), std::vector<double>(rows));
    for (std::vector<double>& column : columns)
        for (double& value : column) value = random.uniform(0.1, 3);

    fmt::print("Millions of rows a second, with {}\ncase  evaluator  muParser  ratio  scalar  ratio  formula\n",
               instructionSets().front().name);
    std::array<double, 3> seconds{};
    for (std::size_t f = 0; f < formulas.size(); ++f) {
        const Expression expression = parseExpression(formulas[f], {.symbols = symbols});
        std::vector<double> ours(rows);
        std::vector<double> theirs(rows);
        Evaluator evaluator;
        Tape scalar(instructionSets().back().kernels);
        scalar.compile(expression, columns);
        const std::array speeds = {rowsPerSecond([&] { evaluator.evaluate(expression, columns, ours); }),
                                   speedOfMuParser(formulas[f], symbols, columns, theirs),
                                   rowsPerSecond([&] { scalar.forward({}, 0, rows); })};
        if (!std::ranges::equal(ours, theirs, [](double a, double b) { return std::abs(a - b) < 1e-9; })) {
            fmt::print("The values of case {} differ.\n", f + 1);
            return 1;
        }
        for (std::size_t i = 0; i < speeds.size(); ++i) seconds[i] += 1 / speeds[i];
        fmt::print("{:4} {:10.1f} {:9.1f} {:6.1f} {:7.1f} {:6.1f}  {}\n", f + 1, speeds[0] / 1e6, speeds[1] / 1e6,
                   speeds[0] / speeds[1], speeds[2] / 1e6, speeds[0] / speeds[2], formulas[f]);
    }
    fmt::print("All ten: {:.1f} times muParser, {:.1f} times the scalar kernels\n", seconds[1] / seconds[0],
               seconds[2] / seconds[0]);
    return 0;
}

}  // namespace

int main() {
    try {
        return compare();
    } catch (...) {
        std::fputs("A formula could not be read.\n", stderr);
        return 1;
    }
}
