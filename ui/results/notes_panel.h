#pragma once

#include "ui/results/panel.h"

class QLabel;

namespace blockfit {

/// All that the search had to say, in sentences.
class NotesPanel : public Panel {
public:
    explicit NotesPanel(Inspection& inspection);

private:
    void refresh() override;

    QLabel* m_text;
};

}  // namespace blockfit
