#pragma once

#include "ui/control/inspection.h"

#include <QFrame>

class QLabel;

namespace blockfit {

class FormulaView;
class WrappedLabel;

/// The model in hand: its formula, its errors, and what to make of them.
class ModelCard : public QFrame {
public:
    /// `actions` get a button each, and `spellings` are the formula's context menu.
    ModelCard(Inspection& inspection, const QList<QAction*>& actions, const QList<QAction*>& spellings);

private:
    void showModel();
    void showRegions();
    void showVerdict();

    Inspection& m_inspection;
    FormulaView* m_formula;
    QLabel* m_verdict;
    QLabel* m_grounds;
    QLabel* m_probability;
    WrappedLabel* m_law;
    WrappedLabel* m_knowledge;
    WrappedLabel* m_unmet;
    WrappedLabel* m_outliers;
    QLabel* m_hazard;
    QLabel* m_expected;
    QLabel* m_basis;
    QLabel* m_r2;
    QLabel* m_fittedError;
    QLabel* m_largestError;
    QLabel* m_size;
};

}  // namespace blockfit
