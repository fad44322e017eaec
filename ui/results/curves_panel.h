#pragma once

#include "core/view/curve_plots.h"
#include "ui/results/panel.h"

class QBoxLayout;
class QComboBox;
class QLabel;

namespace blockfit {

class CurveChoices;
class CurveColumn;
class PlotLegend;

/// The rows with the model's curve, its band and the residuals: a panel for each input.
class CurvesPanel : public Panel {
public:
    /// `tool` stands at the end of its own.
    CurvesPanel(Inspection& inspection, QWidget* tool);

private:
    struct Shown;

    void refresh() override;
    void takeProblem();
    void takeChoices();
    /// One in each turn of the event loop, since a dozen at once would hold it up.
    void showColumnsFrom(std::size_t first, const std::shared_ptr<const Shown>& shown);
    void showMessage(const QString& message);
    CurveColumn& column(std::size_t index);

    CurveChoices* m_choices;
    QComboBox* m_group;
    PlotLegend* m_legend;
    QLabel* m_note;
    QBoxLayout* m_row;
    std::vector<CurveColumn*> m_columns;

    /// What a plot is made from.
    struct Subject {
        Study study;
        ModelAverage average;
        CurveDetail detail = CurveDetail::Quick;

        bool operator==(const Subject&) const = default;
    };
    std::optional<std::pair<Subject, CurveRequest>> m_asked;
    std::shared_ptr<const Shown> m_shown;
    Job m_job;
};

}  // namespace blockfit
