#include "ui/results/notes_panel.h"

#include "core/workbench/wording.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QScrollArea>

namespace blockfit {

NotesPanel::NotesPanel(Inspection& inspection) : Panel(inspection), m_text(paragraph()) {
    m_text->setObjectName("Search notes");
    m_text->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    setLayout(vbox({scrolling(vbox({m_text, spring}, 0, 12))}, 0, 4));
}

void NotesPanel::refresh() {
    const Project& project = work().project;
    const Summary& summary = project.summary;
    if (inspection().session().searching() || summary.front.empty()) {
        m_text->setText("The notes appear when the search ends.");
        return;
    }
    const Timings& seconds = summary.seconds;
    QStringList notes{toQt(idleSentence(project.model().expression, *project.problem))};
    if (project.modelIsRecommended())
        notes =
            QStringList{toQt(findingSentence(summary.finding)), toQt(noiseSentence(summary, *project.problem))} + notes;
    else
        notes.prepend("This is not the model that the search recommended, which has a star under Models.");
    notes << toQt(summary.notes) << toQt(stopSentence(summary.stopReason));
    if (const Analysis* analysis = inspection().analysis()) notes << toQt(analysis->shown.cost);
    notes << QString("It was fitted to %1, with %2 more held out.")
                 .arg(toQt(countText(project.model().training.rows, "row")),
                      QString::number(project.model().heldOut.rows));
    notes << QString("The search took %1 s: %2 s to find the structure, %3 s to model it and %4 s to assemble it. "
                     "It made %5.")
                 .arg(figureText(seconds.total, 3), figureText(seconds.detect, 2), figureText(seconds.model, 2),
                      figureText(seconds.assemble, 2), toQt(countText(summary.evaluations, "evaluation")));
    notes.removeAll(QString());
    notes.removeDuplicates();
    m_text->setText(notes.join("\n\n"));
}

}  // namespace blockfit
