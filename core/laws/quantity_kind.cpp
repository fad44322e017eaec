#include "core/laws/quantity_kind.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/laws/pieces.h"
#include "core/units/column_units.h"
#include "core/units/unit_reader.h"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace blockfit {
namespace {

// clang-format off
constexpr char kindsBytes[] = {
#include "kinds_bytes.inc"
};
// clang-format on

constexpr int noKind = -1;

/// kinds.txt, with each kind as its place in that file.
class KindVocabulary {
public:
    struct Kind {
        std::string_view name;
        int broader = noKind;
        std::vector<std::string_view> settlingUnits;
        std::vector<std::string_view> otherUnits;
    };

    static const KindVocabulary& builtIn() {
        static const KindVocabulary vocabulary({kindsBytes, sizeof kindsBytes});
        return vocabulary;
    }

    [[nodiscard]] const Kind& operator[](int kind) const { return m_kinds[kind]; }

    [[nodiscard]] int called(std::string_view name) const {
        const auto found = std::ranges::find(m_kinds, name, &Kind::name);
        return found == m_kinds.end() ? noKind : static_cast<int>(found - m_kinds.begin());
    }

    [[nodiscard]] bool isA(int kind, int broader) const {
        while (kind != broader && kind != noKind) kind = m_kinds[kind].broader;
        return kind == broader;
    }

    [[nodiscard]] int ofHeader(std::string_view name, std::string_view unit) const {
        const std::string_view stem = trimmedText(withoutUnit(name));
        std::vector<std::string> words = wordsOfName(stem);
        if (words.size() == 1 && isLogarithm(words[0])) words = wordsOfName(name);  // "log [dose]"
        if (ofWord("=" + std::string(stem)) == noKind && takeLogarithm(words)) {
            const int bare = ofWord("=" + std::string(name.substr(std::min(name.find('['), name.size()))));
            const int within = bare != noKind ? bare : ofQuantity({}, words, unit);
            const int own = within == noKind ? noKind : calledAfter("log-", within);
            return own != noKind ? own : called("logarithm");
        }
        if (stem.starts_with("1/") || stem.starts_with("1000/")) return called("other");
        return ofQuantity(stem.starts_with('[') ? stem.substr(0, stem.find(' ')) : stem, words,
                          unit.empty() ? unitAtEndOf(stem) : unit);
    }

private:
    explicit KindVocabulary(std::string_view text) {
        for (const std::string_view line : piecesOf(text, '\n')) {
            if (line.empty() || line.starts_with('#')) continue;
            if (line.starts_with(' ')) {
                for (const std::string_view word : itemsOf(line, ' '))
                    m_words.emplace(word, static_cast<int>(m_kinds.size()) - 1);
                continue;
            }
            const std::vector<std::string_view> cells = piecesOf(line, '|');
            m_kinds.push_back({trimmedText(cells.at(0)), called(trimmedText(cells.at(1))), itemsOf(cells.at(2), ','),
                               itemsOf(cells.at(3), ',')});
        }
    }

    static bool isLogarithm(std::string_view word) { return isListed(word, "|log|ln|lg|logarithm|"); }

    /// As in "P_kPa". A letter or a word there is more often a label.
    static std::string_view unitAtEndOf(std::string_view stem) {
        const std::size_t cut = stem.find('_');
        const std::string_view end = cut == std::string_view::npos ? "" : stem.substr(cut + 1);
        return cut == 1 && end.size() > 1 && !isListed(end, "|min|in|at|as|am|pm|") ? end : "";
    }

    /// Takes "log" out of the words, also from "logdose".
    bool takeLogarithm(std::vector<std::string>& words) const {
        if (words.size() > 1 && std::erase_if(words, isLogarithm) > 0) return true;
        for (std::string& word : words)
            for (const std::string_view prefix : {"log", "ln"})
                if (word.starts_with(prefix) && ofWord(word.substr(prefix.size())) != noKind) {
                    word.erase(0, prefix.size());
                    return true;
                }
        return false;
    }

