#include "ui/control/inspection.h"

#include "core/view/bare_names.h"
#include "core/view/factor_plots.h"
#include "core/view/outlook.h"
#include "ui/theme/text.h"

#include <algorithm>

namespace blockfit {

Inspection::Inspection(Session& session) : m_session(session) {
    connect(&session, &Session::changed, this, &Inspection::update);
}

void Inspection::update() {
    const Equation& equation = m_session.equation();
    if (equation.problem != m_problem || (!equation.hasModel() && m_analysis)) takeProblem();

    const Part modelTree = equation.hasModel() ? decompose(equation.model().expression) : Part();
    const Part* live = m_session.liveTree();
    const bool followsSearch = live != nullptr && !equation.draft && !live->children.empty();
    const std::vector<std::string> names = m_typedNames ? *m_typedNames : std::vector<std::string>();
    const Outline earlier = std::exchange(m_outline, Outline(followsSearch ? *live : modelTree, names, m_outline));
    m_outlinesModel = equation.hasModel() && (!followsSearch || *live == modelTree);

    for (const int item : std::exchange(m_selection, {}))
        if (const int same = m_outline.find(earlier[item].title); same >= 0 && !isSelected(same))
            m_selection.push_back(same);
    if (analysis() == nullptr) m_constant = -1;
    takeSlices();
    analyse();
    emit changed();
}

void Inspection::takeProblem() {
    if (!m_problem || !equation().problem || m_problem->inputs != equation().problem->inputs) m_curveRequest = {};
    m_problem = equation().problem;
    m_typedNames = std::make_shared<const std::vector<std::string>>(m_problem ? bareInputNames(*m_problem)
                                                                              : std::vector<std::string>());
    m_names = toQt(*m_typedNames);
    m_job.abandon();
    m_analysis = nullptr;
    m_selection.clear();
    m_outline = Outline();
    m_outlinesModel = false;
    emit cleared();
}

void Inspection::analyse() {
    if (!equation().hasModel() || !equation().split) return;
    const bool thorough = !m_session.searching();
    if (settled() && analysis() != nullptr && m_analysis->thorough == thorough &&
        m_analysis->draft.model.expected == equation().model().expected)
        return;
    Job::Task task = [this, subject = equation(), thorough](const Job::Context& context) -> Job::Reply {
        return [this, result = std::make_shared<const Analysis>(analysisOf(subject, thorough, context.stop))] {
            m_analysis = result;
            emit analysed();
        };
    };
    // A search may change its model faster than it can be analysed, so then each analysis is let finish.
    if (thorough)
        m_job.start(std::move(task), [this](const Failure& failure) { emit m_session.failed(failure.message); });
    else
        m_job.follow(std::move(task));
}

void Inspection::takeSlices() {
    m_ofSlices.clear();
    for (int item = 0; !m_outlinesModel && item < m_outline.size(); ++item) {
        const FactorReport* found = report(item);
        if (found == nullptr || !found->slice || !m_outline[item].children.empty()) continue;
        PartFigures& figures = m_ofSlices[m_outline[item].title];
        if (!found->misfits.empty())
            figures.convergence = {found->misfits.back().error, found->state == FactorState::Exact};
        figures.panel = std::make_shared<const PlotContent>(
            panelContent(*m_problem, plotSlice(*m_problem, *m_outline[item].part, *found->slice,
                                               pointsForPanels(m_outline.size()))));
    }
}

const Analysis* Inspection::analysis() const {
    const bool fresh = m_analysis && equation().hasModel() && m_analysis->study == equation().study() &&
                       m_analysis->draft.model.expression == equation().model().expression &&
                       m_analysis->draft.lockedNodes == equation().draftInHand().lockedNodes;
    return fresh ? m_analysis.get() : nullptr;
}

ShownFormula Inspection::shown(Expression expression, int digits) const {
    return {std::move(expression), m_typedNames, digits};
}

bool Inspection::outlinesSearch() const {
    return !equation().draft || equation().modelIsRecommended();
}

bool Inspection::hasOneInput() const {
    return m_problem && m_problem->inputs.size() == (m_problem->groupInput() ? 2 : 1);
}

QString Inspection::convergenceText() const {
    std::vector<FactorStanding> factors;
    for (int item = 0; item < m_outline.size(); ++item) {
        // A factor within another is counted with it.
        const bool counts = m_outlinesModel ? m_outline[item].level == 2 : m_outline[item].children.empty();
        if (const std::optional<FactorState> known = state(item); known && counts)
            factors.push_back(
                {m_outline[item].briefInputs.toStdString(), *known, figures(item).convergence.value_or(Convergence())});
    }
    std::vector<std::string> missed;
    if (m_analysis && m_outlinesModel)
        for (const int input : m_analysis->missedInputs) missed.push_back((*m_typedNames)[input]);
    return toQt(missedInputsSentence(std::move(missed)) + ' ' +
                convergenceSentence(std::move(factors), m_session.searching()))
        .trimmed();
}

const FactorReport* Inspection::report(int item) const {
    const Outline::Item& entry = m_outline[item];
    if (!outlinesSearch() || !entry.isFactor() || entry.inTerms) return nullptr;
    int before = entry.namesakes;
    for (const FactorReport& each : equation().summary.factors)
        if (each.variables == entry.part->variables && before-- == 0) return &each;
    return nullptr;
}

std::vector<Expression> Inspection::runnersUp(int item) const {
    if (item < 0 || !m_outline[item].isFactor()) return {};
    const std::vector<FactorReport>& reports = equation().summary.factors;
    const auto found = std::ranges::find(reports, m_outline[item].part->variables, &FactorReport::variables);
    std::vector<Expression> formulas = found == reports.end() ? std::vector<Expression>() : found->runnersUp;
    if (outlinesSearch() || equation().summary.front.empty()) return formulas;
    // The search's own choice is a runner-up to the user's.
    const Part recommended = decompose(equation().summary.best().expression);
    for (const Part* factor : factorsIn(recommended))
        if (factor->variables == m_outline[item].part->variables) formulas.insert(formulas.begin(), factor->expression);
    return formulas;
}

bool Inspection::isLocked(int item) const {
    const std::optional<Draft>& draft = equation().draft;
    return m_outlinesModel && draft && draft->isLocked(*m_outline[item].part);
}

PartFigures Inspection::figures(int item) const {
    const QString& title = m_outline[item].title;
    if (!m_outlinesModel) return m_ofSlices.value(title);
    return m_analysis ? m_analysis->parts.value(title) : PartFigures();
}

std::optional<FactorState> Inspection::state(int item) const {
    const Outline::Item& entry = m_outline[item];
    if (const std::optional<Convergence> convergence = figures(item).convergence)
        return convergence->state(m_session.searching());
    if (!m_session.searching() || !entry.isFactor() || entry.inTerms) return std::nullopt;
    if (m_outlinesModel) return FactorState::Searching;
    return entry.children.empty() ? std::optional(FactorState::Waiting) : std::nullopt;
}

bool Inspection::isSelected(int item) const {
    return std::ranges::find(m_selection, item) != m_selection.end();
}

void Inspection::select(std::vector<int> items) {
    if (items == m_selection) return;
    m_selection = std::move(items);
    m_constant = -1;
    emit selectionChanged();
}

void Inspection::pick(int item, bool extend) {
    std::vector<int> items = extend ? m_selection : std::vector<int>();
    if (std::erase(items, item) == 0 && item >= 0) items.push_back(item);
    select(std::move(items));
}

void Inspection::selectConstant(int node) {
    if (std::exchange(m_constant, node) != node) emit selectionChanged();
}

}  // namespace blockfit
