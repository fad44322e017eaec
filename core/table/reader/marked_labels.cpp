#include "core/table/reader/marked_labels.h"

#include "core/base/code_points.h"

#include <algorithm>
#include <unordered_map>

namespace blockfit::reader {

bool MarkedLabels::isRow(const Record& record) {
    if (!hasShapeOfRow(record)) return false;
    if (!m_labels) m_labels = findLabels();
    return m_labels->contains(record.fields[0].raw);
}

bool MarkedLabels::hasShapeOfRow(const Record& record) const {
    // Where the first column holds numbers, #1 is a number that was commented out.
    if (m_shape.numeric.empty() || m_shape.numeric[0] == 0) return false;
    SampleRow row(record, m_reader);
    row.commented = false;
    return m_shape.fits(row) || (row.width == m_shape.width && row.numbers > 0 && m_shape.count(row.cells).words == 0);
}

std::set<std::string_view> MarkedLabels::findLabels() const {
    std::unordered_map<std::string_view, int> counts;
    RecordScanner scanner(m_text, m_shape.delimiter, m_shape.width);
    for (Record record; scanner.next(record);)
        if (!record.commented || hasShapeOfRow(record)) ++counts[record.fields[0].raw];

    std::set<std::string_view> labels;
    for (const auto& [label, count] : counts) {
        const std::size_t start = label.find_first_not_of("#%!;/ ");
        if (start == 0 || start == std::string_view::npos) continue;
        const std::string_view bare = label.substr(start);
        if (counts.contains(bare) || readCell(bare).kind == Cell::Date) continue;
        const bool numberSign = label[0] == '#' && isAsciiDigit(bare[0]);
        if (numberSign || (count > 1 && !label.starts_with("# "))) labels.insert(label);
    }
    return labels;
}

}  // namespace blockfit::reader
