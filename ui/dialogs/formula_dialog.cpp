#include "ui/dialogs/formula_dialog.h"

#include "core/view/wording.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_edit.h"

#include <QDialogButtonBox>
#include <QPointer>

namespace blockfit {
namespace {

QString inputsSentence(const Problem& problem) {
    constexpr std::size_t mostListed = 30;
    QStringList symbols;
    for (const Variable& input : std::span(problem.inputs).first(std::min(mostListed, problem.inputs.size())))
        if (input.groups.empty())
            symbols << toQt(input.symbol) + (input.name == input.symbol ? "" : " for “" + toQt(input.name) + "”");
    return "Inputs: " + symbols.join(", ") + (problem.inputs.size() > mostListed ? " and more." : ".");
}

}  // namespace

FormulaDialog::FormulaDialog(QWidget* parent, Session& session, const Problem& problem, const QString& help)
    : QDialog(parent) {
    const auto read = [symbols = problem.symbols(), names = inputNames(problem)](const std::string& text) {
        return readWithParameters(text, symbols, names);
    };
    m_edit = new FormulaEdit(QString("such as a*exp(-k*%1) + c").arg(toQt(problem.inputs.front().symbol)), read);
    QDialogButtonBox* buttons = dialogButtons(this, "Fit");
    m_column = vbox({paragraph(help), paragraph(inputsSentence(problem), "muted"), {m_edit, 1}}, 10);
    m_body = hbox({{m_column, 1}}, 18);
    setLayout(vbox({{m_body, 1}, buttons}, 10, 16));
    resize(640, sizeHint().height());

    connect(buttons, &QDialogButtonBox::accepted, this, &FormulaDialog::submitted);
    connect(this, &QDialog::rejected, &session, &Session::abandonAction);
    connect(&session, &Session::activityChanged, buttons,
            [&session, fit = buttons->findChild<QPushButton*>("Fit")] { fit->setDisabled(session.busy()); });
}

std::string FormulaDialog::text() const {
    return m_edit->text();
}

void FormulaDialog::setText(const QString& text) {
    m_edit->setText(text);
}

Session::Ending FormulaDialog::ending() {
    return [dialog = QPointer(this)](const std::optional<Failure>& failure) {
        if (dialog.isNull()) return;
        if (failure)
            dialog->m_edit->showFailure(*failure);
        else
            dialog->accept();
    };
}

void FormulaDialog::extend(QLayout* beneath, QWidget* beside) {
    m_column->addLayout(beneath, 3);
    m_body->addWidget(beside, 1);
}

}  // namespace blockfit
