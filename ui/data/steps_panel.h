#pragma once

#include <QFrame>

class QLabel;
class QListWidget;
class QPushButton;

namespace blockfit {

class DataSource;

/// The recipe so far, from which a step can be removed; and the means to take it again on the file as it is now.
class StepsPanel : public QFrame {
public:
    explicit StepsPanel(DataSource& source);

private:
    void refresh();
    void removeStep();
    void reload();
    /// Among Input::steps; negative if none is chosen, or one that came with a project.
    [[nodiscard]] int chosenStep() const;

    DataSource& m_source;
    QListWidget* m_list;
    QLabel* m_hint;
    QPushButton* m_remove;
    QPushButton* m_reload;
};

}  // namespace blockfit
