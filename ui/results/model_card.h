#pragma once

#include "ui/control/inspection.h"

#include <QFrame>

class QLabel;

namespace blockfit {

class FormulaView;

/// The model in hand: its formula, its errors, and what to make of them.
class ModelCard : public QFrame {
public:
    /// `actions` get a button each.
    ModelCard(Inspection& inspection, const QList<QAction*>& actions);

private:
    void showModel();
    void showRegions();
    void showVerdict();

    Inspection& m_inspection;
    FormulaView* m_formula;
    QLabel* m_verdict;
    QLabel* m_grounds;
    QLabel* m_outliers;
    QLabel* m_hazard;
    QLabel* m_expected;
    QLabel* m_basis;
    QLabel* m_r2;
    QLabel* m_fittedError;
    QLabel* m_largestError;
    QLabel* m_size;
};

}  // namespace blockfit
