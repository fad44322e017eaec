#pragma once

#include <QWidget>

#include <functional>

class QComboBox;
class QLabel;
class QPushButton;

namespace blockfit {

class DataSource;

/// What the user knows, in one line, beside the button that opens its dialog.
class KnowledgeLine : public QWidget {
public:
    /// `prepare` is asked first. It may start the source loading, and returns false if there is nothing to go on.
    explicit KnowledgeLine(DataSource& source, std::function<bool()> prepare = {});

private:
    void refresh();
    void showSummary();
    void openDialog();

    DataSource& m_source;
    std::function<bool()> m_prepare;
    QPushButton* m_button;
    QComboBox* m_equation;  ///< Of several targets or states.
    QLabel* m_summary;
    bool m_awaited = false;
};

}  // namespace blockfit
