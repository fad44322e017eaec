#include "ui/control/inspection.h"

#include "core/export/knowledge_outline.h"
#include "core/notation/print.h"
#include "core/search/factor_error.h"
#include "core/units/constant_units.h"
#include "core/view/bare_names.h"
#include "core/view/fit_wording.h"
#include "core/view/wording.h"
#include "ui/theme/text.h"

#include <algorithm>

namespace blockfit {
namespace {

/// In the outline's order.
void collectFigures(Analysis& analysis, const Part& part, const FactorErrors& errors, const std::stop_token& stop) {
    const std::vector<double> shares =
        part.kind == PartKind::Sum ? blockShares(analysis.study, part) : std::vector<double>();
    for (std::size_t i = 0; i < part.children.size() && !stop.stop_requested(); ++i) {
        const Part& child = part.children[i];
        if (child.kind == PartKind::Block) analysis.figures.push_back(shares[i]);
        if (child.kind == PartKind::Factor) analysis.figures.push_back(errors.of(child));
        collectFigures(analysis, child, errors, stop);
    }
}

/// In the outline's order. Returns the groups that the part holds.
std::vector<Expression> collectDimensionless(Analysis& analysis, const Part& part, std::span<const std::string> units) {
    const std::size_t item = analysis.dimensionlessIn.size();
    if (part.kind != PartKind::Sum) analysis.dimensionlessIn.emplace_back();
    std::vector<Expression> within;
    for (const Part& child : part.children)
        std::ranges::move(collectDimensionless(analysis, child, units), std::back_inserter(within));
    if (part.kind == PartKind::Sum || part.expression.empty()) return within;
    for (Expression& group : dimensionlessGroupsIn(part.expression, units)) {
        if (std::ranges::count(within, group) > 0) continue;
        const std::string text = toText(group, analysis.study.problem().symbols(), {Dialect::Readable});
        std::vector<std::string>& all = analysis.dimensionless;
        if (std::ranges::count(all, text) == 0) all.push_back(text);
        analysis.dimensionlessIn[item].push_back(static_cast<int>(std::ranges::find(all, text) - all.begin()));
        within.push_back(std::move(group));
    }
    return within;
}

void addKnowledge(Analysis& analysis) {
    const Problem& problem = analysis.study.problem();
    const Expression& formula = analysis.draft.model.expression;
    analysis.law = lawSentence(problem, formula, analysis.estimates.numbers);
    analysis.unmet = unmetSentence(problem, formula);
    analysis.knowledge = meaningSentence(analysis.estimates.numbers);
    const auto append = [](std::string& text, const std::string& sentence) {
        text += (text.empty() ? "" : " ") + sentence;
    };
    const Model& model = analysis.draft.model;
    for (const std::string& sentence : knowledgeSentences(problem, formula))
        if (sentence != analysis.unmet) append(analysis.knowledge, sentence);
    for (const std::string& sentence :
         likelihoodSentences(problem, model, analysis.estimates, model.source == Source::TypedFormula))
        append(analysis.knowledge, sentence);
    for (const std::string& sentence : estimateWarnings(model, analysis.estimates)) append(analysis.unmet, sentence);
    if (!dimensionlessGroupsIn(formula, problem.units()).empty())
        collectDimensionless(analysis, decompose(formula), problem.units());
}

Analysis completed(Analysis analysis, const std::stop_token& stop) {
    const Study& study = analysis.study;
    const Model& model = analysis.draft.model;
    analysis.digits = faithfulDigits(model, study.problem().samples);
    analysis.shown = roundModel(model, analysis.digits, study.problem().samples, study.split());
    const Samples rows = study.rows(study.split().firstRows(rowsForFactorErrors), model.expression.variables());
    collectFigures(analysis, decompose(model.expression), FactorErrors(model.expression, rows, rows.weights), stop);
    if (!analysis.thorough) return analysis;
    analysis.outliers = outlierSentence(model, study.problem());
    analysis.estimates = estimatesOf(study, analysis.draft);
    addKnowledge(analysis);
    return analysis;
}

}  // namespace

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
        if (const int same = m_outline.counterpart(earlier, item); same >= 0 && !isSelected(same))
            m_selection.push_back(same);
    if (analysis() == nullptr) m_constant = -1;
    if (!followsSearch || !m_outlinesModel || !m_outline.sameShape(earlier)) m_figures.clear();
    takeFigures();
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
    const Analysis wanted{
        .study = equation().study(), .draft = equation().draftInHand(), .thorough = !m_session.searching()};
    if (settled() && analysis() != nullptr && m_analysis->thorough == wanted.thorough &&
        m_analysis->draft.model.expected == wanted.draft.model.expected)
        return;
    Job::Task task = [this, wanted](const Job::Context& context) -> Job::Reply {
        return [this, result = std::make_shared<const Analysis>(completed(wanted, context.stop))] {
            m_analysis = result;
            takeFigures();
            emit analysed();
        };
    };
    // A search may change its model faster than it can be analysed, so then each analysis is let finish.
    if (wanted.thorough)
        m_job.start(std::move(task), [this](const Failure& failure) { emit m_session.failed(failure.message); });
    else
        m_job.follow(std::move(task));
}

void Inspection::takeFigures() {
    if (m_outlinesModel && analysis() != nullptr) m_figures = m_analysis->figures;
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

QString Inspection::rowsMeasured() const {
    if (!m_outlinesModel) return "its slice";
    return m_problem->samples.rows() > rowsForFactorErrors ? "a sample" : "all rows";
}

const FactorReport* Inspection::report(int item) const {
    if (!outlinesSearch() || (item >= 0 && !m_outline[item].isFactor())) return nullptr;
    const std::vector<int> variables = item < 0 ? std::vector<int>() : m_outline[item].part->variables;
    int before = item < 0 ? 0 : m_outline[item].namesakes;
    for (const FactorReport& each : equation().summary.factors)
        if (each.variables == variables && before-- == 0) return &each;
    return nullptr;
}

std::vector<Expression> Inspection::runnersUp(int item) const {
    if (item < 0 || !m_outline[item].isFactor()) return {};
    const std::vector<FactorReport>& reports = equation().summary.factors;
    const auto found = std::ranges::find(reports, m_outline[item].part->variables, &FactorReport::variables);
    return found == reports.end() ? std::vector<Expression>() : found->runnersUp;
}

bool Inspection::isLocked(int item) const {
    const std::optional<Draft>& draft = equation().draft;
    return m_outlinesModel && draft && draft->isLocked(*m_outline[item].part);
}

std::optional<double> Inspection::figure(int item) const {
    if (item < std::ssize(m_figures)) return m_figures[item];
    const FactorReport* found = m_session.searching() ? report(item) : nullptr;
    if (found == nullptr || found->trace.empty()) return std::nullopt;
    return found->trace.back().error;
}

std::optional<FactorState> Inspection::state(int item) const {
    const FactorReport* found = report(item);
    if (found == nullptr) return std::nullopt;
    const bool unfinished = found->state == FactorState::Waiting || found->state == FactorState::Searching;
    if (unfinished && !m_session.searching()) return std::nullopt;
    return found->state;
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
