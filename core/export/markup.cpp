#include "core/export/markup.h"

#include "core/notation/notation.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {
namespace {

bool holdsFraction(const MathBox& box) {
    return box.kind == MathKind::Fraction || std::ranges::any_of(box.children, holdsFraction);
}

std::string boxMathml(const MathBox& box) {
    const auto child = [&box](std::size_t index) { return boxMathml(box.children[index]); };
    const std::string text = htmlText(box.text);
    switch (box.kind) {
    case MathKind::Row: break;
    case MathKind::Number: return "<mn>" + text + "</mn>";
    case MathKind::Letter:
    case MathKind::Word:
    case MathKind::Upright: {
        std::string base =
            box.kind == MathKind::Word
                ? "<mtext class=\"name\">" + text + "</mtext>"
                : fmt::format("<mi{}>{}</mi>", box.kind == MathKind::Upright ? " mathvariant=\"normal\"" : "", text);
        if (box.subscript.empty()) return base;
        return fmt::format("<msub>{}<mtext>{}</mtext></msub>", base, htmlText(box.subscript));
    }
    case MathKind::Plus: return "<mo form=\"infix\">+</mo>";
    case MathKind::Minus: return "<mo form=\"infix\">−</mo>";
    case MathKind::Negative: return "<mo form=\"prefix\">−</mo>";
    case MathKind::Gap: return "<mspace width=\"0.17em\"></mspace>";
    case MathKind::Dot: return "<mo>⋅</mo>";
    case MathKind::Cross: return "<mo>×</mo>";
    case MathKind::Slash: return "<mtext>/</mtext>";
    case MathKind::Comma: return "<mo separator=\"true\">,</mo>";
    case MathKind::Fraction: return "<mfrac>" + child(0) + child(1) + "</mfrac>";
    case MathKind::Power: return "<msup>" + child(0) + child(1) + "</msup>";
    case MathKind::Root:
        return text.empty() ? "<msqrt>" + child(0) + "</msqrt>" : "<mroot>" + child(0) + "<mn>3</mn></mroot>";
    case MathKind::Parentheses:  // browsers pad a parenthesis that may stretch, whether it does or not
        return fmt::format(R"(<mrow><mo stretchy="{0}">(</mo>{1}<mo stretchy="{0}">)</mo></mrow>)", holdsFraction(box),
                           child(0));
    case MathKind::Bars: return "<mrow><mo>|</mo>" + child(0) + "<mo>|</mo></mrow>";
    }
    std::string row = "<mrow>";
    for (const MathBox& part : box.children) row += boxMathml(part);
    return row + "</mrow>";
}

}  // namespace

std::string htmlText(std::string_view text) {
    std::string escaped;
    for (const char c : oneLine(text)) {
        switch (c) {
        case '&': escaped += "&amp;"; break;
        case '<': escaped += "&lt;"; break;
        case '>': escaped += "&gt;"; break;
        case '"': escaped += "&quot;"; break;
        default: escaped += c;
        }
    }
    return escaped;
}

std::string toMathml(const Expression& expression, std::span<const std::string> names) {
    const std::string open = "<math displaystyle=\"true\">";
    std::string markup = open;
    for (const MathBox& box : toNotation(expression, names).children) {
        if (box.kind == MathKind::Plus || box.kind == MathKind::Minus) markup += "</math><wbr/>" + open;
        markup += boxMathml(box);
    }
    return markup + "</math>";
}

}  // namespace blockfit
