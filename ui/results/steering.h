#pragma once

#include "ui/control/inspection.h"

class QAction;

namespace blockfit {

/// What the user can do to the model in hand, as actions on what is selected.
class Steering : public QObject {
public:
    struct Actions {
        QAction* edit;
        QAction* lock;
        QAction* searchAgain;
        QAction* merge;
        QAction* split;
    };

    /// Dialogs open over `window`.
    Steering(Inspection& inspection, QWidget* window);

    [[nodiscard]] const Actions& actions() const { return m_actions; }
    /// Those that concern the selection, in the order of a menu.
    [[nodiscard]] QList<QAction*> partActions() const;

    /// Those that write the whole formula in another way.
    [[nodiscard]] const QList<QAction*>& spellingActions() const { return m_spellings; }

    /// Of the selected factor.
    void swapIn(const Expression& replacement);
    // Of the constant at a node:
    void fix(int node, const QString& value);
    void round(int node, int digits);
    void release(int node);
    void share(int node, bool shared);

private:
    void addSpelling(Spelling spelling, const QString& text, const QString& tip);
    void enableActions();
    [[nodiscard]] std::vector<Part> selectedParts() const;
    [[nodiscard]] bool selectionIsLocked() const;
    void edit();
    void searchAgain();
    void merge();
    void split();

    Inspection& m_inspection;
    Session& m_session;
    QWidget* m_window;
    Actions m_actions;
    QList<QAction*> m_spellings;
};

}  // namespace blockfit
