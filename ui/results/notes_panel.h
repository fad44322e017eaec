#pragma once

#include "ui/results/panel.h"

class QAction;
class QLabel;

namespace blockfit {

/// All that there is to say of the model in hand, of the search and of its validation, in sentences.
class NotesPanel : public Panel {
public:
    /// `validate` gets a button.
    NotesPanel(Inspection& inspection, QAction* validate);

private:
    void refresh() override;

    QLabel* m_text;
    Job m_job;
};

}  // namespace blockfit
