#pragma once

class QAbstractItemView;

namespace blockfit {

/// Gives a view Copy (Ctrl+C) and Copy Table, in its context menu. They write the headings and the rows as
/// tab-separated text and as HTML, and then send a status tip. A cell is copied as its formulaRole or its copyRole if
/// it has one, and otherwise as it is shown. A spreadsheet will run none of the text as a formula.
void makeCopyable(QAbstractItemView* view);

}  // namespace blockfit
