#include "core/table/condition.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/formula/parse.h"
#include "core/formula/parse_tokens.h"
#include "core/formula/symbols.h"
#include "core/table/dates.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

/// Between false, 0, and true, 1: so `and` is the lesser, `or` the greater and `not` the complement.
constexpr double unknownTruth = 0.5;

bool holdsLabels(const Column& column) {
    return column.kind == ColumnKind::Text;
}

}  // namespace

class Condition::Parser {
public:
    struct Stretch {
        std::size_t from = 0;
        std::size_t to = 0;
    };

    Parser(std::string_view text, const Table& table)
        : m_text(toCodePoints(text)), m_table(table), m_names(table.names()), m_symbols(makeSymbols(m_names)) {
        int depth = 0;
        char32_t closing = 0;
        std::size_t opened = 0;
        for (const char32_t c : m_text) {
            const bool inName = closing != 0;
            if (inName) {
                closing = c == closing ? 0 : closing;
            } else if (c == '"' || c == '\'' || c == '`' || c == U'“') {
                closing = c == U'“' ? U'”' : c;
                opened = m_depths.size();
            } else if (c == ')') {
                --depth;
            }
            m_depths.push_back(inName || closing != 0 ? inQuotedName : depth);
            if (m_depths.back() != inQuotedName && c == '(') ++depth;
            if (depth < 0) failAtCharacter(m_depths.size() - 1, "this bracket was never opened.");
        }
        if (closing != 0) failAtCharacter(opened, "this quotation mark is never closed.");
        if (depth > 0) failAtCharacter(m_text.size(), "a bracket is never closed.");
    }

    [[nodiscard]] Part whole() const { return condition({0, m_text.size()}, 0, 0); }

private:
    static constexpr int inQuotedName = -1;

    [[nodiscard]] Stretch trimmed(Stretch part) const {
        while (part.from < part.to && isInvisible(m_text[part.from])) ++part.from;
        while (part.from < part.to && isInvisible(m_text[part.to - 1])) --part.to;
        return part;
    }

    [[nodiscard]] std::string textOf(Stretch part) const {
        return fromCodePoints(std::u32string_view(m_text).substr(part.from, part.to - part.from));
    }

    /// The length of the first of some signs or whole words that stands at a place and a depth; or 0.
    [[nodiscard]] std::size_t lengthAt(std::size_t at, int depth,
                                       std::initializer_list<std::u32string_view> marks) const {
        const auto inWord = [&](std::size_t i) {
            return i < m_text.size() && (isAsciiDigit(m_text[i]) || isOneWord(fromCodePoints({&m_text[i], 1})));
        };
        if (at >= m_text.size() || m_depths[at] != depth) return 0;
        for (const std::u32string_view mark : marks)
            if (m_text.compare(at, mark.size(), mark) == 0 &&
                (!isAsciiLetter(mark[0]) || (!inWord(at - 1) && !inWord(at + mark.size()))))
                return mark.size();
        return 0;
    }

    /// What lies between such marks.
    [[nodiscard]] std::vector<Stretch> split(Stretch part, int depth,
                                             std::initializer_list<std::u32string_view> marks) const {
        std::vector<Stretch> pieces = {part};
        for (std::size_t at = part.from; at < part.to;) {
            const std::size_t length = lengthAt(at, depth, marks);
            if (length > 0) {
                pieces.back().to = at;
                pieces.push_back({std::min(at + length, part.to), part.to});
            }
            at += std::max<std::size_t>(length, 1);
        }
        return pieces;
    }

    [[nodiscard]] Part condition(Stretch part, int depth, int level) const {
        part = trimmed(part);
        if (part.from == part.to) failAtCharacter(part.from, "a comparison is missing, such as x > 0.");
        if (level > maxNesting) failAtCharacter(part.from, "the condition is nested too deeply.");
        for (const Sign sign : {Sign::Or, Sign::And}) {
            const std::vector<Stretch> pieces = sign == Sign::Or ? split(part, depth, {U"or", U"OR", U"||"})
                                                                 : split(part, depth, {U"and", U"AND", U"&&", U"&"});
            if (pieces.size() == 1) continue;
            Part joined{sign};
            for (const Stretch piece : pieces) joined.parts.push_back(condition(piece, depth, level + 1));
            return joined;
        }
        if (const std::size_t length = lengthAt(part.from, depth, {U"not", U"NOT", U"!"}))
            return {Sign::Not, {condition({part.from + length, part.to}, depth, level + 1)}};
        const std::span<const int> depths = std::span(m_depths).subspan(part.from, part.to - part.from);
        if (m_text[part.from] == '(' && m_text[part.to - 1] == ')' && std::ranges::count(depths, depth) == 2)
            return condition({part.from + 1, part.to - 1}, depth + 1, level + 1);
        const std::vector<Stretch> sides =
            split(part, depth, {U"<=", U">=", U"==", U"!=", U"<>", U"~=", U"<", U">", U"=", U"≤", U"≥", U"≠"});
        if (sides.size() == 1) failAtCharacter(part.from, "this is no comparison. Use <, <=, ==, !=, >= or >.");
        Part chain{Sign::And};
        for (std::size_t i = 1; i < sides.size(); ++i) chain.parts.push_back(comparison(sides[i - 1], sides[i]));
        return chain;
    }

    static Sign signSpelled(std::string_view text) {
        if (text == "<" || text == ">") return text == "<" ? Sign::Less : Sign::Greater;
        if (text == "<=" || text == "≤") return Sign::LessOrEqual;
        if (text == ">=" || text == "≥") return Sign::GreaterOrEqual;
        return text == "==" || text == "=" ? Sign::Equal : Sign::NotEqual;
    }

