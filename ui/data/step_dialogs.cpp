#include "ui/data/step_dialogs.h"

#include "core/base/phrases.h"
#include "core/formula/symbols.h"
#include "core/units/unit.h"
#include "ui/data/column_parts.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPointer>

namespace blockfit {
namespace {

class StepDialog : public QDialog {
public:
    StepDialog(QWidget* parent, DataSource& source, const QString& title, const QString& verb, const QString& help)
        : QDialog(parent), m_source(source), m_form(new QFormLayout), m_message(paragraph({}, "error")),
          m_buttons(dialogButtons(this, verb)) {
        setWindowTitle(title);
        m_message->setObjectName("Step message");
        m_message->hide();
        setLayout(vbox({m_form, m_message, paragraph(help, "muted"), spring, m_buttons}, 10, 16));
        setMinimumWidth(500);
    }

    [[nodiscard]] QFormLayout* form() const { return m_form; }

    QLineEdit* addLine(const QString& name, const QString& example) {
        QLineEdit* line = addField(m_form, new QLineEdit, name);
        line->setPlaceholderText(example);
        return line;
    }

    /// `make` reads the fields. A mistake's position is one in `pointedInto`.
    void onAccept(const QString& name, const std::function<DataSource::Change()>& make,
                  QLineEdit* pointedInto = nullptr) {
        connect(m_buttons, &QDialogButtonBox::accepted, this, [=, this] {
            if (m_source.loading()) return;
            m_source.edit(name, make(), [self = QPointer(this), pointedInto](const std::optional<Failure>& failure) {
                if (self) failure ? self->showFailure(*failure, pointedInto) : self->accept();
            });
        });
    }

private:
    void showFailure(const Failure& failure, QLineEdit* line) {
        setOptionalText(m_message, failure.message);
        resize(width(), std::max(height(), heightForWidth(width())));
        if (!failure.position || line == nullptr) return;
        const QString before = QString::fromStdU32String(line->text().toStdU32String().substr(0, *failure.position));
        line->setFocus();
        line->setSelection(static_cast<int>(before.size()), 1);
    }

    DataSource& m_source;
    QFormLayout* m_form;
    QLabel* m_message;
    QDialogButtonBox* m_buttons;
};

QString columnsSentence(const Table& table) {
    constexpr std::size_t mostListed = 16;
    return toQt("The columns are " + shortListText(makeSymbols(table.names()), mostListed) + ".");
}

DataSource::Change stepTaker(RecipeStep step) {
    return [step = std::move(step)](Input input) { return withFurtherStep(std::move(input), step); };
}

}  // namespace

void askToDerive(QWidget* parent, DataSource& source) {
    auto* dialog = new StepDialog(parent, source, "Add a Derived Column", "Add",
                                  columnsSentence(*source.input().table) +
                                      "\nlag(x) is x in the row above, lag(x, 3) is three rows up, and cumsum(x) is "
                                      "the running sum. The file itself is never changed.");
    QLineEdit* formula = dialog->addLine("Formula", "such as log(y), or f*c/v");
    QLineEdit* name = dialog->addLine("Name", "the formula itself, if left empty");
    const auto make = [=] {
        const QLineEdit* title = name->text().trimmed().isEmpty() ? formula : name;
        return stepTaker({StepKind::Derive, title->text().toStdString(), formula->text().toStdString()});
    };
    dialog->onAccept("derive a column", make, formula);
    present(dialog);
}

void askToFilter(QWidget* parent, DataSource& source) {
    auto* dialog = new StepDialog(parent, source, "Filter the Rows", "Filter",
                                  columnsSentence(*source.input().table) +
                                      "\nJoin comparisons with and, or and not. Text and dates can be compared too: "
                                      "state == \"treated\", date >= 2024-03-01.");
    QLineEdit* condition = dialog->addLine("Keep rows where", "such as 0 < x < 10");
    dialog->onAccept(
        "filter the rows",
        [=] {
            return stepTaker({StepKind::Filter, {}, condition->text().toStdString()});
        },
        condition);
    present(dialog);
}

void askAboutColumn(QWidget* parent, DataSource& source, int index) {
    const Column& column = source.input().table->columns[index];
    auto* dialog = new StepDialog(parent, source, "Edit the Column", "OK",
                                  column.kind == ColumnKind::Date
                                      ? "Dates are counted from the earliest, in this unit: s, min, h, d or yr."
                                      : "The unit says what the numbers are in. It does not convert them.");
    QLineEdit* name = dialog->addLine("Name", {});
    QLineEdit* unit = dialog->addLine("Unit", "such as mg/L or m/s^2");
    QLabel* flag =
        named(paragraph("⚠ This is not understood as a unit, so the search will ignore it.", "error"), "Unit flag");
    dialog->form()->addRow({}, flag);
    dialog->form()->setRowVisible(flag, false);
    QObject::connect(unit, &QLineEdit::textChanged, dialog, [=](const QString& text) {
        dialog->form()->setRowVisible(flag, !text.trimmed().isEmpty() && !dimensionOf(text.trimmed().toStdString()));
    });
    name->setText(toQt(column.name));
    unit->setText(toQt(unitOf(column)));
    QComboBox* part = addField(dialog->form(), new QComboBox, "Role");
    const QStringList parts = {"input", "target", "group", "error bars", "weights", "left out"};  // as in ColumnPart
    for (int i = 0; i < parts.size(); ++i)
        if (canPlay(column, static_cast<ColumnPart>(i))) part->addItem(parts[i], i);
    part->setCurrentIndex(part->findData(static_cast<int>(partIn(source.input().selection, index))));
    // The parts of a log or of several targets are chosen beside the table.
    dialog->form()->setRowVisible(part, source.input().plan.goal == Goal::Formula);
    dialog->onAccept("change a column", [=] {
        return [index, newName = name->text().trimmed().toStdString(), newUnit = unit->text().trimmed().toStdString(),
                newPart = static_cast<ColumnPart>(part->currentData().toInt())](Input input) {
            const std::shared_ptr<const Table> before = input.table;
            const Column& old = before->columns[index];
            if (newUnit != unitOf(old)) input = withFurtherStep(std::move(input), {StepKind::Unit, old.name, newUnit});
            if (newName != old.name) input = withFurtherStep(std::move(input), {StepKind::Rename, old.name, newName});
            if (input.plan.goal != Goal::Formula || newPart == partIn(input.selection, index)) return input;
            input.selection = withPart(*input.table, input.selection, index, newPart);
            return withProblemMade(std::move(input));
        };
    });
    present(dialog);
}

}  // namespace blockfit
