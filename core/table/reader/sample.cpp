#include "core/table/reader/sample.h"

#include "core/base/code_points.h"
#include "core/table/written_date.h"

#include <algorithm>
#include <map>
#include <utility>

namespace blockfit::reader {
namespace {

constexpr std::size_t fewestSampleRows = 30;  ///< However wide they are.
constexpr std::size_t sampleCells = 20'000;
constexpr std::size_t mostSampleRows = 20'000;  ///< With comments and other rows without numbers.
constexpr std::size_t mostSampleBytes = 16 << 20;

constexpr double tornCellPenalty = 0.5;
constexpr double headerBonus = 3;
constexpr double cleanShare = 0.9;

/// Whether a cell looks like numbers that another delimiter would have parted.
bool isTorn(const Field& field, const Cell& cell) {
    if (field.quoted || cell.kind != Cell::Text) return false;
    const std::string_view text = field.raw;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const bool after = i > 0 && isAsciiDigit(text[i - 1]);
        const bool before = i + 1 < text.size() && isAsciiDigit(text[i + 1]);
        const bool hard = text[i] == ',' || text[i] == ';' || text[i] == '\t' || text[i] == '|';
        if (hard && (before || after)) return true;
        const std::size_t next = text[i] == ' ' && after ? text.find_first_not_of(" -", i) : std::string_view::npos;
        if (next != std::string_view::npos && isAsciiDigit(text[next])) return true;
    }
    return false;
}

struct DelimiterFit {
    double score = 0;
    std::size_t width = 0;
    bool header = false;
    bool clean = false;  ///< Nearly every row has the one width and no cell of several numbers.
    std::size_t firstWidth = 0;
};

DelimiterFit fitOf(const Sample& sample, bool spaced) {
    struct Tally {
        double score = 0;
        int cleanRows = 0;
        std::size_t firstRow = 0;
    };
    std::map<std::size_t, Tally> byWidth;

    const bool allCommented =
        std::ranges::all_of(sample, [](const auto& row) { return row.commented || row.numbers == 0; });
    for (std::size_t r = 0; r < sample.size(); ++r) {
        const SampleRow& row = sample[r];
        if (row.numbers == 0 || (row.commented && !allCommented)) continue;
        int torn = 0;
        bool clean = true;
        for (std::size_t i = 0; i < row.cells.size(); ++i) {
            if (!isTorn(row.fields[i], row.cells[i])) continue;
            ++torn;
            clean = clean && row.raw(i).find_first_not_of("0123456789.,;|+-eE \t") != std::string_view::npos &&
                    row.numbers > 1;
        }

        Tally& tally = byWidth.try_emplace(row.width, Tally{.firstRow = r}).first->second;
        tally.score += std::max(row.numbers - tornCellPenalty * torn, tornCellPenalty);
        tally.cleanRows += clean ? 1 : 0;
    }
    DelimiterFit best{.firstWidth = sample.empty() ? 0 : sample[0].width};
    for (const auto& [width, tally] : byWidth) {
        bool header = false;
        constexpr std::size_t mostRowsUpToHeader = 3;  // units and types may come between
        for (std::size_t r = tally.firstRow; r > 0 && r + mostRowsUpToHeader > tally.firstRow; --r) {
            const SampleRow& above = sample[r - 1];
            const std::size_t filled = sample[tally.firstRow].filled;
            header = header || (above.numbers == 0 && !above.commented &&
                                (above.width == width || above.filled == filled ||
                                 (!spaced && width > 1 && above.width == width + 1)));
        }
        const double score = tally.score * (header ? headerBonus : 1);
        if (score <= best.score) continue;
        const auto withDigits = std::count_if(sample.begin() + tally.firstRow, sample.end(), [](const SampleRow& row) {
            return !row.commented && std::ranges::any_of(row.text, isAsciiDigit);
        });
        best = {score, width, header, width > 1 && tally.cleanRows >= cleanShare * withDigits, best.firstWidth};
    }
    return best;
}

/// Whether each row below the first is one whole date or time, as in a list of those to predict at.
bool listsDates(const Sample& sample) {
    return sample.size() > 1 && std::all_of(sample.begin() + 1, sample.end(), [](const SampleRow& row) {
               const std::optional<WrittenDate> date = readWrittenDate(row.raw(0));
               return row.commented ||
                      (row.width == 1 && date && (date->clock || date->namedMonth != 0) &&
                       (date->secondsIn(DateOrder::DayFirst) || date->secondsIn(DateOrder::MonthFirst)) &&
                       (date->count != 2 || date->numbers[0].digits != 4));
           });
}

}  // namespace

SampleRow::SampleRow(const Record& record, const FieldReader& reader) : Record(record), width(fields.size()) {
    cells.reserve(width);
    for (const Field& field : fields) {
        cells.push_back(reader.read(field));
        if (cells.back().kind == Cell::Number) ++numbers;
        if (!field.raw.empty()) filled = cells.size();
    }
}

std::optional<SampleRow> nextRow(RecordScanner& scanner, const FieldReader& reader) {
    Record record;
    for (bool afterBlank = false; scanner.next(record); afterBlank = true) {
        if (record.blank()) continue;
        SampleRow row(record, reader);
        row.afterBlank = afterBlank;
        return row;
    }
    return std::nullopt;
}

Sample takeSample(RecordScanner scanner, const FieldReader& reader) {
    Sample sample;
    std::size_t cells = 0;
    while ((cells < sampleCells || sample.size() < fewestSampleRows) && sample.size() < mostSampleRows &&
           (sample.empty() || scanner.offset() < mostSampleBytes)) {
        std::optional<SampleRow> row = nextRow(scanner, reader);
        if (!row) break;
        if (!row->commented) cells += row->fields.size();
        sample.push_back(std::move(*row));
    }
    return sample;
}

char guessDelimiter(std::string_view text, const FieldReader& reader, std::size_t mostFields) {
    // Every candidate is judged on the same lines: those that the one with the shortest sample reaches.
    constexpr std::string_view candidates = ",\t;| ";
    text = text.substr(0, mostSampleBytes);
    std::vector<Sample> samples;
    bool anyAbsent = false;
    for (const char candidate : candidates) {
        // All that do not occur read the text alike, as one column, so the first stands for them.
        const bool absent = text.find(candidate) == std::string_view::npos &&
                            (candidate != ' ' || text.find('\t') == std::string_view::npos);
        if (absent && std::exchange(anyAbsent, true)) {
            samples.emplace_back();
            continue;
        }
        samples.push_back(takeSample({text, candidate, mostFields}, reader));
        if (samples.back().empty()) continue;
        const std::string_view last = samples.back().back().text;
        text = {text.data(), last.data() + last.size()};
    }
    char best = ',';
    DelimiterFit bestFit;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        std::erase_if(samples[i], [text](const SampleRow& row) { return row.text.data() > text.data() + text.size(); });
        const DelimiterFit fit = fitOf(samples[i], candidates[i] == ' ');
        bool better = fit.score > bestFit.score;
        // Spaces also occur in labels, in dates and between thousands.
        if (candidates[i] == ' ' && bestFit.clean && (bestFit.header || !fit.header)) better = false;
        if (candidates[i] == ' ' && listsDates(samples[0])) better = false;
        if (bestFit.score == 0 && candidates[i] != ' ' && fit.firstWidth > bestFit.firstWidth) better = true;
        if (!better) continue;
        best = candidates[i];
        bestFit = fit;
    }
    return best;
}

}  // namespace blockfit::reader
