#pragma once

#include "core/project/equation.h"
#include "core/view/law_sketches.h"
#include "ui/control/job.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;
class QListWidget;

namespace blockfit {

/// The catalogue of laws, each pictured as it fits the rows, to search by name or by field.
class LawGallery : public QWidget {
    Q_OBJECT
public:
    explicit LawGallery(std::shared_ptr<const Problem> problem);

signals:
    void chosen(const blockfit::StartedFormula& law);

private:
    class Delegate;

    void sketch();
    void fill(LawSketches sketches);
    void filter();

    std::shared_ptr<const Problem> m_problem;
    QLineEdit* m_search;
    QComboBox* m_field;
    QComboBox* m_input;
    QListWidget* m_list;
    QLabel* m_status;
    LawSketches m_sketches;
    Job m_job{this};
};

}  // namespace blockfit
