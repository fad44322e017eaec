#include "core/notation/latex.h"

#include "core/notation/notation.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace blockfit {
namespace {

/// Euler's e, or a function's name. LaTeX has a command for only the classical ones.
std::string uprightText(const std::string& word) {
    if (word == "e") return "\\mathrm{e}";
    return functionNamed(word) && !isReservedFunction(word) ? "\\operatorname{" + word + "}" : "\\" + word;
}

constexpr double unlimitedWidth = std::numeric_limits<double>::infinity();

/// LaTeX that stays on one line. Widths are in ems, estimated for Computer Modern.
struct LatexPiece {
    std::string text;
    double width = 0;
    bool tall = false;                  ///< Parentheses around it have to grow.
    double breakCost = unlimitedWidth;  ///< How much a line break before it hurts.
};
using LatexPieces = std::vector<LatexPiece>;

LatexPiece joinPieces(std::span<const LatexPiece> pieces) {
    LatexPiece whole;
    for (const LatexPiece& piece : pieces) {
        whole.text += piece.text;
        whole.width += piece.width;
        whole.tall = whole.tall || piece.tall;
    }
    return whole;
}

double textWidth(std::string_view text) {
    double width = 0;
    for (const char c : text) {
        const bool continuation = (c & 0xc0) == 0x80;
        const bool narrow = std::string_view(" .,:;[]()fijlt").find(c) != std::string_view::npos;
        const bool wide = (c >= 'A' && c <= 'Z') || c == 'm' || c == 'w' || c == '%' || c < 0;
        width += continuation ? 0 : narrow ? 0.33 : wide ? 0.8 : 0.52;
    }
    return width;
}

class LatexWriter {
public:
    /// Whatever is wider than `widest` is written so that lines can break inside it.
    explicit LatexWriter(double widest) : m_widest(widest) {}

    /// `depth` counts the open parentheses: the deeper a break, the worse it reads.
    void write(const MathBox& box, int depth, LatexPieces& out) const {
        const double betweenTerms = depth;
        const double betweenFactors = depth + 1.5;
        switch (box.kind) {
        case MathKind::Row:
            for (const MathBox& child : box.children) write(child, depth, out);
            return;
        case MathKind::Number: return out.push_back({box.text, textWidth(box.text)});
        case MathKind::Letter:
        case MathKind::Word:
        case MathKind::Upright: return out.push_back(symbol(box));
        case MathKind::Plus: return out.push_back({" + ", 1.23, false, betweenTerms});
        case MathKind::Minus: return out.push_back({" - ", 1.23, false, betweenTerms});
        case MathKind::Negative: return out.push_back({"-", 0.78});
        case MathKind::Gap: return out.push_back({"\\,", 0.17, false, betweenFactors});
        case MathKind::Dot: return out.push_back({" \\cdot ", 0.73, false, betweenFactors});
        case MathKind::Cross: return out.push_back({" \\times ", 1.23});
        case MathKind::Slash: return out.push_back({"/", 0.5});
        case MathKind::Comma: return out.push_back({", ", 0.45});
        case MathKind::Fraction: return fraction(box, depth, out);
        case MathKind::Power: return power(box, depth, out);
        case MathKind::Root: return root(box, depth, out);
        case MathKind::Parentheses: return fenced(box.children[0], "(", ")", depth, out);
        case MathKind::Bars: return fenced(box.children[0], "\\lvert ", "\\rvert ", depth, out);
        }
    }

    [[nodiscard]] static LatexPiece unbroken(const MathBox& box) {
        LatexPieces pieces;
        LatexWriter(unlimitedWidth).write(box, 0, pieces);
        return joinPieces(pieces);
    }

private:
    static constexpr double scriptScale = 0.8;

    static LatexPiece symbol(const MathBox& box) {
        LatexPiece piece{box.text, textWidth(box.text) + 0.1};
        if (box.kind == MathKind::Upright) piece.text = uprightText(box.text);
        if (const std::string_view greek = greekName(box.text); !greek.empty())
            piece.text = fmt::format("\\{}{}", box.text == "ε" || box.text == "φ" ? "var" : "", greek);
        if (box.kind == MathKind::Word) piece = {"\\textit{" + latexText(box.text) + "}", textWidth(box.text)};
        if (box.subscript.empty()) return piece;
        const bool word =
            box.subscript.size() > 1 && box.subscript.find_first_not_of("0123456789") != std::string::npos;
        piece.text += word ? "_{\\mathrm{" + box.subscript + "}}" : "_{" + box.subscript + "}";
        piece.width += scriptScale * textWidth(box.subscript);
        return piece;
    }

    /// \left and \right cannot span lines, so a fence that may break has a fixed size.
    void fenced(const MathBox& content, const std::string& open, const std::string& close, int depth,
                LatexPieces& out) const {
        const LatexPiece inner = unbroken(content);
        if (inner.width <= m_widest) {
            if (!inner.tall) return out.push_back({open + inner.text + close, inner.width + 0.8});
            return out.push_back({"\\left" + open + inner.text + "\\right" + close, inner.width + 1.7, true});
        }
        const std::string size = inner.tall ? "\\bigg" : "\\big";
        out.push_back({size + "l" + open, 0.75});
        write(content, depth + 1, out);
        out.push_back({size + "r" + close, 0.75});
    }

