#pragma once

#include <QWidget>

namespace blockfit {

class Inspection;
class Steering;

/// The model above, and beneath it a tab for each way to inspect it.
class ResultsPage : public QWidget {
public:
    /// `modelActions` get a button each beside the tabs.
    ResultsPage(Inspection& inspection, Steering& steering, const QList<QAction*>& modelActions, QAction* validate,
                QAction* figure);
};

}  // namespace blockfit
