#include "ui/results/model_card.h"

#include "core/formula/operands.h"
#include "core/view/bare_names.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"
#include "ui/formula/formula_view.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

namespace blockfit {
namespace {

/// What stands beside the error on unseen rows.
QString errorAside(const ExpectedError& expected, const Problem& problem) {
    if (expected.basis == ErrorBasis::None) return "not measured";
    QStringList parts;
    if (expected.standardError > 0) parts << "± " + figureText(expected.standardError, 2);
    if (expected.basis == ErrorBasis::HeldOut && problem.timeInput()) parts << "on the latest rows";
    return parts.join(' ');
}

QLabel* lineUnderFormula(const QString& name, const char* role) {
    QLabel* line = new ElidedLabel(role);
    line->setObjectName(name);
    line->setAlignment(Qt::AlignCenter);
    return line;
}

WrappedLabel* linesUnderFormula(const QString& name, const char* role) {
    auto* lines = new WrappedLabel(role);
    lines->setObjectName(name);
    return lines;
}

/// The label over one of the card's figures.
void setCaption(const QLabel* figure, const QString& text) {
    figure->parentWidget()->findChild<QLabel*>("Caption")->setText(text);
}

/// In a folded formula: the top blocks, and then the names that stand for parts.
std::vector<FormulaView::Region> foldedRegions(const Inspection& inspection, const Expression& folded) {
    const Outline& outline = inspection.outline();
    std::vector<FormulaView::Region> regions;
    auto block = outline.childrenOf(-1).begin();
    for (const Operand term : termsOf(folded, folded.root())) {
        if (!hasVariables(folded, term.node) || block == outline.childrenOf(-1).end()) continue;
        const int item = *block++;
        const auto within = [&](int chosen) { return outline.isWithin(chosen, item); };
        regions.push_back({{term.node}, item, -1, std::ranges::any_of(inspection.selection(), within)});
    }
    for (int node = 0; node <= folded.root(); ++node)
        if (folded[node].op == Op::Variable)
            if (const int item = outline.itemOfVariable(folded[node].variable); item >= 0)
                regions.push_back({{node}, item});
    return regions;
}

}  // namespace

ModelCard::ModelCard(Inspection& inspection, const QList<QAction*>& actions, const QList<QAction*>& spellings)
    : m_inspection(inspection), m_formula(named(new FormulaView(28), "Model formula")),
      m_verdict(lineUnderFormula("Verdict", "")), m_grounds(lineUnderFormula("Grounds", "muted")),
      m_probability(lineUnderFormula("Probability", "muted")), m_law(linesUnderFormula("Law", "title")),
      m_knowledge(linesUnderFormula("Knowledge", "muted")), m_unmet(linesUnderFormula("Unmet", "error")),
      m_outliers(linesUnderFormula("Outliers", "muted")), m_hazard(lineUnderFormula("Hazard", "error")),
      m_basis(plainLabel({}, "muted")) {
    QBoxLayout* footer = hbox({}, 0);
    const auto addFigure = [footer](const QString& caption, const QString& tip, QLabel* aside = nullptr) {
        QLabel* value = plainLabel("–");
        value->setFont(scaledFont(1.15, QFont::DemiBold));
        value->setTextInteractionFlags(Qt::TextSelectableByMouse);
        value->setObjectName(caption);
        QLabel* label = plainLabel(caption, "muted");
        label->setFont(scaledFont(0.9));
        label->setObjectName("Caption");
        label->setBuddy(value);
        QBoxLayout* line = hbox({value}, 6);
        if (aside != nullptr) line->addWidget(aside, 1);
        auto* figure = new QWidget;
        figure->setLayout(vbox({label, line}, 0));
        figure->setToolTip(plainTip(tip));
        footer->addWidget(figure);
        footer->addSpacing(20);
        return value;
    };
    m_basis->setObjectName("Error basis");
    m_basis->setFont(scaledFont(0.9));
    m_expected = addFigure("Prediction RMSE", {}, m_basis);
    m_fittedError =
        addFigure("RMSE on all rows",
                  "The root mean square error, in the target's units, on the rows that the constants were fitted to. "
                  "Like every figure here, it is that of the formula as shown, rounding included.");
    m_r2 = addFigure("R²", "The share of the target's variance that the formula explains on the same rows. 1 is "
                           "perfect, and 0 is no better than the mean.");
    setCaption(m_r2, "R² on all rows");
    m_largestError = addFigure("Largest", "The worst miss on any of all the rows.");
    setCaption(m_largestError, "Largest on all rows");
    m_size = addFigure("Size", "How many variables, functions and fitted constants the formula has.");
    for (QLabel* line : {m_grounds, m_probability, m_hazard}) line->hide();
    footer->addStretch();
    for (QAction* action : actions) {
        footer->addSpacing(6);
        footer->addWidget(actionButton(action));
    }
    m_formula->setMinimumHeight(9 * fontMetrics().height() / 2);  // for a fraction, however much is said beneath
    m_formula->setContextMenuPolicy(Qt::ActionsContextMenu);
    m_formula->addActions(spellings);
    setRole(this, "card");
    setLayout(vbox({{m_formula, 1},
                    {vbox({m_hazard, m_unmet, m_law, m_knowledge, m_verdict, m_grounds, m_probability, m_outliers}, 1)},
                    footer},
                   4));
    layout()->setContentsMargins(16, 4, 12, 8);

    connect(&inspection, &Inspection::cleared, this, &ModelCard::showModel);
    connect(&inspection, &Inspection::analysed, this, &ModelCard::showModel);
    connect(&inspection, &Inspection::analysed, this, &ModelCard::showVerdict);
    connect(&inspection, &Inspection::changed, this, &ModelCard::showVerdict);
    connect(&inspection, &Inspection::changed, this, &ModelCard::showRegions);
    connect(&inspection, &Inspection::selectionChanged, this, &ModelCard::showRegions);
    connect(m_formula, &FormulaView::refolded, this, &ModelCard::showRegions);
    connect(m_formula, &FormulaView::clicked, this, [&inspection](int item) { inspection.pick(item); });
}

void ModelCard::showModel() {
    const Analysis* analysis = m_inspection.latestAnalysis();
    if (analysis == nullptr) {
        m_formula->setFormula({});
        for (QLabel* figure : {m_expected, m_r2, m_fittedError, m_largestError, m_size}) figure->setText("–");
        for (QLabel* remark : {m_basis, m_hazard}) setOptionalText(remark, {});
        return;
    }
    const Model& model = analysis->shown.model;
    // Rounding leaves the formula's build as it is, so its parts have the titles that the tree gives them.
    ShownFormula formula = Outline(decompose(model.expression), bareInputNames(analysis->study.problem()), {})
                               .formulaOf(-1, analysis->digits);
    formula.target = bareNames(analysis->study.problem()).back();
    m_formula->setFormula(std::move(formula));
    showRegions();

    // The figure keeps the recommended model's basis, or a change of basis would pass for a change of accuracy.
    const Equation& equation = m_inspection.equation();
    const bool apart = equation.errorIsOnAnotherBasis();
    const ErrorBasis basis = apart ? equation.summary.best().expected.basis : model.expected.basis;
    const bool measured = !apart && basis != ErrorBasis::None;
    const bool onUnseenRows = basis != ErrorBasis::None && basis != ErrorBasis::Exact;
    setCaption(m_expected, onUnseenRows ? capitalised(errorName(basis)) : "Prediction RMSE");
    m_expected->setText(measured ? figureText(model.expected.errors.rmse, 3) : "–");
    const QString tip = toQt(errorSentence(model, &analysis->study.problem()));
    m_expected->parentWidget()->setToolTip(
        plainTip(apart ? "This model has no such error. " + tip + " Compare puts all the models on one basis." : tip));
    setOptionalText(m_basis, apart                            ? "see Compare"
                             : measured || analysis->thorough ? errorAside(model.expected, analysis->study.problem())
                                                              : "when the search ends");
    // A search's passing models would make the card jump.
    setOptionalText(m_hazard, analysis->thorough ? toQt(analysis->shown.hazard) : QString());
    m_r2->setText(toQt(r2Text(model.overall().r2)));
    m_fittedError->setText(figureText(model.overall().rmse, 3));
    m_largestError->setText(figureText(model.overall().maxError, 3));
    m_size->setText(QString::number(analysis->draft.model.expression.size()));
}

void ModelCard::showRegions() {
    std::vector<FormulaView::Region> regions;
    const bool current = m_inspection.analysis() != nullptr && m_inspection.outlinesModel();
    if (current && m_formula->isFolded()) {
        regions = foldedRegions(m_inspection, m_formula->drawn().expression);
    } else if (current) {
        const Outline& outline = m_inspection.outline();
        constexpr int mostUnderlined = 16;  // parts; more lines would clutter the formula
        const int constant = m_inspection.selectedConstant();
        for (int item = 0; item < outline.size(); ++item) {
            const Part& part = *outline[item].part;
            const bool selected = constant < 0 && m_inspection.isSelected(item);
            const bool underlined = outline.size() <= mostUnderlined && outline[item].children.empty();
            const bool coloured = outline[item].isFactor() && (selected || underlined);
            regions.push_back({part.nodes, item, coloured ? outline[item].colour : -1, selected});
        }
        if (constant >= 0) regions.push_back({.nodes = {constant}, .selected = true});
    }
    m_formula->setRegions(std::move(regions));
}

void ModelCard::showVerdict() {
    const Equation& equation = m_inspection.equation();
    const QString& change = m_inspection.session().change();
    const Summary& summary = equation.summary;
    const bool searching = m_inspection.session().searching();
    m_formula->setPlaceholder(searching ? "Looking for the formula…" : "");
    QString verdict;
    QStringList grounds;
    const bool recommended = equation.modelIsRecommended();
    if (recommended && searching) {
        verdict = "The best so far.";
    } else if (recommended) {
        verdict = toQt(findingSentence(summary.finding)) + ' ' + toQt(stopSentence(summary.stopReason));
        if (!change.isEmpty()) grounds << toQt(findingSentence(summary.finding));
        grounds << toQt(summary.grounds);
    } else if (equation.hasModel()) {
        verdict = summary.front.empty() ? "Your formula. Discover looks for others to compare it with."
                                        : "Your choice. The recommended model has a star under Models.";
    }
    setOptionalText(m_probability, equation.hasModel() && !searching ? toQt(probabilitySentence(equation)) : QString());
    grounds.removeAll(QString());
    setRole(m_verdict, change.isEmpty() ? "" : "news");
    m_verdict->setText((change.isEmpty() ? verdict : change).trimmed());
    setOptionalText(m_grounds, grounds.join(' '));

    const Analysis* analysis = m_inspection.analysis();
    QString outliers = analysis != nullptr ? toQt(analysis->outliers) : QString();
    if (!outliers.isEmpty()) {
        outliers += " The figures below count every row.";
        if (recommended)
            outliers += ' ' + toQt(noiseSentence(summary.best().noise, *equation.problem,
                                                 summary.finding == Finding::WithinNoise));
    }
    m_outliers->say(outliers.trimmed());
    // These stay until the next analysis, so that the card does not jump with every change.
    const Analysis* latest = searching ? nullptr : m_inspection.latestAnalysis();
    m_law->say(latest != nullptr ? toQt(latest->law) : QString());
    m_knowledge->say(latest != nullptr ? toQt(latest->knowledge) : QString());
    m_unmet->say(latest != nullptr && !latest->unmet.empty() ? "⚠ " + toQt(latest->unmet) : QString());
}

}  // namespace blockfit