    void fraction(const MathBox& box, int depth, LatexPieces& out) const {
        const LatexPiece above = unbroken(box.children[0]);
        const LatexPiece below = unbroken(box.children[1]);
        const double width = std::max(above.width, below.width) + 0.25;
        if (width <= m_widest)
            return out.push_back({fmt::format("\\frac{{{}}}{{{}}}", above.text, below.text), width, true});
        // A negative power, unlike a slash, leaves no doubt about the factors that follow.
        if (above.text != "1") {
            const bool isSum = std::ranges::any_of(box.children[0].children, [](const MathBox& part) {
                return part.kind == MathKind::Plus || part.kind == MathKind::Minus;
            });
            if (isSum)
                fenced(box.children[0], "(", ")", depth, out);
            else
                write(box.children[0], depth, out);
            out.push_back({" \\cdot ", 0.73, false, depth + 0.5});
        }
        fenced(box.children[1], "(", ")", depth, out);
        out.push_back({"^{-1}", 1.1});
    }

    void power(const MathBox& box, int depth, LatexPieces& out) const {
        const LatexPiece exponent = unbroken(box.children[1]);
        if (scriptScale * exponent.width <= m_widest) {
            write(box.children[0], depth, out);
            return out.push_back({"^{" + exponent.text + "}", scriptScale * exponent.width});
        }
        out.push_back({"\\operatorname{pow}\\bigl(", 2.6});  // a superscript cannot break
        write(box.children[0], depth + 1, out);
        out.push_back({",\\ ", 0.8});
        write(box.children[1], depth + 1, out);
        out.push_back({"\\bigr)", 0.75});
    }

    void root(const MathBox& box, int depth, LatexPieces& out) const {
        const LatexPiece inner = unbroken(box.children[0]);
        if (inner.width <= m_widest) {
            const std::string index = box.text.empty() ? "" : "[" + box.text + "]";
            return out.push_back({fmt::format("\\sqrt{}{{{}}}", index, inner.text), inner.width + 1.1, true});
        }
        fenced(box.children[0], "(", ")", depth, out);
        out.push_back({box.text.empty() ? "^{1/2}" : "^{1/3}", 1.3});
    }

    double m_widest;
};

/// The piece that starts each line, chosen for few lines, shallow breaks and even lengths.
std::vector<std::size_t> lineStarts(const LatexPieces& pieces, double width) {
    constexpr double costOfLine = 1;
    constexpr double costOfOverflow = 100;  // for each em
    std::vector<double> cost(pieces.size() + 1, unlimitedWidth);
    std::vector<std::size_t> next(pieces.size() + 1, pieces.size());
    cost.back() = 0;
    for (std::size_t start = pieces.size(); start-- > 0;) {
        double used = 0;
        for (std::size_t end = start + 1; end <= pieces.size(); ++end) {
            used += pieces[end - 1].width;
            if (used > width && cost[start] < unlimitedWidth) break;
            const double slack = 1 - used / width;
            const double ragged = slack < 0 ? costOfOverflow * (used - width) : slack * slack / 2;
            const double total = costOfLine + ragged + (end < pieces.size() ? pieces[end].breakCost + cost[end] : 0);
            if (total < cost[start]) std::tie(cost[start], next[start]) = std::pair(total, end);
        }
    }
    std::vector<std::size_t> starts;
    for (std::size_t start = 0; start < pieces.size(); start = next[start]) starts.push_back(start);
    return starts;
}

}  // namespace

std::string toLatex(const Expression& expression, std::span<const std::string> names, int digits) {
    return LatexWriter::unbroken(toNotation(expression, names, digits)).text;
}

double latexWidth(const Expression& expression, std::span<const std::string> names) {
    return LatexWriter::unbroken(toNotation(expression, names, 0)).width;
}

std::vector<std::string> toLatexLines(const Expression& expression, std::span<const std::string> names, double width) {
    constexpr double roomForSignAndFences = 4;
    const MathBox formula = toNotation(expression, names, 0);
    if (LatexPiece whole = LatexWriter::unbroken(formula); whole.width <= width) return {std::move(whole.text)};
    LatexPieces pieces;
    LatexWriter(width - roomForSignAndFences).write(formula, 0, pieces);
    std::vector<std::size_t> starts = lineStarts(pieces, width);
    starts.push_back(pieces.size());
    std::vector<std::string> lines;
    for (std::size_t i = 0; i + 1 < starts.size(); ++i) {
        std::string& first = pieces[starts[i]].text;
        if (i > 0) first = first == "\\," || first == " \\cdot " ? "\\times " : first.substr(1);
        lines.push_back(joinPieces(std::span(pieces).subspan(starts[i], starts[i + 1] - starts[i])).text);
    }
    return lines;
}

}  // namespace blockfit
