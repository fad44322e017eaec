#include "core/notation/notation.h"

#include "core/notation/print.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

using Boxes = std::vector<MathBox>;

void appendBoxes(Boxes& to, Boxes from) {
    to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
}

MathBox enclosing(MathKind kind, int node, Boxes content) {
    MathBox box{.kind = kind, .node = node};
    box.children.push_back({.children = std::move(content), .node = node});
    return box;
}

MathBox pairing(MathKind kind, int node, Boxes first, Boxes second) {
    MathBox box = enclosing(kind, node, std::move(first));
    box.children.push_back({.children = std::move(second), .node = node});
    return box;
}

/// A power stands for its base wherever only the start or the kind of a factor matters.
const MathBox& leadingBox(const MathBox& box) {
    return box.kind == MathKind::Power ? leadingBox(box.children[0].children[0]) : box;
}

/// Of a name such as T-T0. A sign in its unit does not count.
bool readsAsSum(std::string_view name) {
    return name.substr(0, name.find_first_of("([")).find_first_of("+-", 1) != std::string_view::npos;
}

class Typesetter {
public:
    Typesetter(const Expression& expression, std::span<const std::string> names) : m_expression(expression) {
        std::set<std::pair<std::string, std::string>> taken;
        for (const std::string& name : names) {
            NameParts parts = splitName(name);
            if (!taken.emplace(parts.base, parts.subscript).second) parts = {name};  // x1 beside x_1
            m_names.push_back(std::move(parts));
        }
        m_eulerFree = !taken.contains({"e", ""});
    }

    /// With `small`, the boxes go into an exponent, where a stacked fraction would be too tiny to read.
    [[nodiscard]] Boxes signedRow(int node, bool small) const {
        SignedRow term = typeset(node, small);
        if (!term.negative) return std::move(term.boxes);
        Boxes boxes{{.kind = MathKind::Negative, .node = node}};
        appendBoxes(boxes, atLeast(Slashed, std::move(term), node));
        return boxes;
    }

private:
    /// How tightly boxes hold together, loosest first.
    enum Binding { Sum, Slashed, Product, Tall, Atom };
    /// A sign is kept apart, so that it can move to the front of a product or merge with a plus.
    struct SignedRow {
        Boxes boxes;
        Binding binding = Atom;
        bool negative = false;
    };

    static Boxes atLeast(Binding needed, SignedRow term, int node) {
        if (term.binding >= needed) return std::move(term.boxes);
        return {enclosing(MathKind::Parentheses, node, std::move(term.boxes))};
    }

    [[nodiscard]] SignedRow typeset(int node, bool small) const {
        switch (m_expression[node].op) {
        case Op::Constant: return number(node);
        case Op::Pi: return {{{.kind = MathKind::Letter, .text = "π", .node = node}}};
        case Op::Variable: {
            const MathBox name = variable(node);
            return {{name}, readsAsSum(name.text) ? Sum : Atom};
        }
        case Op::ByGroup: return {{byGroup(node)}};
        case Op::Add:
        case Op::Subtract: return sum(node, small);
        case Op::Multiply: return product(node, small);
        case Op::Divide: return quotient(node, small);
        case Op::Power: return power(node, small);
        case Op::Negate: {
            SignedRow term = typeset(node - 1, small);
            term.negative = !term.negative;
            return term;
        }
        default: return function(node, small);
        }
    }

    [[nodiscard]] SignedRow number(int node) const {
        const double value = m_expression[node].value;
        const auto digits = [node](std::string text) {
            return MathBox{.kind = MathKind::Number, .text = std::move(text), .node = node};
        };
        if (isOrigin(m_expression, node))
            if (std::string text = placeText(std::abs(value)); text.find('e') == std::string::npos)
                return {{digits(std::move(text))}, Atom, value < 0};
        const NumberParts parts = splitNumber(std::abs(value));
        if (parts.exponent == 0) return {{digits(parts.mantissa)}, Atom, value < 0};
        Boxes boxes;
        if (parts.mantissa != "1") boxes = {digits(parts.mantissa), {.kind = MathKind::Cross, .node = node}};
        Boxes exponent;
        if (parts.exponent < 0) exponent.push_back({.kind = MathKind::Negative, .node = node});
        exponent.push_back(digits(std::to_string(std::abs(parts.exponent))));
        boxes.push_back(pairing(MathKind::Power, node, {digits("10")}, std::move(exponent)));
        return {std::move(boxes), Product, value < 0};
    }

