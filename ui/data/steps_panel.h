#pragma once

#include <QFrame>

class QListWidget;
class QPushButton;

namespace blockfit {

class DataSource;

/// The recipe so far, from which a step can be removed. It is hidden while there is none.
class StepsPanel : public QFrame {
public:
    explicit StepsPanel(DataSource& source);

    /// Takes the recipe again on the file as it is now. The caller gives it a place.
    [[nodiscard]] QPushButton* reloadButton() const { return m_reload; }

private:
    void refresh();
    void removeStep();
    void reload();
    /// Among Input::steps; negative if none is chosen, or one that came with a project.
    [[nodiscard]] int chosenStep() const;

    DataSource& m_source;
    QListWidget* m_list;
    QPushButton* m_remove;
    QPushButton* m_reload;
};

}  // namespace blockfit
