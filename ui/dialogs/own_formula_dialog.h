#pragma once

#include "ui/dialogs/formula_dialog.h"

#include <map>

class QComboBox;
class QLineEdit;

namespace blockfit {

class RangeEdit;

/// Asks for a whole model, typed or from the gallery of laws, with all that is known of its parameters and errors.
class OwnFormulaDialog : public FormulaDialog {
    Q_OBJECT
public:
    /// `known` is what the work in hand knows of the problem. It starts with `text`.
    OwnFormulaDialog(QWidget* parent, Session& session, std::shared_ptr<const Problem> problem, Knowledge known,
                     const QString& text);

signals:
    void fitAsked(const blockfit::FitRequest& request);

private:
    /// What is typed for a parameter stays, though its name leaves the formula for a while.
    struct ParameterRow {
        QWidget* whole = nullptr;
        QLineEdit* start = nullptr;
        RangeEdit* range = nullptr;
        QComboBox* sharing = nullptr;
    };

    ParameterRow& rowOf(const std::string& name);
    void showParameters();
    void submit();

    std::shared_ptr<const Problem> m_problem;
    Knowledge m_known;
    QComboBox* m_errors;
    QBoxLayout* m_rowLayout;
    std::map<std::string, ParameterRow> m_rows;
    std::vector<std::string> m_parameters;
};

}  // namespace blockfit
