// Counts the grammar's rules in published formulas, and prints core/score/grammar_counts.inc.
// Usage: count_rules FILE... Each file is one source, with a name, a tab and a formula on each line.

#include "core/base/indices.h"
#include "core/base/random.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/formula/parse.h"
#include "core/score/grammar.h"
#include "core/score/prior.h"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fstream>

using namespace blockfit;

namespace {

struct Example {
    std::vector<Rule> rules;
    double weight = 1;
};

/// A formula does not say which of its symbols are inputs. So, as an experiment would, this varies some at random and
/// holds the rest. A collection of curves calls its inputs x and y.
Form experimentOn(const ParsedFormula& formula, bool isCurve, Random& random) {
    constexpr std::size_t mostInputs = 4;
    const std::vector<std::string>& symbols = formula.parameters;
    std::vector<int> varied = indicesBelow(symbols.size());
    random.shuffle(varied);
    if (isCurve)
        std::erase_if(varied, [&](int symbol) { return symbols[symbol] != "x" && symbols[symbol] != "y"; });
    else
        varied.resize(1 + random.below(std::min(mostInputs, symbols.size())));
    std::vector<Expression> values;
    values.reserve(symbols.size());
    for (int symbol = 0; symbol < std::ssize(symbols); ++symbol)
        values.push_back(std::ranges::count(varied, symbol) > 0 ? Expression::variable(symbol)
                                                                : Expression::parameter(random.uniform(0.5, 2)));
    Form shape = toForm(withKinksAsAbs(formula.expression.substituted(values)));
    const Positivity positive(symbols.size(), true);
    normalize(shape, positive);
    shape = withScalesFree(std::move(shape));
    normalize(shape, positive);
    // The grammar knows no order.
    random.shuffle(shape);
    forEachTerm(shape, [&](Term& term) {
        random.shuffle(term.factors);
        for (Factor& factor : term.factors) random.shuffle(factor.argument);
    });
    return shape;
}

std::vector<ParsedFormula> formulasIn(const std::string& path) {
    constexpr std::size_t mostNodes = 80;  // what is longer is a program more than a formula
    std::ifstream file(path);
    if (!file) throw InputError(path + " cannot be read.");
    std::vector<ParsedFormula> formulas;
    std::size_t lines = 0;
    for (std::string line; std::getline(file, line); ++lines) {
        try {
            ParsedFormula formula = parseFormula(line.substr(line.find('\t') + 1), {});
            if (!formula.parameters.empty() && formula.expression.nodes().size() <= mostNodes)
                formulas.push_back(std::move(formula));
        } catch (const InputError&) {
            continue;
        }
    }
    fmt::print(stderr, "{}: {} of {} formulas\n", path, formulas.size(), lines);
    return formulas;
}

/// Every source weighs the same, however many formulas it has.
void addExamples(std::vector<Example>& examples, const std::vector<ParsedFormula>& formulas) {
    constexpr double weightOfASource = 500;
    constexpr int experiments = 12;
    const auto withX = std::ranges::count_if(
        formulas, [](const ParsedFormula& each) { return std::ranges::count(each.parameters, "x") > 0; });
    Random random(1);
    for (const ParsedFormula& formula : formulas)
        for (int i = 0; i < experiments; ++i)
            examples.push_back({Grammar::derivationOf(experimentOn(formula, 2 * withX > std::ssize(formulas), random)),
                                weightOfASource / experiments / static_cast<double>(formulas.size())});
}

/// By maximum likelihood.
double concentrationOf(const std::vector<Example>& examples, const std::vector<std::vector<double>>& counts) {
    const auto nats = [&](double concentration) {
        const Grammar grammar(counts, concentration);
        double sum = 0;
        for (const Example& example : examples) sum += example.weight * grammar.natsOf(example.rules);
        return sum;
    };
    return std::ranges::min({0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 32.0}, {}, nats);
}

}  // namespace

int main(int argc, char** argv) try {
    std::vector<Example> examples;
    for (const char* path : std::span(argv, argc).subspan(1)) addExamples(examples, formulasIn(path));
    std::vector<std::vector<double>> counts(Grammar::contexts());
    for (int context = 0; context < Grammar::contexts(); ++context)
        counts[context].resize(Grammar::outcomesOf(context));
    for (const auto& [rules, weight] : examples)
        for (const Rule& rule : rules) counts[rule.context][rule.outcome] += weight;
    fmt::print(
        "// Written by tests/bench/posterior/count_rules.cpp: the counts of each context's outcomes, in the order of\n"
        "// grammar.cpp, and then the concentration. docs/benchmarks.md credits the formulas.\n{{\n");
    for (int context = 0; context < Grammar::contexts(); ++context)
        fmt::print("    {{{:.1f}}},  // {}\n", fmt::join(counts[context], ", "), Grammar::nameOf(context));
    fmt::print("}},\n{}\n", concentrationOf(examples, counts));
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
