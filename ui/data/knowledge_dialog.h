#pragma once

#include "ui/control/data_source.h"

#include <QDialog>

class QFormLayout;
class QLabel;
class QPlainTextEdit;
class QTabWidget;

namespace blockfit {

/// All of Knowledge. It closes only once the problem has accepted it, and shows a mistake beneath its field.
class KnowledgeDialog : public QDialog {
public:
    /// The source's input has a plain project. `equation` is which of its targets or states this concerns.
    KnowledgeDialog(QWidget* parent, DataSource& source, std::size_t equation);

private:
    struct Field {
        QWidget* widget = nullptr;
        QLabel* message = nullptr;
        int tab = 0;
        std::function<void(Knowledge&)> read;  ///< May throw InputError.
    };

    void startTab(const QString& title);
    /// `around` is what stands in the form, if that is more than the widget.
    void add(const QString& label, QWidget* widget, const std::function<void(Knowledge&)>& read,
             QLayout* around = nullptr);
    void addLine(const QString& name, const QString& text, const QString& hint,
                 const std::function<void(Knowledge&, const std::string&)>& read);
    void addTrends(const Knowledge& known);
    void addLimits(const Knowledge& known);
    void addFormulas(const Knowledge& known);
    void addTolerance(const Knowledge& known);
    void addOwnLaws();
    void addParameters(const Knowledge& known);
    void startFromProject(QPlainTextEdit* guesses, std::size_t field);
    void submit();
    void showMistake(std::size_t field, const QString& message);

    DataSource& m_source;
    std::size_t m_equation;
    std::shared_ptr<const Problem> m_problem;
    std::string m_ownLaws;
    QTabWidget* m_tabs;
    QFormLayout* m_form = nullptr;  ///< Of the last tab.
    std::vector<Field> m_fields;
    Job m_job{this};
};

}  // namespace blockfit
