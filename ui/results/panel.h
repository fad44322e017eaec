#pragma once

#include "ui/control/inspection.h"

#include <QWidget>

namespace blockfit {

/// A view of the model that is redrawn only while it can be seen. Its plots are emptied when the problem changes.
class Panel : public QWidget {
protected:
    explicit Panel(Inspection& inspection);

    virtual void refresh() = 0;
    void showEvent(QShowEvent* event) override;

    [[nodiscard]] Inspection& inspection() const { return m_inspection; }
    [[nodiscard]] const Equation& equation() const { return m_inspection.equation(); }
    /// Whether there is a model, and rows to show it against.
    [[nodiscard]] bool canPlotRows() const { return equation().split && equation().hasModel(); }

private:
    Inspection& m_inspection;
    bool m_cleared = false;  ///< Even a hidden panel lets go of the last problem.
};

}  // namespace blockfit
