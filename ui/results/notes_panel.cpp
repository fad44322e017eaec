#include "ui/results/notes_panel.h"

#include "core/export/knowledge_outline.h"
#include "core/export/validation_outline.h"
#include "core/view/wording.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QScrollArea>

namespace blockfit {
namespace {

/// It passes over the rows.
QString notesOn(const Equation& equation, const Analysis& analysis, const QString& convergence) {
    const RoundedModel& shown = analysis.shown;
    const Summary& summary = equation.summary;
    const bool searched = !summary.front.empty();
    QStringList notes;
    if (searched && !equation.modelIsRecommended())
        notes << "This is not the model that the search recommended, which has a star under Models.";
    if (equation.modelIsRecommended() && !shown.model.worst)
        notes << toQt(findingSentence(summary.finding)) << toQt(summary.grounds);
    if (!shown.model.worst) notes << convergence;
    if (!searched) notes << "Discover looks for other formulas to compare this one with.";
    notes << toQt(outcomeSentences(equation, shown, &analysis.estimates))
          << toQt(meaningSentence(analysis.estimates.numbers));
    notes << QString("On all rows, its RMSE is %1 and its largest error %2. Its size is %3, counting variables, "
                     "functions and fitted constants.")
                 .arg(figureText(shown.model.overall().rmse, 3), figureText(shown.model.overall().maxError, 3))
                 .arg(equation.model().expression.size());
    notes << toQt(rivalSentences(equation));
    if (equation.modelIsRecommended() && !summary.rivals.empty()) notes << "To use a rival, click it under Models.";
    if (equation.validation) notes << toQt(validationSentences(equation, *equation.validation)).join(' ');
    notes << toQt(shown.cost);
    const Timings& seconds = summary.seconds;
    if (searched)
        notes << QString("The search took %1 s: %2 s to find the structure, %3 s to model it and %4 s to assemble and "
                         "check it. It made %5.")
                     .arg(figureText(seconds.total, 3), figureText(seconds.detect, 2), figureText(seconds.model, 2),
                          figureText(seconds.assemble, 2), toQt(countText(summary.evaluations, "evaluation")));
    notes.removeAll(QString());
    notes.removeDuplicates();
    return notes.join("\n\n");
}

}  // namespace

NotesPanel::NotesPanel(Inspection& inspection, QAction* validate) : Panel(inspection), m_text(paragraph()) {
    m_text->setObjectName("Search notes");
    m_text->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    auto* hint = new ElidedLabel("muted");
    hint->setText("Repeat the search without some rows, and test it on them.");
    setLayout(
        vbox({{scrolling(vbox({m_text, spring}, 0, 12)), 1}, hbox({actionButton(validate), {hint, 1}}, 10, 6)}, 0, 4));
}

void NotesPanel::refresh() {
    const Analysis* analysis = inspection().analysis();
    const bool searching = inspection().session().searching();
    if (searching || analysis == nullptr || !analysis->thorough) {
        m_job.abandon();
        m_text->setText(searching ? "The reasons for the verdict appear when the search ends." : "");
        return;
    }
    m_job.start([this, equation = inspection().equation(), known = *analysis,
                 convergence = inspection().convergenceText()](const Job::Context&) -> Job::Reply {
        return [this, text = notesOn(equation, known, convergence)] { m_text->setText(text); };
    });
}

}  // namespace blockfit
