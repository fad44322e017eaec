#pragma once

#include "core/base/random.h"
#include "core/formula/parse.h"
#include "core/notation/print.h"
#include "core/problem/problem.h"

#include <QStringList>

namespace blockfit::testing {

inline const std::vector<std::string> plantedSymbols = {"x", "y", "z", "w"};

/// A formula in x, y, z and w. Its numbers with a decimal point are fitted constants, and the others exact.
inline Expression formulaIn(const QString& text) {
    std::string marked;
    std::vector<std::string> symbols = plantedSymbols;
    std::vector<Expression> values;
    values.reserve(symbols.size());
    for (std::size_t i = 0; i < symbols.size(); ++i) values.push_back(Expression::variable(static_cast<int>(i)));
    const std::string plain = text.toStdString();
    for (std::size_t at = 0; at < plain.size();) {
        std::size_t end = std::min(plain.size(), plain.find_first_not_of("0123456789.", at));
        if (plain.find('.', at) >= end) {
            marked += plain[at++];
            continue;
        }
        if (end < plain.size() && plain[end] == 'e')
            end = std::min(plain.size(), plain.find_first_not_of("0123456789", end + 2));
        values.push_back(Expression::parameter(QString::fromStdString(plain.substr(at, end - at)).toDouble()));
        symbols.push_back("c" + std::to_string(symbols.size()));
        marked += symbols.back();
        at = end;
    }
    return parseExpression(marked, {.symbols = symbols}).substituted(values);
}

inline QString textIn(const Expression& formula, int digits = 0) {
    return QString::fromStdString(toText(formula, plantedSymbols, {.digits = digits}));
}

struct Planting {
    std::size_t rows = 200;
    double low = -3;
    double high = 3;
    double noise = 0;  ///< Its standard deviation.
    std::uint64_t seed = 1;
};

/// Random rows that follow a formula, with an input for each variable up to the last that it uses.
inline Samples plantedRows(const QString& text, const Planting& planting = {}) {
    const Expression formula = formulaIn(text);
    Random random(planting.seed);
    Samples samples{Columns(formula.variables().back() + 1, std::vector<double>(planting.rows))};
    for (std::vector<double>& column : samples.inputs)
        for (double& value : column) value = random.uniform(planting.low, planting.high);
    samples.target = evaluate(formula, samples.inputs, planting.rows);
    for (double& value : samples.target) value += planting.noise * random.normal();
    return samples;
}

inline std::shared_ptr<Problem> plantedProblem(const QString& text, const Planting& planting = {}) {
    auto problem = std::make_shared<Problem>(Problem{.target = {"f", "f"}, .samples = plantedRows(text, planting)});
    for (std::size_t i = 0; i < problem->samples.inputs.size(); ++i)
        problem->inputs.push_back({plantedSymbols[i], plantedSymbols[i], planting.low, planting.high});
    return problem;
}

}  // namespace blockfit::testing

/// Passes if `actual` is within `tolerance` of `expected`.
#define BLOCKFIT_NEAR(actual, expected, tolerance)                                                                     \
    QVERIFY2(std::abs((actual) - (expected)) <= (tolerance),                                                           \
             qPrintable(QString("%1 is not near %2").arg(actual, 0, 'g', 17).arg(expected, 0, 'g', 17)))
