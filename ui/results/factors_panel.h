#pragma once

#include "ui/results/panel.h"

class QLabel;

namespace blockfit {

class Steering;
class WrappedLabel;

/// The live view: the tree, as panels or as a list, under a line on how far it has converged. Beside it is the
/// selected part, or else the whole model.
class FactorsPanel : public Panel {
public:
    FactorsPanel(Inspection& inspection, Steering& steering);

private:
    void refresh() override;

    QLabel* m_root;
    QLabel* m_convergence;
    WrappedLabel* m_dimensionless;
    QWidget* m_whole;
    QWidget* m_part;
};

}  // namespace blockfit
