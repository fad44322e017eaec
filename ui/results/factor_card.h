#pragma once

#include "core/score/summary.h"
#include "core/view/plot/plot_content.h"
#include "ui/formula/type_box.h"

namespace blockfit {

class Inspection;

/// Short enough for a panel: "36%", "4.2%", "0.03%".
[[nodiscard]] QString percentText(double share);
[[nodiscard]] QColor inkOf(FactorState state);
/// "searching", and for one that is open its misfit: "searching, 12%".
[[nodiscard]] QString stateText(const Inspection& inspection, int item);

/// One factor's live panel: its inputs, its formula, its partial residuals with its curve, and its convergence.
class FactorCard {
public:
    FactorCard(const Inspection& inspection, int item, const QRectF& box, const QFont& font);

    [[nodiscard]] int item() const { return m_item; }
    [[nodiscard]] const QRectF& box() const { return m_box; }
    [[nodiscard]] const QString& tip() const { return m_tip; }
    [[nodiscard]] const std::vector<Point2>& convergence() const { return m_convergence; }

    void paint(QPainter& painter, bool selected) const;

private:
    void paintPlot(QPainter& painter, const QRectF& area) const;
    void paintConvergence(QPainter& painter, const QRectF& area) const;

    int m_item;
    QRectF m_box;
    int m_colour;
    bool m_locked;
    std::optional<FactorState> m_state;
    QString m_stateText;
    QString m_tip;
    TypeBox m_inputs;
    TypeBox m_formula;  ///< Empty if there is no room for it.
    std::shared_ptr<const PlotContent> m_plot;
    std::vector<Point2> m_convergence;
};

}  // namespace blockfit
