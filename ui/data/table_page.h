#pragma once

#include <QWidget>

#include <array>
#include <optional>

class QLabel;
class QScrollArea;
class QPushButton;
class QTableView;

namespace blockfit {

class ColumnsPanel;
class DataSource;
class GridModel;
class ReadingPanel;
struct ReadOptions;

/// The table as it was understood: its columns' parts, its plots and rows, the steps taken on it, and all that was
/// guessed or left out.
class TablePage : public QWidget {
public:
    explicit TablePage(DataSource& source);

private:
    [[nodiscard]] QWidget* buildTools();
    /// Accepts the offer to read the table in another layout.
    [[nodiscard]] QPushButton* layoutButton(const QString& text, std::optional<bool> ReadOptions::*layout);
    void refresh();
    void showDateQuestion();
    [[nodiscard]] std::vector<std::uint32_t> chosenRows() const;
    /// Whether the first chosen row is excluded, so that the button would restore them.
    [[nodiscard]] bool wouldRestore() const;
    void showChoice();

    DataSource& m_source;
    ColumnsPanel* m_columns;
    QLabel* m_summary;
    QLabel* m_fault;
    GridModel* m_grid;
    QTableView* m_preview;
    QLabel* m_notes;
    QScrollArea* m_notesArea;
    QPushButton* m_twoWay;
    QPushButton* m_transpose;
    QPushButton* m_stack;
    ReadingPanel* m_reading;
    QPushButton* m_exclude;
    QWidget* m_tools;
    QLabel* m_question;
    QWidget* m_questionArea;
    std::array<QPushButton*, 3> m_answers{};
};

}  // namespace blockfit
