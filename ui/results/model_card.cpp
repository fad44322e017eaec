#include "ui/results/model_card.h"

#include "core/workbench/wording.h"
#include "ui/formula/formula_view.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

namespace blockfit {

ModelCard::ModelCard(Inspection& inspection, const QList<QAction*>& actions)
    : m_inspection(inspection), m_formula(named(new FormulaView(28), "Model formula")), m_verdict(new ElidedLabel) {
    QBoxLayout* footer = hbox({}, 0);
    const auto addFigure = [footer](const QString& caption, const QString& tip) {
        QLabel* value = plainLabel("–");
        value->setFont(scaledFont(1.15, QFont::DemiBold));
        value->setTextInteractionFlags(Qt::TextSelectableByMouse);
        value->setObjectName(caption);
        QLabel* label = plainLabel(caption, "muted");
        label->setFont(scaledFont(0.9));
        label->setBuddy(value);
        auto* figure = new QWidget;
        figure->setLayout(vbox({label, value}, 0));
        figure->setToolTip(plainTip(tip));
        footer->addWidget(figure);
        footer->addSpacing(26);
        return value;
    };
    m_r2 =
        addFigure("R²", "The share of the target's variance that the formula explains, on held-out rows if there are "
                        "any. 1 is perfect, and 0 is no better than the mean.");
    m_error =
        addFigure("Held-out error", "The RMS error, in the target's units, on rows that the formula was not fitted to. "
                                    "Like every figure here, it is that of the formula as shown, rounding included.");
    m_trainingError =
        addFigure("Training error", "The RMS error on the rows that the formula was fitted to. If it is far "
                                    "below the held-out error, the formula follows their noise.");
    m_largestError = addFigure("Largest error", "The worst miss on any one row.");
    m_size = addFigure("Size", "How many variables, functions and fitted constants the formula has.");
    m_verdict->setObjectName("Verdict");
    m_verdict->setAlignment(Qt::AlignHCenter | Qt::AlignVCenter);
    footer->addStretch();
    for (QAction* action : actions) {
        footer->addSpacing(6);
        footer->addWidget(actionButton(action));
    }
    setRole(this, "card");
    setLayout(vbox({{m_formula, 1}, m_verdict, footer}, 4));
    layout()->setContentsMargins(16, 4, 12, 8);

    connect(&inspection, &Inspection::cleared, this, &ModelCard::showModel);
    connect(&inspection, &Inspection::analysed, this, &ModelCard::showModel);
    connect(&inspection, &Inspection::changed, this, &ModelCard::showVerdict);
    connect(&inspection, &Inspection::changed, this, &ModelCard::showRegions);
    connect(&inspection, &Inspection::selectionChanged, this, &ModelCard::showRegions);
    connect(m_formula, &FormulaView::clicked, this, [&inspection](int item) { inspection.pick(item); });
}

void ModelCard::showModel() {
    const Analysis* analysis = m_inspection.latestAnalysis();
    if (analysis == nullptr) {
        m_formula->setFormula({});
        for (QLabel* figure : {m_r2, m_error, m_trainingError, m_largestError, m_size}) figure->setText("–");
        return;
    }
    const Model& model = analysis->shown.model;
    ShownFormula formula = m_inspection.shown(model.expression, analysis->digits);
    formula.target = analysis->study.problem().target.name;
    // A long formula gets more room before it has to scroll.
    constexpr double smallEm = 14;
    const int needed = qRound(typeset(formula, smallEm, m_formula->width() - 2 * smallEm).height() + smallEm);
    m_formula->setMinimumHeight(std::min(needed, window()->height() / 5));
    m_formula->setFormula(std::move(formula));
    showRegions();

    const bool heldOut = model.heldOut.rows > 0;
    m_r2->setText(toQt(r2Text(testErrors(model).r2)));
    m_error->setText(heldOut ? figureText(model.heldOut.rmse, 3) : "no rows");
    m_trainingError->setText(figureText(model.training.rmse, 3));
    m_largestError->setText(figureText(std::max(model.training.maxError, heldOut ? model.heldOut.maxError : 0), 3));
    m_size->setText(QString::number(analysis->draft.model.expression.size()));
}

void ModelCard::showRegions() {
    std::vector<FormulaView::Region> regions;
    if (m_inspection.analysis() != nullptr && m_inspection.outlinesModel()) {
        const Outline& outline = m_inspection.outline();
        constexpr int mostUnderlined = 16;  // parts; more lines would clutter the formula
        const int constant = m_inspection.selectedConstant();
        for (int item = 0; item < outline.size(); ++item) {
            const Part& part = *outline[item].part;
            const bool selected = constant < 0 && m_inspection.isSelected(item);
            const bool underlined = outline.size() <= mostUnderlined && outline[item].children.empty();
            const bool coloured = outline[item].isFactor() && (selected || underlined);
            regions.push_back({part.nodes, item, coloured ? outline.colourOf(part.variables) : -1, selected});
        }
        if (constant >= 0) regions.push_back({.nodes = {constant}, .selected = true});
    }
    m_formula->setRegions(std::move(regions));
}

void ModelCard::showVerdict() {
    const Work& work = m_inspection.work();
    const Summary& summary = work.project.summary;
    const bool searching = m_inspection.session().searching();
    m_formula->setPlaceholder(searching ? "Looking for the formula…" : "");
    QString verdict = work.change;
    if (verdict.isEmpty() && work.project.hasModel()) {
        if (!work.project.modelIsRecommended())
            verdict = "Your choice. The recommended model has a star under Models.";
        else if (searching)
            verdict = "The best so far.";
        else
            verdict = toQt(findingSentence(summary.finding)) + ' ' + toQt(stopSentence(summary.stopReason));
    }
    setRole(m_verdict, work.change.isEmpty() ? "muted" : "news");
    m_verdict->setText(verdict.trimmed());
}

}  // namespace blockfit
