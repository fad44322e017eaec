#pragma once

#include <QWidget>

namespace blockfit {

class Inspection;
class Steering;

/// The model above, its decomposition on the left, and the ways to inspect it on the right.
class ResultsPage : public QWidget {
public:
    /// `modelActions` get a button each beside the model's errors.
    ResultsPage(Inspection& inspection, Steering& steering, const QList<QAction*>& modelActions, QAction* validate,
                QAction* figure);
};

}  // namespace blockfit
