#pragma once

#include <QWidget>

class QLabel;
class QScrollArea;
class QPushButton;
class QTableView;

namespace blockfit {

class ColumnsPanel;
class DataSource;
class GridModel;
class ReadingPanel;

/// The table as it was understood: its columns' parts, its rows, and all that was guessed or left out.
class TablePage : public QWidget {
public:
    explicit TablePage(DataSource& source);

private:
    void refresh();

    DataSource& m_source;
    ColumnsPanel* m_columns;
    QLabel* m_summary;
    QLabel* m_fault;
    GridModel* m_grid;
    QTableView* m_preview;
    QLabel* m_notes;
    QScrollArea* m_notesArea;
    QPushButton* m_twoWay;
    ReadingPanel* m_reading;
};

}  // namespace blockfit
