#pragma once

#include "ui/control/inspection.h"

#include <QFrame>

class QLabel;
class QPushButton;

namespace blockfit {

class FormulaView;
class ToneMark;

/// The model in hand: its formula, with all the height that it needs, and one line with its verdict and its error.
class ModelCard : public QFrame {
    Q_OBJECT
public:
    /// `spellings` write the formula in other ways.
    ModelCard(Inspection& inspection, const QList<QAction*>& spellings);

signals:
    void reasonsAsked();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void showModel();
    void showError(const QString& name, const QString& figure, const QString& tip);
    void showRegions();
    void showVerdict();
    void fitFormula();

    Inspection& m_inspection;
    FormulaView* m_formula;
    QLabel* m_warning;
    QLabel* m_change;
    ToneMark* m_mark;
    QLabel* m_verdict;
    QLabel* m_aside;
    QPushButton* m_why;
    QLabel* m_errorName;
    QLabel* m_error;
    QLabel* m_r2;
};

}  // namespace blockfit
