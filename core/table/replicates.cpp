#include "core/table/replicates.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/table/error_bars.h"
#include "core/table/reader/header_names.h"
#include "core/table/reader/records.h"
#include "core/table/reader/size_check.h"
#include "core/table/reader/totals.h"
#include "core/table/reader/units.h"
#include "core/table/replicate_sets.h"
#include "core/units/unit.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double leastAgreement = 0.7;         ///< Intraclass correlation, of columns whose names are alike.
constexpr double leastUnnamedAgreement = 0.9;  ///< Of others.
constexpr std::size_t mostSharedInputs = 3;    ///< With more, it is a table of features and not of one experiment.
constexpr std::size_t mostReplicatesNamed = 4;

std::vector<std::string> wordsOfName(std::string_view name) {
    std::vector<std::string> words(1);
    for (const char c : lowerCased(name)) {
        if (isAsciiLetter(c) || static_cast<unsigned char>(c) >= 0x80)
            words.back() += c;
        else if (!words.back().empty())
            words.emplace_back();
    }
    return words;
}

std::vector<int> varyingColumnsOf(const Table& table) {
    std::vector<int> columns;
    for (int i = 0; i < std::ssize(table.columns); ++i)
        if (table.columns[i].kind == ColumnKind::Number && !table.columns[i].hidden) columns.push_back(i);
    return columns;
}

/// A1 to P24.
bool namesAWell(std::string_view name) {
    return name.size() >= 2 && name.size() <= 3 && name[0] >= 'A' && name[0] <= 'P' &&
           std::ranges::all_of(name.substr(1), isAsciiDigit);
}

/// The wells of a plate that was read over time. None if the table is not such.
std::vector<int> wellColumns(const Table& table) {
    std::vector<int> wells = varyingColumnsOf(table);
    std::erase_if(wells, [&](int i) { return !namesAWell(table.columns[i].name); });
    const bool timed = std::ranges::any_of(table.columns, [](const Column& column) {
        return column.kind == ColumnKind::Date || isListed(wordsOfName(column.name)[0], "|time|zeit|cycle|");
    });
    return wells.size() > 2 && (timed || table.used.transposed == true) ? wells : std::vector<int>();
}

/// The part that each column plays beside replicates.
struct ReplicateLayout {
    std::vector<ReplicateSet> sets;
    std::vector<int> summaries;  ///< Their mean, SD and the like.
    std::vector<int> shared;     ///< The other columns of numbers or dates.

    ReplicateLayout(const Table& table, std::vector<ReplicateSet> found) : sets(std::move(found)) {
        if (sets.empty()) return;
        std::vector<bool> member(table.columns.size());
        for (const int column : members()) member[column] = true;
        const auto isStatistic = [](const std::string& word) {
            return reader::isSummaryLabel(word) || isListed(word, "|se|cv|rsd|");
        };
        for (int i = 0; i < std::ssize(table.columns); ++i) {
            const Column& column = table.columns[i];
            const bool input = column.kind == ColumnKind::Number || column.kind == ColumnKind::Date ||
                               (column.kind == ColumnKind::Index && column.unnamed);
            if (member[i] || !input) continue;
            const bool summary =
                i > sets[0].columns[0] && std::ranges::any_of(wordsOfName(withoutUnit(column.name)), isStatistic);
            (summary ? summaries : shared).push_back(i);
        }
    }

    [[nodiscard]] std::vector<int> members() const {
        std::vector<int> all;
        for (const ReplicateSet& set : sets) all.insert(all.end(), set.columns.begin(), set.columns.end());
        return all;
    }
    /// In "t 1, y 1, t 2, y 2", the first set is the input.
    [[nodiscard]] std::size_t firstResponse() const { return shared.empty() && sets.size() > 1 ? 1 : 0; }
    /// Then the target is one of them unless the user chooses another.
    [[nodiscard]] bool endsTheTable() const { return shared.empty() || shared.back() < sets[0].columns[0]; }
};

