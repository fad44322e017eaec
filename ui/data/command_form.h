#pragma once

#include "core/runs/run_settings.h"

#include <QWidget>

class QCheckBox;
class QDoubleSpinBox;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace blockfit {

/// A command, the limits on its runs, and the user's consent to one that came with a project.
class CommandForm : public QWidget {
    Q_OBJECT
public:
    CommandForm();

    [[nodiscard]] Command command() const;
    [[nodiscard]] bool mayRun() const;
    /// Unless `mayRun`, it shows the whole line and asks for consent.
    void setCommand(const Command& command, bool mayRun);
    void showFailure(const QString& message);

signals:
    void variablesChanged(const std::vector<std::string>& names);
    void submitted();

private:
    void preview();

    QLineEdit* m_line;
    QLabel* m_message;
    QSpinBox* m_calls;
    QDoubleSpinBox* m_seconds;
    QCheckBox* m_afresh;
    QLabel* m_question;
    QCheckBox* m_consent;
};

}  // namespace blockfit
