#pragma once

#include "ui/control/session.h"

#include <QDialog>

class QBoxLayout;

namespace blockfit {

class FormulaEdit;

/// Asks for a formula in a problem's inputs. It stays open until the formula has been fitted, so that a mistake can be
/// put right in place.
class FormulaDialog : public QDialog {
    Q_OBJECT
public:
    FormulaDialog(QWidget* parent, Session& session, const Problem& problem, const QString& help);

    [[nodiscard]] std::string text() const;
    void setText(const QString& text);
    /// For the action that submitted() leads to.
    [[nodiscard]] Session::Ending ending();

signals:
    void submitted();

protected:
    [[nodiscard]] FormulaEdit& edit() const { return *m_edit; }
    /// Puts further controls under the formula, and beside it.
    void extend(QLayout* beneath, QWidget* beside);

private:
    FormulaEdit* m_edit;
    QBoxLayout* m_column;
    QBoxLayout* m_body;
};

}  // namespace blockfit
