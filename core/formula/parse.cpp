#include "core/formula/parse.h"

#include "core/base/code_points.h"
#include "core/base/indices.h"
#include "core/formula/parse_names.h"
#include "core/formula/thresholds.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace blockfit {
namespace {

enum class UnknownNames {
    Refused,
    Parameters,
    Coefficients  ///< As Parameters, and `ax` is `a*x`.
};

/// A token, with a word's meaning.
struct FormulaItem : FormulaToken {
    WordMeaning meaning;
    [[nodiscard]] bool is(WordMeaning::Kind wanted) const { return kind == Word && meaning.kind == wanted; }
    [[nodiscard]] bool opens() const { return sign == '(' || sign == '[' || sign == '{'; }
    [[nodiscard]] bool raises() const { return sign == '^' || kind == Superscript; }
};

/// Recursive descent. Sums and products are loops, so only nesting uses the call stack.
class FormulaParser {
public:
    FormulaParser(const FormulaTokens& formula, const ParseOptions& options, UnknownNames unknowns)
        : m_options(options), m_names(options), m_unknowns(unknowns) {
        for (std::size_t i = 0; i + 1 < formula.tokens.size(); ++i) addItems(formula.tokens[i], formula.tokens[i + 1]);
        m_items.push_back({formula.tokens.back()});
    }

    ParsedFormula run() {
        if (next().kind == FormulaToken::End) throw InputError("The formula is empty.", next().position);
        sum();
        if (next().kind != FormulaToken::End) refuseNext();

        ParsedFormula form{{}, m_parameters};
        std::ranges::sort(form.parameters, naturallyBefore);
        const auto known = static_cast<int>(m_options.symbols.size());
        std::vector<int> indices = indicesBelow(known);
        for (const std::string& name : m_parameters)
            indices.push_back(known + (std::ranges::find(form.parameters, name) - form.parameters.begin()));
        form.expression = Expression(std::move(m_nodes)).renumbered(indices);
        return form;
    }

private:
    void addItems(const FormulaToken& token, const FormulaToken& following) {
        if (token.kind != FormulaToken::Word && token.kind != FormulaToken::QuotedName)
            return m_items.push_back({token});
        std::vector<WordMeaning> meanings = m_names.meanings(token, following);
        if (m_unknowns == UnknownNames::Coefficients && meanings[0].kind == WordMeaning::Unknown) {
            std::vector<WordMeaning> parts = m_names.asCoefficient(token.text);
            if (!parts.empty()) meanings = std::move(parts);
        }
        FormulaItem item{token};
        // With columns a, i, r and y, airy(x) must not pass for their product.
        if (meanings.size() > 1 && meanings.back().kind == WordMeaning::Variable && following.sign == '(' &&
            !following.spaced)
            refuseAsFunction(item);
        item.kind = FormulaToken::Word;
        for (const WordMeaning& meaning : meanings) {
            item.meaning = meaning;
            item.text = meaning.text;
            m_items.push_back(item);
            item.position += toCodePoints(meaning.text).size();
        }
    }

    [[noreturn]] static void refuseAsFunction(const FormulaItem& item) {
        failAtCharacter(item.position,
                        fmt::format("{} is not a known function. For a product, put * after it.", inQuotes(item.text)));
    }

    [[nodiscard]] const FormulaItem& next(std::size_t ahead = 0) const {
        return m_items[std::min(m_at + ahead, m_items.size() - 1)];
    }
    bool accept(char sign) {
        if (next().sign != sign) return false;
        ++m_at;
        return true;
    }
    void emit(Op op) { m_nodes.push_back({.op = op}); }
    void emitNumber(double value) {
        m_nodes.push_back({.fitted = m_options.literals != Literals::Exact, .value = value});
    }
    /// Takes the nodes from `first` on off the output.
    Expression cut(std::size_t first) {
        Expression part({m_nodes.begin() + first, m_nodes.end()});
        m_nodes.resize(first);
        return part;
    }
    void append(const Expression& part) { m_nodes.insert(m_nodes.end(), part.nodes().begin(), part.nodes().end()); }

    [[nodiscard]] bool beforeJuxtaposed() const {
        return next().kind == FormulaToken::Word || next().opens() || (next().sign == '|' && !m_insideBars);
    }

    void sum() {
        product();
        while (next().sign == '+' || next().sign == '-') {
            const Op op = m_items[m_at++].sign == '+' ? Op::Add : Op::Subtract;
            product();
            emit(op);
        }
    }

    void product() {
        signedPower();
        for (;;) {
            const bool divides = accept('/');
            if (!divides && !accept('*') && !beforeJuxtaposed()) return;
            signedPower();
            emit(divides ? Op::Divide : Op::Multiply);
        }
    }