std::string namesText(const Table& table, std::span<const int> columns) {
    std::vector<std::string> names;
    for (const int column : columns) names.push_back(inQuotes(table.columns[column].name));
    return shortListText(std::move(names), mostReplicatesNamed);
}

/// All columns of numbers but the first, or but their summaries.
ReplicateSet laterColumns(const Table& table) {
    std::vector<int> columns = varyingColumnsOf(table);
    if (columns.empty()) return {};
    const auto beforeFirst = std::span(table.columns).first(columns[0]);
    if (std::ranges::count(beforeFirst, ColumnKind::Date, &Column::kind) == 0) columns.erase(columns.begin());
    while (!columns.empty() && reader::isSummaryLabel(withoutUnit(table.columns[columns.back()].name)))
        columns.pop_back();
    return {"", columns};
}

class Stacker {
public:
    Stacker(const Table& table, const ReplicateLayout& layout) : m_table(table), m_layout(layout) {
        std::vector<int> left = layout.members();
        left.insert(left.end(), layout.summaries.begin(), layout.summaries.end());
        std::ranges::sort(left);
        for (int i = 0; i < std::ssize(table.columns); ++i)
            if (!std::ranges::binary_search(left, i)) addColumn(table.columns[i].name, {i}, false);
        m_firstResponse = m_columns.size() + layout.firstResponse();
        for (const ReplicateSet& set : layout.sets) {
            const std::string unit = unitOf(table.columns[set.columns[0]]);
            addColumn(set.name.empty() || set.name == "[" + unit + "]" ? "value" : set.name, set.columns, true);
            m_columns.back().unit = unit;
            m_depth = std::max(m_depth, set.columns.size());
        }
        for (std::size_t c = m_firstResponse; c < m_columns.size(); ++c)
            m_columns[c].sideBySide = m_columns.size() > m_firstResponse + 1;
    }

    Table stacked(const TableLimits& limits) {
        for (std::size_t row = 0; row < m_table.rows(); ++row) {
            const std::vector<std::string> cells = m_table.cells(row);
            for (std::size_t replicate = 0; replicate < m_depth; ++replicate) addRow(row, replicate, cells);
            reader::checkRowCount(m_lines.size(), limits);
        }
        m_columns.push_back({.name = "replicate", .kind = ColumnKind::Text});
        reader::completeNames(m_columns);
        m_source->width = m_columns.size();
        for (std::size_t c = 0; c < m_columns.size(); ++c) m_source->fields.push_back(c);

        Table table = m_table;
        table.columns = std::move(m_columns);
        table.lines = std::move(m_lines);
        table.source = m_source;
        table.used.replicates = true;
        tell(table);
        return table;
    }

private:
    struct Origin {
        std::vector<int> columns;
        bool stacked = false;

        /// -1 if this set has fewer replicates.
        [[nodiscard]] int at(std::size_t replicate) const {
            return !stacked ? columns[0] : replicate < columns.size() ? columns[replicate] : -1;
        }
    };

    void addColumn(std::string name, std::vector<int> from, bool stacked) {
        const Column& first = m_table.columns[from[0]];
        m_columns.push_back({.name = std::move(name),
                             .unit = first.unit,
                             .kind = stacked ? ColumnKind::Number : first.kind,
                             .hidden = first.hidden,
                             .uncalculated = first.uncalculated});
        m_origins.push_back({std::move(from), stacked});
    }

    void addRow(std::size_t row, std::size_t replicate, const std::vector<std::string>& cells) {
        const auto isFilled = [&](const Origin& origin) {
            return origin.at(replicate) >= 0 && !cells[origin.at(replicate)].empty();
        };
        if (std::ranges::none_of(std::span(m_origins).subspan(m_firstResponse), isFilled)) return;
        m_source->offsets.push_back(m_source->text.size());
        for (std::size_t c = 0; c < m_columns.size(); ++c) {
            const int from = m_origins[c].at(replicate);
            m_source->text += reader::quotedField(from < 0 ? "" : cells[from]) + ',';
            if (from < 0)
                m_columns[c].values.push_back(NAN);
            else
                copyCell(m_table.columns[from], row, m_columns[c]);
        }
        const bool byName = m_layout.sets.size() == 1;
        m_source->text += reader::quotedField(byName ? m_table.columns[m_layout.sets[0].columns[replicate]].name
                                                     : std::to_string(replicate + 1)) +
                          '\n';
        m_lines.push_back(m_table.lines[row]);
    }

