#include "ui/dialogs/formula_dialog.h"

#include "core/workbench/wording.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_edit.h"

#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPointer>
#include <QRegularExpression>

namespace blockfit {
namespace {

QString inputsSentence(const Problem& problem) {
    constexpr std::size_t mostListed = 30;
    QStringList symbols;
    for (const Variable& input : std::span(problem.inputs).first(std::min(mostListed, problem.inputs.size())))
        symbols << toQt(input.symbol) + (input.name == input.symbol ? "" : " for “" + toQt(input.name) + "”");
    return "Inputs: " + symbols.join(", ") + (problem.inputs.size() > mostListed ? " and more." : ".");
}

/// Reads "a = 1, k = 0.5".
ParameterStarts readStarts(const QString& text) {
    ParameterStarts starts;
    for (const QString& entry : text.split(QRegularExpression("[,;]"), Qt::SkipEmptyParts)) {
        const QStringList sides = entry.split('=');
        if (entry.trimmed().isEmpty()) continue;
        if (sides.size() != 2)
            throw InputError("Write each starting value as name = number, not “" + entry.trimmed().toStdString() +
                             "”.");
        starts[sides[0].trimmed().toStdString()] = parseBound(sides[1].toStdString());
    }
    return starts;
}

}  // namespace

FormulaDialog::FormulaDialog(QWidget* parent, Session& session, Purpose purpose)
    : QDialog(parent), m_starts(named(new QLineEdit, "Starting values")) {
    const Problem& problem = *session.work().project.problem;
    const auto read = [symbols = problem.symbols(), names = inputNames(problem)](const std::string& text) {
        return readWithParameters(text, symbols, names);
    };
    m_edit = new FormulaEdit(QString("a*exp(-k*%1) + c").arg(toQt(problem.inputs.front().symbol)), read);
    m_starts->setPlaceholderText("Starting values, if you have any: a = 1, k = 0.5");
    QLabel* help =
        paragraph(purpose == Factor ? "Whole numbers and simple exponents stay as you type them. Other "
                                      "numbers, and any new names, are fitted with the rest of the model."
                                    : "Each name that is not an input is a parameter to fit. Numbers stay as "
                                      "you type them. The result is listed under Models.");
    QDialogButtonBox* buttons = dialogButtons(this, "Fit");
    setLayout(vbox({help, paragraph(inputsSentence(problem), "muted"), {m_edit, 1}, m_starts, buttons}, 10, 16));
    m_starts->setVisible(purpose == WholeModel);
    resize(640, sizeHint().height());

    connect(buttons, &QDialogButtonBox::accepted, this, &FormulaDialog::submit);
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

void FormulaDialog::submit() {
    try {
        emit submitted(readStarts(m_starts->text()));
    } catch (const InputError& error) {
        m_edit->showFailure({"In the starting values: " + toQt(error.what())});
        m_starts->setFocus();
    }
}

}  // namespace blockfit
