#include "ui/data/column_parts.h"

#include <algorithm>
#include <utility>

namespace blockfit {

ColumnPart partIn(const Selection& selection, int column) {
    if (column == selection.target) return ColumnPart::Target;
    if (column == selection.group) return ColumnPart::Group;
    if (column == selection.weightColumn)
        return selection.weighting == Weighting::ErrorBars ? ColumnPart::ErrorBars : ColumnPart::Weights;
    return std::ranges::count(selection.inputs, column) > 0 ? ColumnPart::Input : ColumnPart::LeftOut;
}

bool canPlay(const Column& column, ColumnPart part) {
    if (part == ColumnPart::LeftOut) return true;
    if (part == ColumnPart::Group) return column.kind != ColumnKind::Empty && column.kind != ColumnKind::Constant;
    return column.kind == ColumnKind::Date ? part == ColumnPart::Input : !column.values.empty();
}

Selection withPart(const Table& table, Selection selection, int column, ColumnPart part) {
    if (partIn(selection, column) == part) return selection;
    const bool wasInput = std::erase(selection.inputs, column) > 0;
    for (int* single : {&selection.target, &selection.weightColumn, &selection.group})
        if (*single == column) *single = -1;
    if (part == ColumnPart::Input) selection.inputs.push_back(column);
    if (part == ColumnPart::Group) selection.group = column;
    if (part == ColumnPart::ErrorBars || part == ColumnPart::Weights) {
        selection.weightColumn = column;
        selection.weighting = part == ColumnPart::Weights ? Weighting::Weights : Weighting::ErrorBars;
        selection.weightGuessed = false;
    }
    if (part == ColumnPart::Target) {
        const int former = std::exchange(selection.target, column);
        if (wasInput && former >= 0) selection.inputs.push_back(former);
        std::erase_if(selection.inputs, [&](int input) { return givesTargetAway(table, input, column); });
        if (table.columns[column].derived) selection.weightColumn = -1;  // those of y do not hold for log(y)
    }
    std::ranges::sort(selection.inputs);
    return selection;
}

}  // namespace blockfit
