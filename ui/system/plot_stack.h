#pragma once

#include "core/view/plot/plot_content.h"

#include <QScrollArea>

class QBoxLayout;

namespace blockfit {

class Plot;

/// A plot for each of some variables, one above the other. It scrolls if they are many.
class PlotStack : public QScrollArea {
public:
    explicit PlotStack(QString title);

    /// Each is headed with the title and that of its upright axis.
    void setContents(std::vector<PlotContent> contents);
    void showMessage(const QString& message) { setContents({{.message = message.toStdString()}}); }

private:
    QString m_title;
    QBoxLayout* m_column;
    std::vector<Plot*> m_plots;
};

}  // namespace blockfit
