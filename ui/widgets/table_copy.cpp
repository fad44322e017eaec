#include "ui/widgets/table_copy.h"

#include "core/base/phrases.h"
#include "core/table/csv_writer.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/grid_model.h"

#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QDeadlineTimer>
#include <QHeaderView>
#include <QListView>
#include <QMimeData>
#include <QPointer>
#include <QRegularExpression>
#include <QStatusTipEvent>
#include <QTableView>
#include <QTimer>
#include <QTreeView>

#include <algorithm>

namespace blockfit {
namespace {

struct CopiedCell {
    QString text;
    bool isNumber = false;
};

/// `data` gives the roles of a cell or of a heading.
CopiedCell copiedCell(const std::function<QVariant(int role)>& data) {
    const QVariant exact = data(copyRole);
    if (exact.typeId() == QMetaType::Double) return {toQt(csvNumber(exact.toDouble())), true};
    if (exact.isValid()) return {exact.toString()};
    if (const QVariant shown = data(formulaRole); shown.metaType() == QMetaType::fromType<ShownFormula>()) {
        auto formula = shown.value<ShownFormula>();
        formula.digits = 0;
        return {formula.text()};
    }
    const QString text = data(Qt::DisplayRole).toString();
    static const QRegularExpression figure(R"(^(?:± )?([-−]?\d+(?:\.\d+)?(?:e[-−+]?\d+)?%?)$)");
    if (const QRegularExpressionMatch match = figure.match(text); match.hasMatch())
        return {match.captured(1).replace(u'−', '-'), true};
    const QVariant tick = text.isEmpty() ? data(Qt::CheckStateRole) : QVariant();
    return {!tick.isValid() ? text : tick.toInt() == Qt::Checked ? "yes" : "no"};
}

/// A table in both of the clipboard's formats, in UTF-8.
class ClipboardTable {
public:
    void addRow(const std::vector<CopiedCell>& cells, bool heading) {
        m_html += "<tr>";
        for (const CopiedCell& cell : cells) {
            if (&cell != &cells.front()) m_text += '\t';
            m_html += heading ? "<th" : "<td";
            if (cell.isNumber) {
                const QByteArray number = cell.text.toUtf8();
                m_text += number;
                m_html += '>' + number;
            } else {
                const std::string text = oneLine(cell.text.toStdString());
                m_text += QByteArrayView(csvCell(text));
                m_html += " class=\"text\">" + toQt(inertText(text)).toHtmlEscaped().toUtf8();
            }
            m_html += heading ? "</th>" : "</td>";
        }
        m_text += '\n';
        m_html += "</tr>\n";
    }

    void moveToClipboard() {
        auto* offer = new QMimeData;
        offer->setData("text/plain", m_text);
        offer->setData("text/html", m_html += "</table></body></html>");
        QApplication::clipboard()->setMimeData(offer);
    }

private:
    QByteArray m_text;
    // The style keeps Excel from reading a label such as 007 or 1-2 as a number or a date.
    QByteArray m_html = R"(<html><head><meta charset="utf-8"><style>.text { mso-number-format: "\@"; }</style></head>)"
                        "<body><table>\n";
};

/// One copy, which deletes itself when done. Models may be read only on the GUI thread, so a long one is made in
/// slices between events, and starts again if the model changes.
class TableCopy : public QObject {
public:
    /// An empty selection stands for the whole.
    TableCopy(QAbstractItemView* view, QItemSelection selection)
        : QObject(view), m_view(view), m_model(view->model()), m_selection(std::move(selection)),
          m_tableView(qobject_cast<QTableView*>(view)), m_treeView(qobject_cast<QTreeView*>(view)) {
        const auto startAgain = [this] { m_started = false; };
        connect(m_model, &QAbstractItemModel::modelReset, this, startAgain);
        connect(m_model, &QAbstractItemModel::layoutChanged, this, startAgain);
        connect(m_model, &QAbstractItemModel::rowsInserted, this, startAgain);
        connect(m_model, &QAbstractItemModel::rowsRemoved, this, startAgain);
        connect(m_model, &QAbstractItemModel::dataChanged, this, startAgain);
        m_view->setCursor(Qt::BusyCursor);
    }

    void proceed() {
        constexpr int sliceMilliseconds = 20;
        const QDeadlineTimer slice(sliceMilliseconds);
        if (!std::exchange(m_started, true)) start();
        for (; m_next < m_rows.size(); ++m_next) {
            if (slice.hasExpired() && m_next >= rowsAtOnce) return QTimer::singleShot(0, this, &TableCopy::proceed);
            copyRow(m_rows[m_next]);
        }
        if (!m_rows.empty()) {
            m_copy.moveToClipboard();
            QStatusTipEvent news("Copied " + toQt(countText(m_rows.size(), "row")));
            QApplication::sendEvent(m_view, &news);
        }
        end();
    }

