#include "ui/data/command_form.h"

#include "core/base/input_error.h"
#include "core/runs/command.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QCheckBox>
#include <QDir>
#include <QLineEdit>
#include <QSpinBox>

#include <algorithm>

namespace blockfit {

CommandForm::CommandForm()
    : m_line(named(new QLineEdit, "Command text")), m_message(named(paragraph({}, "muted"), "Command message")),
      m_calls(new QSpinBox), m_seconds(new QDoubleSpinBox),
      m_afresh(named(new QCheckBox("Start afresh"), "Start afresh",
                     "Otherwise a search goes on from earlier runs of this command, if the program is unchanged.")),
      m_question(named(paragraph(), "Command question")),
      m_consent(named(new QCheckBox("Run this command on my computer"), "Run this command")) {
    constexpr double aYear = 365 * 24 * 3600;
    m_line->setPlaceholderText("/path/to/solver --speed {v} --length {L}");
    m_line->setFont(scaledFont(1.2));
    m_calls->setRange(RunSettings::fewestCalls, RunSettings::mostCalls);
    m_calls->setValue(RunSettings::usualCalls);
    m_seconds->setRange(0, aYear);
    m_seconds->setDecimals(1);
    m_seconds->setSuffix(" s");
    m_seconds->setSpecialValueText("Automatic");
    auto* limits = new QFormLayout;
    addField(limits, m_calls, "Most runs", "The search ends sooner once fresh runs confirm its formula.");
    addField(limits, m_seconds, "Time limit of a run",
             "A run that takes longer is ended, and leaves a gap. The search's own time limit does not count runs.");
    limits->addRow("", m_afresh);
    m_question->hide();
    m_consent->hide();
    setLayout(vbox({m_line, m_message, m_question, m_consent, hbox({limits, spring}), spring}, 6));
    setFocusProxy(m_line);
    connect(m_line, &QLineEdit::textChanged, this, &CommandForm::preview);
    connect(m_line, &QLineEdit::returnPressed, this, &CommandForm::submitted);
}

Command CommandForm::command() const {
    return {m_line->text().trimmed().toStdString(),
            {.maxCalls = m_calls->value(),
             .seconds = m_seconds->value() > 0 ? std::optional(m_seconds->value()) : std::nullopt,
             .resume = m_afresh->isChecked() ? "none" : ""}};
}

bool CommandForm::mayRun() const {
    return m_consent->isHidden() || m_consent->isChecked();
}

void CommandForm::setCommand(const Command& command, bool mayRun) {
    if (m_line->text().trimmed() != toQt(command.line)) m_line->setText(toQt(command.line));
    m_calls->setValue(static_cast<int>(std::min<std::size_t>(command.settings.budget(), RunSettings::mostCalls)));
    m_seconds->setValue(command.settings.seconds ? std::max(*command.settings.seconds, 0.1) : 0);
    m_afresh->setChecked(command.settings.resume == "none");
    m_consent->setChecked(mayRun);
    if (mayRun) return;
    m_consent->show();
    preview();
}

void CommandForm::showFailure(const QString& message) {
    setRole(m_message, "error");
    m_message->setText(message);
}

void CommandForm::preview() {
    if (m_line->text().isEmpty()) m_consent->hide();
    // The line may be longer than its field, and no part of it is to go unseen.
    setOptionalText(m_question, m_consent->isHidden()
                                    ? QString()
                                    : "This command came with the project. It would run with all your rights, in " +
                                          QDir::currentPath() + ":\n" + m_line->text().simplified());
    setRole(m_message, "muted");  // a command that is half typed is no mistake yet
    m_message->clear();
    try {
        emit variablesChanged(commandVariables(command().line));
    } catch (const InputError& error) {
        m_message->setText(toQt(error.what()));
    }
}

}  // namespace blockfit