    void signedPower() {
        if (++m_depth > maxNesting)
            failAtCharacter(next().position, fmt::format("the formula is nested over {} levels deep.", maxNesting));
        if (next().sign == '-' && next(1).kind == FormulaToken::Number && !next(2).raises()) {
            emitNumber(-next(1).value);
            m_at += 2;
        } else if (accept('-')) {
            signedPower();
            emit(Op::Negate);
        } else if (accept('+')) {
            signedPower();
        } else if (next().is(WordMeaning::Euler) && next(1).raises()) {
            ++m_at;
            exponent();
            emit(Op::Exp);
        } else {
            operand();
            while (next().raises()) {
                exponent();
                emit(Op::Power);
            }
        }
        --m_depth;
    }

    void exponent() {
        const std::size_t first = m_nodes.size();
        if (accept('^'))
            signedPower();
        else
            emitNumber(m_items[m_at++].value);
        markExponent(first);
    }

    /// The nodes from `first` on are an exponent.
    void markExponent(std::size_t first) {
        const std::span<Node> nodes = std::span(m_nodes).subspan(first);
        if (m_options.literals == Literals::Coefficients &&
            std::ranges::none_of(nodes, [](const Node& node) { return node.op == Op::Variable; }))
            for (Node& node : nodes) node.fitted = false;
    }

    void operand() {
        const FormulaItem& item = next();
        if (item.kind == FormulaToken::Number) {
            ++m_at;
            emitNumber(item.value);
        } else if (item.kind == FormulaToken::Word) {
            ++m_at;
            word(item);
        } else if (item.opens() || item.sign == '|') {
            bracketed(1);
            if (item.sign == '|') emit(Op::Abs);
        } else if (item.kind == FormulaToken::End) {
            failAtCharacter(item.position,
                            fmt::format("the formula ends after {}, where a number or a name must follow.",
                                        inQuotes(m_items[m_at - 1].text)));
        } else {
            failAtCharacter(item.position, fmt::format("a number or a name must come before {}.", inQuotes(item.text)));
        }
    }

    /// Reads up to `most` sums, separated by commas, and returns where each starts in the output.
    std::vector<std::size_t> bracketed(std::size_t most) {
        const FormulaItem& opening = m_items[m_at++];
        const bool outer = std::exchange(m_insideBars, opening.sign == '|');
        std::vector<std::size_t> starts;
        do {
            starts.push_back(m_nodes.size());
            sum();
        } while (starts.size() < most && accept(','));
        m_insideBars = outer;
        const char closing = ")]}|"[std::string_view("([{|").find(opening.sign)];
        if (accept(closing)) return starts;
        if (next().kind == FormulaToken::End)
            failAtCharacter(opening.position, fmt::format("this {} is never closed.", inQuotes(opening.text)));
        refuseNext();
    }

    [[noreturn]] void refuseNext() const {
        const FormulaItem& item = next();
        if (item.sign == ',') {
            const bool decimal = m_items[m_at - 1].kind == FormulaToken::Number &&
                                 next(1).kind == FormulaToken::Number && !next(1).spaced;
            failAtCharacter(item.position, decimal ? "write a decimal point, not a comma: 1.5."
                                                   : "a comma may only part the arguments of a function that takes "
                                                     "several, such as pow(a, b).");
        }
        if (item.kind == FormulaToken::Sign)
            failAtCharacter(item.position, fmt::format("this {} matches no opening bracket.", inQuotes(item.text)));
        failAtCharacter(item.position,
                        fmt::format("an operator, such as *, is missing before {}.", inQuotes(item.text)));
    }

    void word(const FormulaItem& item) {
        switch (item.meaning.kind) {
        case WordMeaning::Variable: return m_nodes.push_back({.op = Op::Variable, .variable = item.meaning.variable});
        case WordMeaning::Function: return call(item);
        case WordMeaning::Pi:
            if (next().sign == '(' && next(1).sign == ')') m_at += 2;  // a spreadsheet's PI()
            return emit(Op::Pi);
        case WordMeaning::Euler:
            if (m_unknowns != UnknownNames::Refused && item.text == "e") return parameter(item);
            return append(Expression::unary(Op::Exp, Expression::number(1)));
        case WordMeaning::Unknown: return parameter(item);
        }
    }

    void parameter(const FormulaItem& item) {
        if (next().opens()) refuseAsFunction(item);
        if (m_unknowns == UnknownNames::Refused)
            failAtCharacter(item.position,
                            fmt::format("{} is not known. {}", inQuotes(item.text), m_names.advice(item.text)));
        const auto index = static_cast<std::size_t>(std::ranges::find(m_parameters, item.text) - m_parameters.begin());
        if (index == m_parameters.size()) m_parameters.push_back(item.text);
        m_nodes.push_back({.op = Op::Variable, .variable = static_cast<int>(m_options.symbols.size() + index)});
    }

