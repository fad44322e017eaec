#include "ui/results/model_card.h"

#include "core/view/bare_names.h"
#include "core/view/outlook.h"
#include "core/view/tolerance_wording.h"
#include "core/view/wording.h"
#include "ui/formula/formula_view.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QAction>
#include <QMenu>
#include <QPainter>

#include <cmath>

namespace blockfit {

/// A coloured disc, with a sign in it for those who cannot tell the colours apart.
class ToneMark : public QWidget {
public:
    ToneMark() { setFixedSize(QSize(3, 3) + fontMetrics().height() * QSize(1, 1)); }

    void setTone(Tone tone) {
        m_tone = tone;
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        const std::array<std::pair<QColor, QString>, 4> looks = {
            {{theme().accent, "…"}, {theme().good, "✓"}, {theme().warning, "?"}, {theme().bad, "!"}}};
        const auto& [colour, sign] = looks[static_cast<std::size_t>(m_tone)];
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        painter.drawEllipse(rect());
        painter.setPen(theme().card);
        painter.setFont(scaledFont(1, QFont::Bold));
        painter.drawText(rect(), Qt::AlignCenter, sign);
    }

private:
    Tone m_tone = Tone::Neutral;
};

namespace {

QLabel* figureLabel(const QString& name) {
    QLabel* value = plainLabel({}, "title");
    value->setObjectName(name);
    value->setTextInteractionFlags(Qt::TextSelectableByMouse);
    return value;
}

/// Both to the same decimal place, where that needs no power of ten.
QString withStandardError(double figure, double standardError) {
    constexpr int mostDecimals = 5;
    if (!std::isnormal(standardError)) return figureText(figure, 3);
    const int decimals = 1 - static_cast<int>(std::floor(std::log10(standardError)));
    if (decimals < 0 || decimals > mostDecimals) return figureText(figure, 3) + " ± " + figureText(standardError, 2);
    return QString("%1 ± %2").arg(figure, 0, 'f', decimals).arg(standardError, 0, 'f', decimals);
}

QPushButton* rewriteButton(const QList<QAction*>& spellings) {
    QPushButton* button =
        named(pushButton("Rewrite"), "Rewrite", "Show the same formula simplified, expanded or factorised.");
    auto* menu = new QMenu(button);
    menu->addActions(spellings);
    button->setMenu(menu);
    button->setProperty("hasMenu", true);
    const auto follow = [button, first = spellings.front()] { button->setEnabled(first->isEnabled()); };
    follow();
    QObject::connect(spellings.front(), &QAction::changed, button, follow);
    return button;
}

/// In a folded formula: the names that stand for parts.
std::vector<FormulaView::Region> foldedRegions(const Inspection& inspection, const Expression& folded) {
    const Outline& outline = inspection.outline();
    std::vector<FormulaView::Region> regions;
    for (int node = 0; node <= folded.root(); ++node) {
        const int item = folded[node].op == Op::Variable ? outline.itemOfVariable(folded[node].variable) : -1;
        if (item < 0) continue;
        const auto touches = [&](int chosen) {
            return outline.isWithin(chosen, item) || outline.isWithin(item, chosen);
        };
        regions.push_back({{node}, item, outline[item].colour, std::ranges::any_of(inspection.selection(), touches)});
    }
    return regions;
}

}  // namespace

ModelCard::ModelCard(Inspection& inspection, const QList<QAction*>& spellings)
    : m_inspection(inspection), m_formula(named(new FormulaView(28), "Model formula")),
      m_warning(named(new ElidedLabel("error"), "Warning")), m_change(named(new ElidedLabel("news"), "Change")),
      m_mark(new ToneMark), m_verdict(figureLabel("Verdict")),
      m_aside(named(new ElidedLabel("muted"), "Beside the verdict")),
      m_why(named(pushButton("Why?"), "Why", "The reasons for the verdict, and how the error was measured.")),
      m_errorName(named(plainLabel({}, "muted"), "Error name")), m_error(figureLabel("Error")),
      m_r2(figureLabel("R²")) {
    QLabel* r2Name = plainLabel("   R² on all rows", "muted");
    r2Name->setToolTip(plainTip("The share of the target's variance that the formula explains on the rows that it was "
                                "fitted to. 1 is perfect, and 0 is no better than the mean."));
    for (QLabel* line : {m_warning, m_change}) line->hide();
    m_formula->setContextMenuPolicy(Qt::ActionsContextMenu);
    m_formula->addActions(spellings);
    setRole(this, "card");
    setLayout(vbox({m_formula, m_warning, m_change,
                    hbox({m_mark,
                          m_verdict,
                          m_why,
                          {m_aside, 1},
                          m_errorName,
                          m_error,
                          r2Name,
                          m_r2,
                          plainLabel(" "),
                          rewriteButton(spellings)})},
                   2));
    layout()->setContentsMargins(12, 2, 8, 6);

    connect(&inspection, &Inspection::cleared, this, &ModelCard::showModel);
    connect(&inspection, &Inspection::analysed, this, &ModelCard::showModel);
    connect(&inspection, &Inspection::analysed, this, &ModelCard::showVerdict);
    connect(&inspection, &Inspection::changed, this, &ModelCard::showVerdict);
    connect(&inspection, &Inspection::changed, this, &ModelCard::showRegions);
    connect(&inspection, &Inspection::selectionChanged, this, &ModelCard::showRegions);
    connect(m_formula, &FormulaView::refolded, this, &ModelCard::showRegions);
    connect(m_formula, &FormulaView::clicked, this, [&inspection](int item) { inspection.pick(item); });
    connect(m_why, &QPushButton::clicked, this, &ModelCard::reasonsAsked);
}

void ModelCard::resizeEvent(QResizeEvent* event) {
    QFrame::resizeEvent(event);
    fitFormula();
}

void ModelCard::fitFormula() {
    constexpr int comfortableEm = 20;
    constexpr double mostOfWindow = 0.2;
    const int forAFraction = 5 * fontMetrics().height();
    // During a search it only grows, or all beneath it would jump with each formula.
    const bool holds = m_inspection.session().searching() && m_inspection.latestAnalysis() != nullptr;
    const int wanted = std::max(m_formula->heightAt(comfortableEm), holds ? m_formula->minimumHeight() : 0);
    m_formula->setFixedHeight(std::max(forAFraction, std::min(wanted, qRound(mostOfWindow * window()->height()))));
}

void ModelCard::showModel() {
    const Analysis* analysis = m_inspection.latestAnalysis();
    if (analysis == nullptr) {
        m_formula->setFormula({});
        fitFormula();
        m_r2->setText("–");
        return showError("Error", "–", {});
    }
    const Model& model = analysis->shown.model;
    const Problem& problem = analysis->study.problem();
    // Rounding leaves the formula's build as it is, so its parts are those of the tree.
    ShownFormula formula =
        Outline(decompose(model.expression), bareInputNames(problem), {}).formulaOf(-1, analysis->digits);
    formula.target = bareNames(problem).back();
    m_formula->setFormula(std::move(formula));
    fitFormula();
    showRegions();

    m_r2->setText(toQt(r2Text(model.overall().r2)));
    if (model.worst) {
        const WorstError& worst = *model.worst;
        return showError("Worst error", toQt(worstErrorText(worst.overall, worst.tolerance)),
                         toQt(checkSentences(worst, problem)));
    }
    // An error on another basis than the recommended model's would pass for a change of accuracy.
    const bool apart = m_inspection.equation().errorIsOnAnotherBasis();
    const ExpectedError expected = apart ? ExpectedError() : model.expected;
    showError(capitalised(errorName(expected.basis)) +
                  (expected.basis == ErrorBasis::HeldOut && problem.timeInput() ? ", on the latest rows" : ""),
              withStandardError((apart ? model.overall() : model.leading()).rmse, expected.standardError),
              "The root mean square error of the formula as shown, in the target's unit. " +
                  (apart ? "Models has every model's error on one basis." : toQt(errorSentence(model, &problem))));
}

void ModelCard::showError(const QString& name, const QString& figure, const QString& tip) {
    m_errorName->setText(name);
    m_error->setText(figure);
    for (QLabel* label : {m_errorName, m_error}) label->setToolTip(plainTip(tip));
}

void ModelCard::showRegions() {
    std::vector<FormulaView::Region> regions;
    const bool current = m_inspection.analysis() != nullptr && m_inspection.outlinesModel();
    if (current && m_formula->isFolded()) {
        regions = foldedRegions(m_inspection, m_formula->drawn().expression);
    } else if (current) {
        const Outline& outline = m_inspection.outline();
        const int constant = m_inspection.selectedConstant();
        for (int item = 0; item < outline.size(); ++item) {
            const Part& part = *outline[item].part;
            const bool selected = constant < 0 && m_inspection.isSelected(item);
            const bool underlined = outline[item].level == 2;
            const bool coloured = outline[item].isFactor() && (selected || underlined);
            regions.push_back({part.nodes, item, coloured ? outline[item].colour : -1, selected});
        }
        if (constant >= 0) regions.push_back({.nodes = {constant}, .selected = true});
    }
    m_formula->setRegions(std::move(regions));
}

void ModelCard::showVerdict() {
    const Equation& equation = m_inspection.equation();
    const bool searching = m_inspection.session().searching();
    m_formula->setPlaceholder(searching ? "Looking for the formula…" : "");
    const Analysis* analysis = m_inspection.analysis();
    ShortVerdict verdict;
    if (searching && m_inspection.outlinesSearch())
        verdict = {Tone::Neutral, equation.hasModel() ? "Best so far" : "Searching", outlookSentence(equation.summary)};
    else if (equation.hasModel())
        verdict = shortVerdictOn(equation, analysis != nullptr ? analysis->shown.model.worst : equation.model().worst);
    // They stay until the next analysis, so that the card does not jump with every change.
    const Analysis* latest = searching ? nullptr : m_inspection.latestAnalysis();
    const QString warning =
        latest == nullptr ? QString() : toQt(latest->shown.hazard + ' ' + latest->warnings).trimmed();
    setOptionalText(m_warning, warning.isEmpty() ? warning : "⚠ " + warning);
    setOptionalText(m_change, m_inspection.session().change());
    // An exact law's pole is the law's own.
    const bool undermined = !warning.isEmpty() && equation.summary.finding != Finding::Exact;
    m_mark->setTone(undermined && verdict.tone == Tone::Good ? Tone::Doubtful : verdict.tone);
    m_verdict->setText(toQt(verdict.words));
    m_aside->setText(toQt(verdict.aside));
    m_why->setVisible(equation.hasModel() && !searching);
}

}  // namespace blockfit