    [[nodiscard]] MathBox variable(int node) const {
        const auto index = static_cast<std::size_t>(m_expression[node].variable);
        const NameParts name =
            index < m_names.size() ? m_names[index] : NameParts{"x", std::to_string(index + 1), true};
        return {name.letter ? MathKind::Letter : MathKind::Word, name.base, name.subscript, {}, node};
    }

    /// The parameter's name, with the group's as a further subscript if that is plain enough.
    [[nodiscard]] MathBox byGroup(int node) const {
        const NameParts name = splitName(m_expression[node].name.text());
        const NameParts asSubscript = splitName("x_" + variable(node - 1).text);
        const std::string group = asSubscript.letter ? asSubscript.subscript : "i";
        return {name.letter ? MathKind::Letter : MathKind::Word,
                name.base,
                name.subscript.empty() ? group : name.subscript + "," + group,
                {},
                node};
    }

    /// The operators down the left side of a sum or product, innermost first. Walking them in a loop keeps a formula
    /// of thousands of terms off the call stack.
    [[nodiscard]] std::vector<int> chain(int node, Op op, Op other) const {
        std::vector<int> links;
        for (; m_expression[node].op == op || m_expression[node].op == other; node = m_expression.left(node))
            links.push_back(node);
        std::ranges::reverse(links);
        return links;
    }

    [[nodiscard]] SignedRow sum(int node, bool small) const {
        const std::vector<int> links = chain(node, Op::Add, Op::Subtract);
        Boxes boxes = signedRow(m_expression.left(links[0]), small);
        for (const int link : links) {
            SignedRow term = typeset(link - 1, small);
            const bool minus = (m_expression[link].op == Op::Subtract) != term.negative;
            const bool guarded = minus || term.boxes[0].kind == MathKind::Negative;
            boxes.push_back({.kind = minus ? MathKind::Minus : MathKind::Plus, .node = link - 1});
            appendBoxes(boxes, atLeast(guarded ? Slashed : Sum, std::move(term), link - 1));
        }
        return {std::move(boxes), Sum};
    }

    [[nodiscard]] SignedRow product(int node, bool small) const {
        const std::vector<int> links = chain(node, Op::Multiply, Op::Multiply);
        SignedRow result{.binding = Product};
        for (std::size_t i = 0; i <= links.size(); ++i) {
            const int factor = i == 0 ? m_expression.left(links[0]) : links[i - 1] - 1;
            SignedRow term = typeset(factor, small);
            result.negative = result.negative != term.negative;
            Boxes boxes = atLeast(Product, std::move(term), factor);
            if (i > 0) result.boxes.push_back({.kind = timesSign(result.boxes.back(), boxes[0]), .node = links[i - 1]});
            appendBoxes(result.boxes, std::move(boxes));
        }
        return result;
    }

    /// A dot where a gap could be misread: before a number, as a mixed number, or as part of a name.
    static MathKind timesSign(const MathBox& before, const MathBox& after) {
        const MathKind left = leadingBox(before).kind;
        const MathKind right = leadingBox(after).kind;
        const bool mixedNumber = left == MathKind::Number && right == MathKind::Fraction &&
                                 after.children[0].children[0].kind == MathKind::Number;
        const bool besideWord = left == MathKind::Word || (right == MathKind::Word && left != MathKind::Number);
        const bool likeNumber = right == MathKind::Word && leadingBox(after).text.find_first_of("0123456789.+-=") == 0;
        return right == MathKind::Number || mixedNumber || besideWord || likeNumber ? MathKind::Dot : MathKind::Gap;
    }