    void copyCell(const Column& from, std::size_t row, Column& to) const {
        if (!from.values.empty()) to.values.push_back(from.values[row]);
        const auto limit = std::ranges::lower_bound(from.censored, row, {}, &CensoredCell::row);
        if (limit != from.censored.end() && limit->row == row)
            to.censored.push_back({static_cast<std::uint32_t>(m_lines.size()), limit->side, limit->limit});
    }

    void tell(Table& table) const {
        for (std::size_t c = 0; c < m_origins.size(); ++c)
            if (m_origins[c].stacked)
                table.guesses.push_back(fmt::format("{} were stacked as replicates of {}.",
                                                    namesText(m_table, m_origins[c].columns),
                                                    inQuotes(table.columns[c].name)));
        if (!m_layout.summaries.empty())
            table.guesses.push_back(
                fmt::format("Left out {}: computed from the replicates.", namesText(m_table, m_layout.summaries)));
    }

    const Table& m_table;
    const ReplicateLayout& m_layout;
    std::vector<Column> m_columns;
    std::vector<Origin> m_origins;  ///< For each of m_columns.
    std::size_t m_firstResponse = 0;
    std::size_t m_depth = 0;  ///< The most replicates in a set.
    std::vector<std::uint32_t> m_lines;
    std::shared_ptr<TableSource> m_source = std::make_shared<TableSource>();
};

struct LikelyReplicates {
    std::vector<ReplicateSet> sets;
    bool clear = false;
};

LikelyReplicates likelyReplicates(const Table& table) {
    if (std::vector<int> wells = wellColumns(table); !wells.empty()) return {{{"", std::move(wells)}}};
    LikelyReplicates likely{.clear = !table.mayBeTwoWay};
    for (ReplicateSet& set : numberedColumnSets(table)) {
        const std::vector<std::string> words = wordsOfName(table.columns[set.columns[0]].name);
        const bool errorBars = !likely.sets.empty() && errorNameOf(set.name, likely.sets.back().name) != ErrorName::No;
        if (!errorBars && std::ranges::none_of(words, isReplicateWord)) {
            const ReplicateAgreement agreement = agreementOf(table, set);
            if (agreement.intraclass < leastAgreement || isListed(lowerCased(set.name), "|x|var|feature|") ||
                differByAnotherColumn(table, set))
                continue;
            const bool overTime = std::ranges::any_of(
                words, [](const std::string& word) { return isListed(word, "|day|week|month|year|visit|lag|"); });
            const bool channels = set.name.size() > 2 && reader::isUnit(set.name);  // as in "Volt, Volt"
            likely.clear = likely.clear && agreement.noiseLike && !overTime && !channels;
        }
        likely.sets.push_back(std::move(set));
    }
    if (!likely.sets.empty()) return likely;
    const ReplicateSet later = laterColumns(table);
    const ReplicateAgreement agreement = later.columns.size() > 1 ? agreementOf(table, later) : ReplicateAgreement();
    if (agreement.intraclass >= leastUnnamedAgreement && agreement.smooth &&
        (later.columns.size() > 2 || agreement.noiseLike))
        return {{later}};
    return {};
}

bool hasWholeWord(std::string_view text, std::string_view word) {
    const auto joins = [text](std::size_t at) {
        return at < text.size() && (isAsciiLetter(text[at]) || text[at] == '_');
    };
    for (std::size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1))
        if ((at == 0 || !joins(at - 1)) && !joins(at + word.size())) return true;
    return false;
}