    void end() {
        m_view->unsetCursor();
        delete this;
    }

private:
    /// So that a small table that changes all the time is still copied.
    static constexpr std::size_t rowsAtOnce = 100;

    void start() {
        m_copy = {};
        m_rows.clear();
        m_columns.clear();
        m_next = 0;
        const QHeaderView* header = m_tableView != nullptr  ? m_tableView->horizontalHeader()
                                    : m_treeView != nullptr ? m_treeView->header()
                                                            : nullptr;
        for (int column = 0; column < m_model->columnCount(m_view->rootIndex()); ++column) {
            const auto holds = [column](const auto& range) {
                return range.left() <= column && column <= range.right();
            };
            if (isChosen(holds) && (header == nullptr || !header->isSectionHidden(column))) m_columns.push_back(column);
        }
        if (m_columns.empty()) return;
        listRows(m_view->rootIndex());
        m_hasRowHeadings = m_tableView != nullptr && !m_tableView->verticalHeader()->isHidden() &&
                           !heading(0, Qt::Vertical).text.isEmpty();
        if (header == nullptr || header->isHidden()) return;
        std::vector<CopiedCell> cells(m_hasRowHeadings ? 1 : 0);
        for (const int column : m_columns) cells.push_back(heading(column, Qt::Horizontal));
        m_copy.addRow(cells, true);
    }

    [[nodiscard]] bool isChosen(const auto& isIn) const {
        return m_selection.isEmpty() || std::ranges::any_of(m_selection, isIn);
    }

    /// Depth first, with the rows of collapsed branches.
    void listRows(const QModelIndex& parent) {
        const auto* list = qobject_cast<const QListView*>(m_view);
        for (int row = 0, count = m_model->rowCount(parent); row < count; ++row) {
            if (m_treeView != nullptr    ? m_treeView->isRowHidden(row, parent)
                : m_tableView != nullptr ? m_tableView->isRowHidden(row)
                                         : list != nullptr && list->isRowHidden(row))
                continue;
            const QModelIndex first = m_model->index(row, 0, parent);
            if (isChosen([&](const auto& range) {
                    return range.top() <= row && row <= range.bottom() && range.parent() == parent;
                }))
                m_rows.push_back(first);
            if (m_treeView != nullptr) listRows(first);
        }
    }

    [[nodiscard]] CopiedCell heading(int section, Qt::Orientation orientation) const {
        return copiedCell([&](int role) { return m_model->headerData(section, orientation, role); });
    }

    void copyRow(const QModelIndex& first) {
        std::vector<CopiedCell> cells;
        if (m_hasRowHeadings) cells.push_back(heading(first.row(), Qt::Vertical));
        for (const int column : m_columns)
            cells.push_back(copiedCell([cell = first.siblingAtColumn(column)](int role) { return cell.data(role); }));
        // A branch is indented with no-break spaces, which spreadsheets and HTML keep.
        if (m_selection.isEmpty() && !cells.front().isNumber)
            for (QModelIndex above = first.parent(); above.isValid(); above = above.parent())
                cells.front().text.prepend("\u00a0\u00a0");
        m_copy.addRow(cells, false);
    }

    QAbstractItemView* m_view;
    const QAbstractItemModel* m_model;
    QItemSelection m_selection;
    const QTableView* m_tableView;  ///< Null if the view is of another kind.
    const QTreeView* m_treeView;
    bool m_started = false;
    bool m_hasRowHeadings = false;
    std::vector<QModelIndex> m_rows;
    std::vector<int> m_columns;
    std::size_t m_next = 0;
    ClipboardTable m_copy;
};

void copyView(QAbstractItemView* view, bool whole) {
    static QPointer<TableCopy> latest;
    if (view->model() == nullptr) return;
    if (latest) latest->end();
    latest = new TableCopy(view, whole ? QItemSelection() : view->selectionModel()->selection());
    latest->proceed();
}

}  // namespace

void makeCopyable(QAbstractItemView* view) {
    if (view->findChild<QAction*>("Copy Table", Qt::FindDirectChildrenOnly) != nullptr) return;
    auto* line = new QAction(view);
    line->setSeparator(true);
    QAction* selection = makeAction(view, "&Copy", {}, QKeySequence::Copy);
    selection->setShortcutContext(Qt::WidgetShortcut);
    QAction* whole = makeAction(view, "Copy &Table", {});
    QObject::connect(selection, &QAction::triggered, view, [view] { copyView(view, false); });
    QObject::connect(whole, &QAction::triggered, view, [view] { copyView(view, true); });
    view->addActions({line, selection, whole});
    if (view->contextMenuPolicy() == Qt::DefaultContextMenu) view->setContextMenuPolicy(Qt::ActionsContextMenu);
}

}  // namespace blockfit
