#pragma once

#include "ui/control/data_source.h"
#include "ui/formula/typesetter.h"

#include <QWidget>

#include <array>

class QLabel;
class QStackedWidget;
class QTabBar;
class QTableWidget;

namespace blockfit {

class CommandForm;
class FormulaEdit;

/// A formula to treat as a black box, or a command to run, with a range for each of its variables.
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
    [[nodiscard]] bool showsCommand() const;
    void showKind();
    void showInput();
    [[nodiscard]] ShownFormula read(const std::string& text);
    void listVariables(const std::vector<std::string>& names);
    void rememberRanges();

    DataSource& m_source;
    QTabBar* m_kinds;
    QLabel* m_title;
    QLabel* m_about;
    QStackedWidget* m_editors;
    FormulaEdit* m_edit;
    CommandForm* m_command;
    QTableWidget* m_ranges;
    QLabel* m_notes;
    QLabel* m_fault;
    std::array<std::vector<std::string>, 2> m_variables;  ///< Of the expression, and of the command.
    std::vector<VariableRange> m_submitted;
    std::map<QString, std::pair<QString, QString>> m_bounds;  ///< Also of variables that have gone and may come back.
};

}  // namespace blockfit