    [[nodiscard]] SignedRow quotient(int node, bool small) const {
        const int left = m_expression.left(node);
        SignedRow above = typeset(left, small);
        SignedRow below = typeset(node - 1, small);
        const bool negative = above.negative != below.negative;
        if (!small)
            return {
                {pairing(MathKind::Fraction, node, std::move(above.boxes), std::move(below.boxes))}, Tall, negative};
        Boxes boxes = atLeast(Product, std::move(above), left);
        boxes.push_back({.kind = MathKind::Slash, .node = node});
        appendBoxes(boxes, atLeast(Tall, std::move(below), node - 1));
        return {std::move(boxes), Slashed, negative};
    }

    [[nodiscard]] SignedRow power(int node, bool small) const {
        const int left = m_expression.left(node);
        Boxes base = signedRow(left, small);
        const Node& exponent = m_expression[node - 1];
        const Op op = m_expression[left].op;
        const bool trigonometric = (op >= Op::Sin && op <= Op::Tan) || (op >= Op::Sinh && op <= Op::Tanh);
        if (trigonometric && exponent.op == Op::Constant && exponent.value > 0) {  // sin^2(x)
            base[0] = pairing(MathKind::Power, node, {base[0]}, signedRow(node - 1, true));
            return {std::move(base), Tall};
        }
        if (base.size() > 1 || !takesExponent(base[0]))
            base = {enclosing(MathKind::Parentheses, left, std::move(base))};
        return {{pairing(MathKind::Power, node, std::move(base), signedRow(node - 1, true))}, Tall};
    }

    static bool takesExponent(const MathBox& box) {
        if (box.kind == MathKind::Word) return box.text.find_first_of(" /+-*^=") == std::string::npos;
        return box.kind != MathKind::Fraction && box.kind != MathKind::Power && box.kind != MathKind::Root;
    }

    [[nodiscard]] SignedRow function(int node, bool small) const {
        const Op op = m_expression[node].op;
        MathBox name{.kind = MathKind::Upright, .text = std::string(functionName(op)), .node = node};
        if (op == Op::Exp && m_eulerFree && !small && fitsExponent(node - 1)) {
            name.text = "e";
            return {{pairing(MathKind::Power, node, {name}, signedRow(node - 1, true))}, Tall};
        }
        Boxes argument = signedRow(node - 1, small);
        if (arity(op) == 2) {
            Boxes both = signedRow(m_expression.left(node), small);
            both.push_back({.kind = MathKind::Comma, .node = node});
            appendBoxes(both, std::move(argument));
            argument = std::move(both);
        }
        if (op == Op::Abs) return {{enclosing(MathKind::Bars, node, std::move(argument))}};
        if (op == Op::Sqrt || op == Op::Cbrt) {
            MathBox root = enclosing(MathKind::Root, node, std::move(argument));
            if (op == Op::Cbrt) root.text = "3";
            return {{std::move(root)}, Tall};
        }
        if (!infoOf(op).spellings.typeset.empty()) name.text = infoOf(op).spellings.typeset;
        if (op == Op::Log10) name = {MathKind::Upright, "log", "10", {}, node};
        return {{name, enclosing(MathKind::Parentheses, node, std::move(argument))}, Tall};
    }

    /// Whether a subtree is short and flat enough to read as e's exponent.
    [[nodiscard]] bool fitsExponent(int node) const {
        constexpr int longest = 7;
        const auto nodes = std::span(m_expression.nodes()).first(node + 1).last(m_expression[node].length);
        return nodes.size() <= longest && std::ranges::none_of(nodes, [](const Node& part) {
                   return part.op == Op::Divide || part.op == Op::Power || isFunction(part.op);
               });
    }

    const Expression& m_expression;
    std::vector<NameParts> m_names;
    bool m_eulerFree = true;  ///< No variable is called e.
};

}  // namespace

MathBox toNotation(const Expression& expression, std::span<const std::string> names, int digits) {
    if (expression.empty()) return {};
    const Expression shown = roundedConstants(expression, digits);
    return {.children = Typesetter(shown, names).signedRow(shown.root(), false), .node = shown.root()};
}

}  // namespace blockfit
