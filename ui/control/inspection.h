#pragma once

#include "core/inference/estimates.h"
#include "core/inference/rounding.h"
#include "core/view/curves.h"
#include "ui/control/outline.h"
#include "ui/control/session.h"
#include "ui/formula/typesetter.h"

namespace blockfit {

/// The most rows that the factors' errors are measured on.
constexpr std::size_t rowsForFactorErrors = 20000;

/// What takes a pass over the rows to know about a model.
struct Analysis {
    Study study;
    Draft draft;
    int digits = 0;
    RoundedModel shown;
    bool thorough = false;  ///< Whether it has the constants and the outliers, which are left out during a search.
    std::string outliers;   ///< As a sentence.
    std::vector<double> figures;  ///< By outline item: a block's share, or a factor's error.
    Estimates estimates;
    // As sentences:
    std::string law;
    std::string knowledge;  ///< What the law's parameters mean, and what is known to hold.
    std::string unmet;
    std::vector<std::string> dimensionless;  ///< The groups of inputs whose dimensions cancel.
    /// By outline item: indices of those that it holds, and none of the parts within it does.
    std::vector<std::vector<int>> dimensionlessIn;
};

/// What the views of a model have in common: its outline, its analysis, and what is selected.
class Inspection : public QObject {
    Q_OBJECT
public:
    explicit Inspection(Session& session);

    [[nodiscard]] Session& session() const { return m_session; }
    [[nodiscard]] const Equation& equation() const { return m_session.equation(); }
    [[nodiscard]] const Outline& outline() const { return m_outline; }
    /// False while the outline is a structure that a search has yet to assemble.
    [[nodiscard]] bool outlinesModel() const { return m_outlinesModel; }
    /// The newest there is, which may be a moment behind the model; null if there is none for this problem.
    [[nodiscard]] const Analysis* latestAnalysis() const { return m_analysis.get(); }
    /// Null unless it is of the model in hand.
    [[nodiscard]] const Analysis* analysis() const;
    /// Whether nothing more is being worked out.
    [[nodiscard]] bool settled() const { return !m_job.running(); }

    [[nodiscard]] const QStringList& names() const { return m_names; }
    [[nodiscard]] ShownFormula shown(Expression expression, int digits = 4) const;

    /// Whether the outline is what the search found, and not another model that the user has in hand.
    [[nodiscard]] bool outlinesSearch() const;
    /// What the factors' errors are measured on, in a word or two.
    [[nodiscard]] QString rowsMeasured() const;

    // Of an outline item:
    /// Of a factor, or with -1 of the whole model. Null unless outlinesSearch().
    [[nodiscard]] const FactorReport* report(int item) const;
    [[nodiscard]] std::vector<Expression> runnersUp(int item) const;
    [[nodiscard]] bool isLocked(int item) const;
    /// A block's share or a factor's error, if known.
    [[nodiscard]] std::optional<double> figure(int item) const;
    /// What the search says of a factor, unless the model in hand is not the search's own.
    [[nodiscard]] std::optional<FactorState> state(int item) const;

    /// Outline items, with the one chosen last at the back.
    [[nodiscard]] const std::vector<int>& selection() const { return m_selection; }
    [[nodiscard]] int current() const { return m_selection.empty() ? -1 : m_selection.back(); }
    [[nodiscard]] bool isSelected(int item) const;
    void select(std::vector<int> items);
    /// As a click does. -1 selects nothing.
    void pick(int item, bool extend = false);
    /// The node of a constant, or -1.
    [[nodiscard]] int selectedConstant() const { return m_constant; }
    void selectConstant(int node);

    /// How the user has set the rows with the curve, which a figure starts from.
    [[nodiscard]] const CurveRequest& curveRequest() const { return m_curveRequest; }
    void setCurveRequest(CurveRequest request) { m_curveRequest = std::move(request); }

signals:
    /// The problem is another one, and nothing of the last may stay on show. changed() follows.
    void cleared();
    void changed();
    void analysed();
    void selectionChanged();

private:
    void update();
    void takeProblem();
    void analyse();
    void takeFigures();

    Session& m_session;
    std::shared_ptr<const Problem> m_problem;
    std::shared_ptr<const std::vector<std::string>> m_typedNames;
    QStringList m_names;
    Outline m_outline;
    bool m_outlinesModel = false;
    std::shared_ptr<const Analysis> m_analysis;
    std::vector<double> m_figures;  ///< Of the outline. During a search they stand until the next analysis.
    std::vector<int> m_selection;
    int m_constant = -1;
    CurveRequest m_curveRequest;
    Job m_job;
};

}  // namespace blockfit
