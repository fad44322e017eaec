#pragma once

#include "core/view/plot/drawing.h"
#include "core/view/plot/plot_content.h"

#include <QWidget>

namespace blockfit {

/// The legend of stacked plots, which have none of their own. It is as tall as its entries need.
class PlotLegend : public QWidget {
public:
    void setContent(PlotContent content);

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    [[nodiscard]] Drawing drawing() const;
    void fitHeight();

    PlotContent m_content;
};

}  // namespace blockfit
