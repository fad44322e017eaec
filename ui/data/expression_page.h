#pragma once

#include "ui/control/data_source.h"
#include "ui/formula/typesetter.h"

#include <QWidget>

class QLabel;
class QTableWidget;

namespace blockfit {

class FormulaEdit;

/// A formula to treat as a black box, with a range for each of its variables.
class ExpressionPage : public QWidget {
    Q_OBJECT
public:
    explicit ExpressionPage(DataSource& source);

    /// Hands what is typed to the source. False if a range is bad, which the page then says.
    bool submit();

signals:
    void discoverAsked();
    /// The page has a mistake to show.
    void faulted();

private:
    void showInput();
    [[nodiscard]] ShownFormula read(const std::string& text);
    void listVariables(const std::vector<std::string>& names);
    void rememberRanges();

    DataSource& m_source;
    FormulaEdit* m_edit;
    QTableWidget* m_ranges;
    QLabel* m_notes;
    QLabel* m_fault;
    std::vector<VariableRange> m_submitted;
    std::map<QString, std::pair<QString, QString>> m_bounds;  ///< Also of variables that have gone and may come back.
};

}  // namespace blockfit