/// Whether a text names a column that stacking would take away, or any column by its number.
bool namesAReplicate(const Table& table, const ReplicateLayout& layout, std::span<const std::string> typed) {
    const std::vector<std::string> symbols = makeSymbols(table.names());
    std::vector<int> columns = layout.members();
    columns.insert(columns.end(), layout.summaries.begin(), layout.summaries.end());
    std::vector<std::string> names;
    for (const int column : columns)
        for (const std::string& name :
             {table.columns[column].name, std::string(withoutUnit(table.columns[column].name)), symbols[column]}) {
            const auto survives = [&](const ReplicateSet& set) {
                return name == set.name || name == withoutUnit(set.name);
            };
            if (std::ranges::none_of(layout.sets, survives)) names.push_back(lowerCased(name));
        }
    return std::ranges::any_of(typed, [&](const std::string& text) {
        const std::string lower = lowerCased(text);
        return (!text.empty() && std::ranges::all_of(text, isAsciiDigit)) ||
               std::ranges::any_of(names, [&](const std::string& name) { return hasWholeWord(lower, name); });
    });
}

}  // namespace

Table withReplicatesStacked(const Table& table, const TableLimits& limits) {
    std::vector<ReplicateSet> sets = likelyReplicates(table).sets;
    if (sets.empty()) sets = numberedColumnSets(table);
    if (sets.empty()) sets = {laterColumns(table)};
    if (sets[0].columns.size() < 2 || !table.source)
        throw InputError("There are no replicates to stack: they need an input and two columns of numbers or more.");
    for (const ReplicateSet& set : sets) {
        const Column& first = table.columns[set.columns[0]];
        for (const int column : set.columns)
            if (const Column& other = table.columns[column];
                unitOf(other) != unitOf(first) && dimensionOf(unitOf(other)) && dimensionOf(unitOf(first)))
                throw InputError(fmt::format("{} and {} cannot be stacked as replicates, since their units differ.",
                                             inQuotes(first.name), inQuotes(other.name)));
    }
    const ReplicateLayout layout(table, std::move(sets));
    return Stacker(table, layout).stacked(limits);
}

Table withReplicatesSettled(Table table, std::span<const std::string> typed, std::string_view target) {
    if (table.used.replicates || !table.source || table.mayBeTransposed) return table;
    LikelyReplicates likely = likelyReplicates(table);
    const ReplicateLayout layout(table, std::move(likely.sets));
    const bool counted = std::ranges::count(table.columns, ColumnKind::Index, &Column::kind) > 0;
    if (layout.sets.empty() || (layout.shared.empty() && layout.sets.size() == 1 && !counted)) return table;
    const bool named = namesAReplicate(table, layout, typed);
    // The user may ask for a column that only stacking makes.
    const bool wanted = std::ranges::any_of(layout.sets, [&](const ReplicateSet& set) {
        return !set.name.empty() && std::ranges::count(typed, set.name) > 0 &&
               std::ranges::count(table.columns, set.name, &Column::name) == 0;
    });
    const bool areInputs = std::ranges::any_of(layout.shared, [&](int column) {
        const std::string& name = table.columns[column].name;
        return name == target || withoutUnit(name) == target;
    });
    if (!wanted && (areInputs || (!named && !layout.endsTheTable()))) return table;
    if (!named && (wanted || (likely.clear && layout.shared.size() <= mostSharedInputs))) {
        Table stacked = Stacker(table, layout).stacked({});
        stacked.guesses.emplace_back("", Remedy{"If they are no replicates, turn that off", "replicates", {"no"}});
        return stacked;
    }
    std::vector<int> responses = layout.summaries;
    for (const ReplicateSet& set : std::span(layout.sets).subspan(layout.firstResponse()))
        responses.insert(responses.end(), set.columns.begin(), set.columns.end());
    std::ranges::sort(responses);
    for (const int column : responses) table.columns[column].sideBySide = true;
    table.mayHoldReplicates = true;
    table.warnings.emplace_back(
        namesText(table, responses) +
            " look like replicates or parallel series, so none is an input for another unless it is chosen.",
        Remedy{"To fit them together, stack them as replicates", "replicates", {"yes"}});
    return table;
}

}  // namespace blockfit
