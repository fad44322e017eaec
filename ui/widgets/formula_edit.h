#pragma once

#include "ui/control/job.h"
#include "ui/formula/typesetter.h"

#include <QWidget>

class QLabel;
class QLineEdit;

namespace blockfit {

class FormulaView;

/// A line for typing a formula, which is typeset beneath it as it is understood.
class FormulaEdit : public QWidget {
    Q_OBJECT
public:
    /// Throws InputError for a text that is no formula.
    using Reader = std::function<ShownFormula(const std::string& text)>;

    FormulaEdit(const QString& example, Reader reader);

    [[nodiscard]] std::string text() const;
    void setText(const QString& text);
    /// Shows the message, and selects the character that it points at.
    void showFailure(const Failure& failure);

signals:
    void submitted();
    void edited();

private:
    void preview();

    Reader m_reader;
    QLineEdit* m_line;
    FormulaView* m_view;
    QLabel* m_message;
};

/// Reads a formula in the given inputs. Any other name in it is shown as a parameter.
[[nodiscard]] ShownFormula readWithParameters(const std::string& text, const std::vector<std::string>& symbols,
                                              std::vector<std::string> names);

}  // namespace blockfit
