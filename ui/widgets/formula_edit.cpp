#include "ui/widgets/formula_edit.h"

#include "core/formula/parse.h"
#include "ui/formula/formula_view.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QLineEdit>

namespace blockfit {

FormulaEdit::FormulaEdit(const QString& example, Reader reader)
    : m_reader(std::move(reader)), m_line(named(new QLineEdit, "Formula text")), m_view(new FormulaView(22)),
      m_message(paragraph({}, "muted")) {
    m_line->setPlaceholderText(example);
    m_line->setFont(scaledFont(1.2));
    m_line->setMaxLength(std::numeric_limits<int>::max());
    m_view->setFocusPolicy(Qt::NoFocus);
    m_view->setMinimumHeight(m_view->sizeHint().height());
    m_message->setObjectName("Formula message");
    setLayout(vbox({m_line, m_message, {m_view, 1}}, 6));
    setFocusProxy(m_line);
    connect(m_line, &QLineEdit::textChanged, this, &FormulaEdit::preview);
    connect(m_line, &QLineEdit::textChanged, this, &FormulaEdit::edited);
    connect(m_line, &QLineEdit::returnPressed, this, &FormulaEdit::submitted);
}

std::string FormulaEdit::text() const {
    return m_line->text().toStdString();
}

void FormulaEdit::setText(const QString& text) {
    m_line->setText(text);
}

void FormulaEdit::preview() {
    setRole(m_message, "muted");  // a formula that is half typed is no mistake yet
    m_message->clear();
    try {
        m_view->setFormula(m_line->text().trimmed().isEmpty() ? ShownFormula() : m_reader(text()));
    } catch (const InputError& error) {
        m_view->setFormula({});
        m_message->setText(toQt(error.what()));
    }
}

void FormulaEdit::showFailure(const Failure& failure) {
    setRole(m_message, "error");
    m_message->setText(failure.message);
    if (!failure.position) return;
    const QString before = QString::fromStdU32String(m_line->text().toStdU32String().substr(0, *failure.position));
    m_line->setFocus();
    m_line->setSelection(static_cast<int>(before.size()), 1);
}

ShownFormula readWithParameters(const std::string& text, const std::vector<std::string>& symbols,
                                std::vector<std::string> names) {
    const ParsedFormula form = parseFormula(text, {.symbols = symbols, .names = names});
    names.insert(names.end(), form.parameters.begin(), form.parameters.end());
    return {form.expression, std::make_shared<const std::vector<std::string>>(std::move(names)), 0, form.leftSide};
}

}  // namespace blockfit