    /// sin(x), sin 2x, sin²(x) or pow(x, 2).
    void call(const FormulaItem& item) {
        const TypedFunction function = *typedFunction(item.text);
        const Expression power = powerOfFunction(item);
        std::vector<std::size_t> starts = {m_nodes.size()};
        const bool takesMany = function.name == "min" || function.name == "max";
        if (next().opens())
            starts = bracketed(takesMany ? maxFormulaTokens : function.arguments);
        else
            bareArgument(item);
        if (static_cast<int>(starts.size()) < function.arguments)
            failAtCharacter(item.position, fmt::format("{0} takes two arguments: {0}(a, b).", function.name));

        if (function.definition.empty())
            for (std::size_t i = function.arguments; i <= starts.size(); ++i) emit(function.op);
        else
            expand(function, starts);
        if (function.op == Op::Constant || switchOf(function.op) != function.op) {
            const Expression whole = cut(starts.front());
            if (static_cast<double>(m_nodes.size()) + lengthWrittenOut(whole) > maxFormulaNodes)
                failAtCharacter(item.position,
                                fmt::format("the formula is too long once {} is written out.", function.name));
            append(whole);
        }
        if (power.empty()) return;
        append(power);
        emit(Op::Power);
    }

    Expression powerOfFunction(const FormulaItem& item) {
        if (!next().raises()) return {};
        const std::size_t first = m_nodes.size();
        exponent();
        Expression power = cut(first);
        if (power.root() != 0 || power[0].op != Op::Constant || power[0].value <= 0)
            failAtCharacter(item.position, fmt::format("this power of {0} is ambiguous. Write {0}(x)^n, or an inverse "
                                                       "function such as asin(x).",
                                                       item.text));
        return power;
    }

    void bareArgument(const FormulaItem& item) {
        if (next().kind != FormulaToken::Number && next().kind != FormulaToken::Word && next().sign != '|')
            failAtCharacter(item.position, fmt::format("{0} is a function, and needs an argument: {0}(x).", item.text));
        signedPower();
        while (!item.radical && next().kind == FormulaToken::Word && !next().is(WordMeaning::Function)) {
            signedPower();
            emit(Op::Multiply);
        }
    }

    void expand(const TypedFunction& function, std::span<const std::size_t> starts) {
        if (function.name == "pow") markExponent(starts[1]);
        std::vector<Expression> arguments(starts.size());
        for (std::size_t i = starts.size(); i-- > 0;) arguments[i] = cut(starts[i]);
        const std::string letters[] = {"a", "b"};
        append(parseExpression(function.definition, {letters}).substituted(arguments));
    }

    ParseOptions m_options;
    NameLookup m_names;
    UnknownNames m_unknowns;
    std::vector<FormulaItem> m_items;
    std::size_t m_at = 0;
    int m_depth = 0;
    bool m_insideBars = false;
    std::vector<Node> m_nodes;
    std::vector<std::string> m_parameters;  ///< In order of appearance.
};

}  // namespace

bool isEquationSide(std::string_view side) {
    if (side.starts_with('"') || side.starts_with('`')) return false;
    const std::size_t bracket = side.find_first_of("([");
    const std::string_view head = side.substr(0, bracket);
    if (head.find_first_of("+-*/^") != std::string_view::npos) return true;
    if (bracket == std::string_view::npos) return false;
    const std::optional<TypedFunction> function = typedFunction(head);
    return (function && isReservedFunction(function->name)) || side.find_first_of(")]") != side.size() - 1;
}

Expression parseExpression(std::string_view text, const ParseOptions& options) {
    const FormulaTokens formula = splitFormula(text);
    if (isEquationSide(formula.leftSide))
        failAtCharacter(0, fmt::format("only a name may stand before '=', not {}.", inQuotes(formula.leftSide)));
    return FormulaParser(formula, options, UnknownNames::Refused).run().expression;
}

ParsedFormula parseFormula(std::string_view text, const ParseOptions& options) {
    const FormulaTokens formula = splitFormula(text);
    ParsedFormula form = FormulaParser(formula, options, UnknownNames::Parameters).run();
    // A form of parameters alone would be useless, so `ax + b` can only mean a*x + b.
    const std::vector<int> used = form.expression.variables();
    if (!options.symbols.empty() && !used.empty() && used.front() >= static_cast<int>(options.symbols.size()))
        form = FormulaParser(formula, options, UnknownNames::Coefficients).run();
    form.leftSide = formula.leftSide;
    return form;
}

}  // namespace blockfit
