#include "ui/formula/typesetter.h"

#include "core/notation/notation.h"
#include "core/notation/print.h"
#include "ui/theme/text.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Boxes side by side. A line may break between any two of them.
using Pieces = std::vector<TypeBox>;

TypeBox fused(const Pieces& pieces) {
    TypeBox box;
    for (const TypeBox& piece : pieces) box.append(piece);
    return box;
}

/// Adds `tail` with no break before it.
void extend(Pieces& pieces, const Pieces& tail) {
    pieces.back().append(tail.front());
    pieces.insert(pieces.end(), tail.begin() + 1, tail.end());
}

TypeBox spaced(const QString& sign, double space, double em) {
    TypeBox box;
    box.append(textBox(sign, MathFace::Upright, em), space).width += space;
    return box;
}

TypeBox symbolBox(const MathBox& box, double em) {
    const QString text = toQt(box.text);
    const auto inWord = [](QChar character) { return character.isLetterOrNumber() || character == '_'; };
    const bool variable = box.kind == MathKind::Letter || box.kind == MathKind::Word;
    TypeBox base = textBox(text, variable ? MathFace::Italic : MathFace::Upright, em, box.node);
    if (box.kind == MathKind::Word && !(std::ranges::all_of(text, inWord) && !text.isEmpty() && text[0].isLetter()))
        base = outlined(textBox(text.simplified(), MathFace::Label, em, box.node), em, box.node);
    if (box.subscript.empty()) return base;
    return withSubscript(base, textBox(toQt(box.subscript), MathFace::Upright, scriptSize(em), box.node), em);
}

struct Setting {
    double em = 0;
    double width = 0;  ///< Of a line.
    bool script = false;
};

Pieces piecesOf(const MathBox& box, const Setting& setting);

bool isSign(const MathBox& box) {
    return box.kind == MathKind::Plus || box.kind == MathKind::Minus;
}

Pieces fenced(const Pieces& content, double em, int node, bool bars = false) {
    const TypeBox whole = fused(content);
    Pieces pieces{fenceBox(bars ? Fence::Bar : Fence::Open, whole, em, node)};
    extend(pieces, content);
    pieces.back().append(fenceBox(bars ? Fence::Bar : Fence::Close, whole, em, node));
    return pieces;
}

/// It breaks before a sign, and within a term only if that is too long for a line.
Pieces rowPieces(const MathBox& row, const Setting& setting) {
    Pieces pieces(1);
    for (auto first = row.children.begin(); first != row.children.end();) {
        const auto last = std::find_if(first + 1, row.children.end(), isSign);
        std::vector<Pieces> items;
        double width = 0;
        for (auto item = first; item != last; ++item) {
            Pieces& set = items.emplace_back(piecesOf(*item, setting));
            const bool slashed = item->kind == MathKind::Fraction && set.size() > 1;
            if (slashed && item + 1 != last) set = fenced(set, setting.em, item->node);  // a/b c could be misread
            for (const TypeBox& piece : set) width += piece.width;
        }
        for (const Pieces& item : items) {
            const bool times = first->kind == MathKind::Dot || first->kind == MathKind::Gap;
            const bool breaksProduct = times && width > setting.width;
            if (isSign(*first) || breaksProduct) pieces.emplace_back();
            extend(pieces, breaksProduct ? Pieces{spaced("·", 0.15 * setting.em, setting.em)} : item);
            ++first;
        }
    }
    return pieces;
}

/// A fraction that is too wide for a line, or that would be many storeys high, is written with a slash.
Pieces fractionPieces(const MathBox& box, const Setting& setting) {
    const double tallest = std::isinf(setting.width) ? 2.75 : 4.2;  // ems; a formula on one line is in a tight place
    const double em = setting.em;
    const Pieces above = piecesOf(box.children[0], setting);
    const Pieces below = piecesOf(box.children[1], setting);
    const TypeBox stacked = fractionBox(fused(above), fused(below), em, box.node);
    if (stacked.width <= setting.width && stacked.height() <= tallest * em) return {stacked};
    Pieces pieces = std::ranges::any_of(box.children[0].children, isSign) ? fenced(above, em, box.node) : above;
    pieces.push_back(spaced("/", 0.2 * em, em));
    const std::vector<MathBox>& divisor = box.children[1].children;
    extend(pieces, divisor.size() == 1 && divisor[0].kind != MathKind::Fraction ? below : fenced(below, em, box.node));
    return pieces;
}

