#pragma once

#include "core/view/curves.h"
#include "ui/control/analysis.h"
#include "ui/control/outline.h"
#include "ui/control/session.h"
#include "ui/formula/typesetter.h"

namespace blockfit {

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
    /// Whether the rows have one input that is a number, so that a curve shows all.
    [[nodiscard]] bool hasOneInput() const;

    /// How many factors have settled, and along which inputs a pattern is left.
    [[nodiscard]] QString convergenceText() const;

    // Of an outline item:
    /// Of a factor. Null unless outlinesSearch().
    [[nodiscard]] const FactorReport* report(int item) const;
    [[nodiscard]] std::vector<Expression> runnersUp(int item) const;
    [[nodiscard]] bool isLocked(int item) const;
    /// As far as they are known. They may be a moment behind the outline, as the formula on show is.
    [[nodiscard]] PartFigures figures(int item) const;
    /// Of a factor, if it is known.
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
    void takeSlices();

    Session& m_session;
    std::shared_ptr<const Problem> m_problem;
    std::shared_ptr<const std::vector<std::string>> m_typedNames;
    QStringList m_names;
    Outline m_outline;
    bool m_outlinesModel = false;
    std::shared_ptr<const Analysis> m_analysis;
    QHash<QString, PartFigures> m_ofSlices;  ///< In place of an analysis, while the outline is a structure.
    std::vector<int> m_selection;
    int m_constant = -1;
    CurveRequest m_curveRequest;
    Job m_job;
};

}  // namespace blockfit
