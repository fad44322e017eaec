#include "core/table/column_formula.h"

#include "core/base/code_points.h"
#include "core/formula/evaluator.h"
#include "core/formula/parse.h"
#include "core/formula/parse_tokens.h"
#include "core/formula/symbols.h"
#include "core/units/derived_unit.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <unordered_map>

namespace blockfit {
namespace {

constexpr std::size_t mostRowCalls = 100;
constexpr char32_t firstPrivateCharacter = 0xE000;

/// Takes the calls out of a formula, the innermost first. Each leaves a quoted name of its own length, so that the
/// positions of mistakes stay true.
class ColumnFormulaParser {
public:
    ColumnFormulaParser(std::string_view text, std::span<const std::string> names)
        : m_text(toCodePoints(text)), m_names(names.begin(), names.end()), m_symbols(makeSymbols(names)) {}

    ColumnFormula run() {
        const std::size_t columns = m_names.size();
        while (takeLastCall()) {
        }
        m_formula.expression = parsed(0, m_text.size());
        std::set<int> needed;
        std::set<int> ofOwnRow;
        const std::function<void(const Expression&, bool)> gather = [&](const Expression& part, bool ownRow) {
            for (const int variable : part.variables()) {
                if (static_cast<std::size_t>(variable) >= columns) {
                    const ColumnFormula::RowCall& call = m_formula.calls[variable - columns];
                    gather(call.argument, ownRow && call.sums);
                    continue;
                }
                needed.insert(variable);
                if (ownRow) ofOwnRow.insert(variable);
            }
        };
        gather(m_formula.expression, true);
        m_formula.columns.assign(needed.begin(), needed.end());
        m_formula.ofOwnRow.assign(ofOwnRow.begin(), ofOwnRow.end());
        return std::move(m_formula);
    }

private:
    [[nodiscard]] Expression parsed(std::size_t from, std::size_t to) const {
        const std::string text = std::string(from, ' ') + fromCodePoints(m_text.substr(from, to - from));
        return parseExpression(text, {m_symbols, m_names});
    }

    bool takeLastCall() {
        const std::vector<FormulaToken> tokens = splitFormula(fromCodePoints(m_text)).tokens;
        for (std::size_t i = tokens.size() - 1; i-- > 0;) {
            const FormulaToken& word = tokens[i];
            if (word.kind != FormulaToken::Word || (word.text != "lag" && word.text != "cumsum") ||
                tokens[i + 1].sign != '(')
                continue;
            takeCall(word, argumentMarks(std::span(tokens).subspan(i + 1)));
            return true;
        }
        return false;
    }

    /// The positions of a call's brackets, and of the commas between them.
    static std::vector<std::size_t> argumentMarks(std::span<const FormulaToken> tokens) {
        std::vector<std::size_t> marks = {tokens[0].position};
        int depth = 0;
        for (const FormulaToken& token : tokens) {
            if (token.sign == '(' || token.sign == '[' || token.sign == '{') ++depth;
            if (token.sign == ')' || token.sign == ']' || token.sign == '}') --depth;
            if (depth == 0 || (depth == 1 && token.sign == ',')) marks.push_back(token.position);
            if (depth == 0) return marks;
        }
        failAtCharacter(marks[0], "this bracket is never closed.");
    }

    void takeCall(const FormulaToken& word, const std::vector<std::size_t>& marks) {
        if (m_formula.calls.size() == mostRowCalls) failAtCharacter(word.position, "there are too many lags and sums.");
        ColumnFormula::RowCall call{.sums = word.text == "cumsum", .argument = parsed(marks[0] + 1, marks[1])};
        for (std::size_t i = 1; i + 1 < marks.size(); ++i) {
            constexpr double longestLag = 1e9;
            const Expression further = parsed(marks[i] + 1, marks[i + 1]);
            const Node& node = further[0];
            const bool single = further.nodes().size() == 1 && call.group < 0;
            if (single && node.op == Op::Variable && node.variable < std::ssize(m_names) - std::ssize(m_formula.calls))
                call.group = node.variable;
            else if (single && i == 1 && !call.sums && node.value >= 1 && node.value <= longestLag &&
                     node.value == std::floor(node.value))
                call.lag = static_cast<std::size_t>(node.value);
            else
                failAtCharacter(marks[i] + 1, call.sums ? "write cumsum(x), or cumsum(x, group)."
                                                        : "write lag(x), lag(x, 3) or lag(x, 3, group).");
        }
        std::u32string name = {'"', static_cast<char32_t>(firstPrivateCharacter + m_formula.calls.size()), '"'};
        m_names.push_back(fromCodePoints(name.substr(1, 1)));
        m_symbols.push_back(word.text + "(...)");
        name.resize(marks.back() + 1 - word.position, ' ');
        m_text.replace(word.position, name.size(), name);
        m_formula.calls.push_back(std::move(call));
    }

    std::u32string m_text;
    std::vector<std::string> m_names;
    std::vector<std::string> m_symbols;
    ColumnFormula m_formula;
};

std::vector<double> finiteValues(const Expression& expression, const Columns& columns, std::size_t rows) {
    std::vector<double> values = evaluate(expression, columns, rows);
    for (double& value : values) value = std::isfinite(value) ? value : NAN;
    return values;
}

std::vector<double> valuesOfCall(const ColumnFormula::RowCall& call, const std::vector<double>& argument,
                                 const Table& table) {
    const std::vector<std::string> labels = call.group < 0 ? std::vector<std::string>() : table.labelsIn(call.group);
    std::unordered_map<std::string_view, std::vector<double>> above;
    std::vector<double> values(argument.size(), NAN);
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (!labels.empty() && labels[row].empty()) continue;
        std::vector<double>& earlier = above[labels.empty() ? std::string_view() : labels[row]];
        if (call.sums) values[row] = argument[row] + (earlier.empty() ? 0 : earlier.back());
        if (!call.sums && earlier.size() >= call.lag) values[row] = earlier[earlier.size() - call.lag];
        earlier.push_back(call.sums ? values[row] : argument[row]);
    }
    return values;
}

}  // namespace

ColumnFormula parseColumnFormula(std::string_view text, std::span<const std::string> names) {
    return ColumnFormulaParser(text, names).run();
}

std::vector<double> valuesOf(const ColumnFormula& formula, const Table& table) {
    Columns columns(table.columns.size());
    for (const int index : formula.columns) {
        columns[index] = table.columns[index].values;
        if (columns[index].empty())
            throw InputError(fmt::format("The column {} has no numbers.", inQuotes(table.columns[index].name)));
    }
    for (const ColumnFormula::RowCall& call : formula.calls)
        columns.push_back(valuesOfCall(call, finiteValues(call.argument, columns, table.rows()), table));
    return finiteValues(formula.expression, columns, table.rows());
}

std::string unitOf(const ColumnFormula& formula, const Table& table) {
    std::vector<std::string> units(table.columns.size());
    std::ranges::transform(table.columns, units.begin(), [](const Column& column) { return unitOf(column); });
    for (const ColumnFormula::RowCall& call : formula.calls) units.push_back(derivedUnit(call.argument, units));
    return derivedUnit(formula.expression, units);
}

}  // namespace blockfit