Pieces piecesOf(const MathBox& box, const Setting& setting) {
    const double em = setting.em;
    const auto child = [&](int index) { return piecesOf(box.children[index], setting); };
    const double space = (setting.script ? 0.06 : 0.24) * em;
    switch (box.kind) {
    case MathKind::Row: return rowPieces(box, setting);
    case MathKind::Plus: return {spaced("+", space, em)};
    case MathKind::Minus: return {spaced("−", space, em)};
    case MathKind::Negative: return {textBox("−", MathFace::Upright, em, box.node)};
    case MathKind::Gap: return {TypeBox{.width = 0.16 * em}};
    case MathKind::Dot: return {spaced("·", 0.6 * space, em)};
    case MathKind::Cross: return {spaced("×", 0.3 * space, em)};
    case MathKind::Slash: return {spaced("/", 0, em)};
    case MathKind::Comma: return {textBox(",", MathFace::Upright, em, box.node).append({}, space)};
    case MathKind::Fraction: return fractionPieces(box, setting);
    case MathKind::Root: return {rootBox(fused(child(0)), toQt(box.text), em, box.node)};
    case MathKind::Power: {
        Pieces base = child(0);
        const double width = base.back().width;
        if (const MathBox& symbol = box.children[0].children.back();
            symbol.kind == MathKind::Letter && !symbol.subscript.empty())
            base.back().width =
                symbolBox({symbol.kind, symbol.text}, em).width;  // the exponent goes over the subscript
        base.back() =
            withSuperscript(base.back(), fused(piecesOf(box.children[1], {scriptSize(em), setting.width, true})), em);
        base.back().width = std::max(base.back().width, width);
        return base;
    }
    case MathKind::Parentheses:
    case MathKind::Bars: return fenced(child(0), em, box.node, box.kind == MathKind::Bars);
    default: return {symbolBox(box, em)};
    }
}

TypeBox brokenIntoLines(const Pieces& pieces, double width, double indent, double leading) {
    std::vector<TypeBox> lines(1);
    for (const TypeBox& piece : pieces) {
        if (!lines.back().marks.empty() && lines.back().width + piece.width > width) lines.push_back({.width = indent});
        lines.back().append(piece);
    }
    TypeBox box = lines.front();
    for (std::size_t line = 1; line < lines.size(); ++line) {
        for (TypeBox::Mark& mark : lines[line].marks) mark.line = static_cast<int>(line);
        box.place(lines[line], {0, box.descent + leading + lines[line].ascent});
    }
    return box;
}

}  // namespace

QString ShownFormula::text() const {
    if (expression.empty()) return {};
    const std::string right = toText(expression, *names, {.dialect = Dialect::Readable, .digits = digits});
    return toQt(target.empty() ? right : target + " = " + right);
}

ShownFormula ShownFormula::foldedUntil(const std::function<bool(const ShownFormula&)>& fits) const {
    if (folds == 0 || fits(*this)) return *this;
    const auto after = [this](int count) {
        ShownFormula shorter = folded(count);
        shorter.digits = digits;
        shorter.target = target;
        return shorter;
    };
    int tooFew = 0;
    int enough = folds;
    while (enough - tooFew > 1) {
        const int middle = (tooFew + enough) / 2;
        (fits(after(middle)) ? enough : tooFew) = middle;
    }
    return after(enough);
}

TypeBox typeset(const ShownFormula& formula, double em, double width) {
    if (formula.expression.empty()) return {};
    Pieces pieces(1);
    if (!formula.target.empty())
        pieces.back().append(typesetName(formula.target, em)).append(spaced("=", 0.3 * em, em));
    const double indent = std::min(pieces.back().width, 3 * em);
    extend(pieces, piecesOf(toNotation(formula.expression, *formula.names, formula.digits), {em, width - indent}));
    return brokenIntoLines(pieces, width, indent, 0.45 * em);
}

TypeBox typesetName(const std::string& name, double em) {
    const NameParts parts = splitName(name);
    return symbolBox({parts.letter ? MathKind::Letter : MathKind::Word, parts.base, parts.subscript}, em);
}

}  // namespace blockfit