    [[nodiscard]] int calledAfter(const std::string& prefix, int kind) const {
        for (; kind != noKind; kind = m_kinds[kind].broader)
            if (const int found = called(prefix + std::string(m_kinds[kind].name)); found != noKind) return found;
        return noKind;
    }

    [[nodiscard]] int ofWord(std::string_view word) const {
        auto found = m_words.find(word);
        if (found == m_words.end() && word.ends_with('s')) found = m_words.find(word.substr(0, word.size() - 1));
        return found == m_words.end() ? noKind : found->second;
    }

    /// The kinds that the words name, the head noun's first. That is the last before any preposition, as in "sampling
    /// time after dose".
    [[nodiscard]] std::vector<int> namedBy(std::span<const std::string> words) const {
        std::vector<int> kinds;
        for (std::size_t i = 0; i < words.size(); ++i) {
            if (isListed(words[i], "|after|since|from|post|per|at|in|to|on|before|") ||
                (words[i] == "of" && !kinds.empty()))
                break;
            const int ofPair = i + 1 < words.size() ? ofWord(words[i] + '-' + words[i + 1]) : noKind;
            const int kind = ofPair != noKind ? ofPair : ofWord(words[i]);
            if (ofPair != noKind) ++i;
            // "age in days" and "substrate concentration" are of the narrower kind.
            if (kind != noKind && (kinds.empty() || !isA(kinds.front(), kind))) kinds.insert(kinds.begin(), kind);
        }
        if (std::ranges::count(kinds, called("other")) > 0) return {called("other")};
        return kinds;
    }

    static bool hasDimension(std::span<const std::string_view> units, const Dimension& dimension) {
        return std::ranges::any_of(units, [&](std::string_view unit) {
            const std::optional<Dimension> own = dimensionOf(unit);
            return own && own->isSameAs(dimension);
        });
    }

    [[nodiscard]] bool mayHave(int kind, const Dimension& dimension) const {
        const Kind& own = m_kinds[kind];
        if (hasDimension(own.settlingUnits, dimension) || hasDimension(own.otherUnits, dimension)) return true;
        return own.broader != noKind ? mayHave(own.broader, dimension)
                                     : own.settlingUnits.empty() && own.otherUnits.empty();
    }

    [[nodiscard]] int ofQuantity(std::string_view stem, std::span<const std::string> words,
                                 std::string_view unit) const {
        const int byConvention = ofWord("=" + std::string(stem));
        const std::vector<int> named = byConvention != noKind ? std::vector{byConvention} : namedBy(words);
        const std::optional<UnitMeaning> meaning = unit.empty() ? std::nullopt : meaningOf(unit);
        if (!meaning) return named.empty() ? noKind : named.front();
        for (const int kind : named)
            if (mayHave(kind, meaning->dimension)) return kind;
        if (meaning->dimension.isNone() && meaning->radians == 1) return called("angle");
        for (int kind = 0; kind < std::ssize(m_kinds); ++kind)
            if (hasDimension(m_kinds[kind].settlingUnits, meaning->dimension)) return kind;
        return noKind;
    }

    std::vector<Kind> m_kinds;
    std::map<std::string_view, int> m_words;
};

}  // namespace

QuantityKind QuantityKind::called(std::string_view name) {
    const int kind = KindVocabulary::builtIn().called(name);
    if (kind == noKind) throw InputError(fmt::format("{} is no kind of quantity.", inQuotes(name)));
    return QuantityKind(kind);
}

QuantityKind QuantityKind::of(std::string_view name, std::string_view unit) {
    return QuantityKind(KindVocabulary::builtIn().ofHeader(name, unit));
}

bool QuantityKind::isA(QuantityKind broader) const {
    return KindVocabulary::builtIn().isA(m_index, broader.m_index);
}

std::string_view QuantityKind::name() const {
    return isKnown() ? KindVocabulary::builtIn()[m_index].name : "";
}

}  // namespace blockfit