    [[nodiscard]] std::string unquoted(Stretch part) const {
        part = trimmed(part);
        const bool quoted =
            part.to - part.from >= 2 && m_depths[part.from] == inQuotedName && m_depths[part.to - 1] == inQuotedName;
        return textOf(quoted ? Stretch{part.from + 1, part.to - 1} : part);
    }

    /// The column of text or of dates that a side is, if it is just that.
    [[nodiscard]] const Column* wordyColumn(Stretch side) const {
        const std::string name = unquoted(side);
        for (std::size_t i = 0; i < m_names.size(); ++i) {
            const Column& column = m_table.columns[i];
            if (name == m_names[i] || name == m_symbols[i])
                return holdsLabels(column) || column.kind == ColumnKind::Date ? &column : nullptr;
        }
        return nullptr;
    }

    [[nodiscard]] ColumnFormula formula(Stretch side) const {
        if (trimmed(side).from == side.to) failAtCharacter(side.from, "a value is missing beside the comparison.");
        return parseColumnFormula(std::string(side.from, ' ') + textOf(side), m_names);
    }

    [[nodiscard]] Part comparison(Stretch left, Stretch right) const {
        const std::size_t signPosition = left.to;
        Part part{signSpelled(textOf({left.to, right.from}))};
        if (wordyColumn(left) == nullptr && wordyColumn(right) != nullptr) {
            constexpr Sign mirrored[] = {Sign::Greater,  Sign::GreaterOrEqual, Sign::Equal,
                                         Sign::NotEqual, Sign::LessOrEqual,    Sign::Less};
            std::swap(left, right);
            part.sign = mirrored[static_cast<int>(part.sign)];
        }
        const Column* column = wordyColumn(left);
        part.left = formula(left);
        if (column == nullptr || part.left.expression.nodes().size() > 1 || part.left.columns.empty()) {
            part.right = formula(right);
            return part;
        }
        if (holdsLabels(*column) && part.sign != Sign::Equal && part.sign != Sign::NotEqual)
            failAtCharacter(signPosition, inQuotes(column->name) + " is text, which has only == and !=.");
        part.literal = unquoted(right);
        part.literalPosition = trimmed(right).from;
        return part;
    }

    std::u32string m_text;
    std::vector<int> m_depths;  ///< Of each character. A bracket is at the depth outside it.
    const Table& m_table;
    std::vector<std::string> m_names;
    std::vector<std::string> m_symbols;
};

Condition::Condition(std::string_view text, const Table& table) : m_whole(Parser(text, table).whole()) {}

void Condition::forEachComparison(const Part& part, const std::function<void(const Part&)>& visit) {
    if (part.parts.empty()) visit(part);
    for (const Part& inner : part.parts) forEachComparison(inner, visit);
}

std::vector<int> Condition::columns() const {
    std::vector<int> used;
    forEachComparison(m_whole, [&](const Part& part) {
        for (const ColumnFormula* side : {&part.left, &part.right})
            used.insert(used.end(), side->columns.begin(), side->columns.end());
    });
    return used;
}

void Condition::checkLabels(const Table& table) const {
    constexpr std::size_t mostListed = 8;
    forEachComparison(m_whole, [&](const Part& part) {
        if (!part.right.expression.empty() || !holdsLabels(table.columns[part.left.columns[0]])) return;
        std::set<std::string> labels;
        for (const std::string& label : table.labelsIn(part.left.columns[0])) {
            if (label == part.literal) return;
            labels.insert(inQuotes(label));
        }
        failAtCharacter(part.literalPosition,
                        fmt::format("no row has the label {}. There are {}.", inQuotes(part.literal),
                                    shortListText({labels.begin(), labels.end()}, mostListed)));
    });
}

std::vector<double> Condition::truthOfComparison(const Part& part, const Table& table) {
    std::vector<double> right;
    if (!part.right.expression.empty()) {
        right = valuesOf(part.right, table);
    } else if (const Column& column = table.columns[part.left.columns[0]]; column.time) {
        const std::optional<double> elapsed = elapsedTimeAt(part.literal, *column.time);
        if (!elapsed)
            failAtCharacter(part.literalPosition, fmt::format("compare {} with something like {}.",
                                                              inQuotes(column.name), dateText(0, *column.time)));
        right.assign(table.rows(), *elapsed);
    } else {
        std::vector<double> truth;
        for (const std::string& label : table.labelsIn(part.left.columns[0]))
            truth.push_back((label == part.literal) == (part.sign == Sign::Equal) ? 1 : 0);
        return truth;
    }
    std::vector<double> truth = valuesOf(part.left, table);
    for (std::size_t row = 0; row < truth.size(); ++row) {
        const double a = truth[row];
        const double b = right[row];
        const bool outcomes[] = {a<b, a <= b, a == b, a != b, a >= b, a> b};  // in the order of Sign
        truth[row] = std::isunordered(a, b) ? unknownTruth : outcomes[static_cast<int>(part.sign)] ? 1 : 0;
    }
    return truth;
}

std::vector<double> Condition::truthOf(const Part& part, const Table& table) {
    if (part.parts.empty()) return truthOfComparison(part, table);
    std::vector<double> truth(table.rows(), part.sign == Sign::And ? 1 : 0);
    for (const Part& inner : part.parts)
        std::ranges::transform(truth, truthOf(inner, table), truth.begin(), [&](double sofar, double next) {
            return part.sign == Sign::Not   ? 1 - next
                   : part.sign == Sign::And ? std::min(sofar, next)
                                            : std::max(sofar, next);
        });
    return truth;
}

std::vector<bool> Condition::rowsMeeting(const Table& table) const {
    std::vector<bool> met;
    for (const double truth : truthOf(m_whole, table)) met.push_back(truth == 1);
    return met;
}

}  // namespace blockfit
