#pragma once

#include "ui/control/session.h"

#include <QDialog>

class QLineEdit;

namespace blockfit {

class FormulaEdit;

/// Asks for a formula in the session's inputs. It stays open until the formula has been fitted, so that a mistake can
/// be put right in place.
class FormulaDialog : public QDialog {
    Q_OBJECT
public:
    enum Purpose { Factor, WholeModel };

    FormulaDialog(QWidget* parent, Session& session, Purpose purpose);

    [[nodiscard]] std::string text() const;
    void setText(const QString& text);
    /// For the action that submitted() leads to.
    [[nodiscard]] Session::Ending ending();

signals:
    void submitted(const blockfit::ParameterStarts& starts);

private:
    void submit();

    FormulaEdit* m_edit;
    QLineEdit* m_starts;
};

}  // namespace blockfit
