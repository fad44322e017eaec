#include "ui/dialogs/option_editor.h"

#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QSpinBox>

#include <fmt/format.h>

namespace blockfit {
namespace {

template <typename Widget>
Widget* addOptionRow(QFormLayout* form, const Option& option) {
    return addField(form, new Widget, toQt(option.field.label), toQt(option.field.tip));
}

OptionEditor spinEditor(const Option& option, QFormLayout* form) {
    const OptionField& field = option.field;
    const double scale = field.unit == "%" ? 100 : 1;
    auto* box = addOptionRow<QDoubleSpinBox>(form, option);
    box->setDecimals(option.value.kind == ValueKind::Count ? 0 : 1);
    box->setRange(field.least, field.most);
    box->setSuffix(toQt(field.unit));
    box->setSpecialValueText(toQt(field.placeholder));
    return {&option, [=](const OptionTexts& texts) { box->setValue(scale * toQt(texts).value(0).toDouble()); },
            [=] { return OptionTexts{fmt::format("{}", box->value() / scale)}; }};
}

OptionEditor lineEditor(const Option& option, QFormLayout* form) {
    auto* line = addOptionRow<QLineEdit>(form, option);
    line->setPlaceholderText(toQt(option.field.placeholder));
    return {&option, [line](const OptionTexts& texts) { line->setText(toQt(texts).value(0)); },
            [line] {
                const QString text = line->text().trimmed();
                return text.isEmpty() ? OptionTexts() : OptionTexts{text.toStdString()};
            }};
}

OptionEditor choiceEditor(const Option& option, QFormLayout* form) {
    auto* box = addOptionRow<QComboBox>(form, option);
    for (std::size_t i = 0; i < option.value.choices.size(); ++i)
        box->addItem(toQt(option.value.titles[i]), toQt(option.value.choices[i]));
    return {&option, [box](const OptionTexts& texts) { box->setCurrentIndex(box->findData(toQt(texts).value(0))); },
            [box] { return OptionTexts{box->currentData().toString().toStdString()}; }};
}

/// The box of a flag such as no-decompose says the opposite, and is ticked without it.
OptionEditor flagEditor(const Option& option, QFormLayout* form) {
    const OptionField& field = option.field;
    const bool negated = option.name.starts_with("no-");
    QCheckBox* box = named(new QCheckBox(toQt(field.caption)), toQt(field.label), toQt(field.tip));
    form->addRow(QString(), box);
    return {&option, [=](const OptionTexts& texts) { box->setChecked(texts.empty() == negated); },
            [=] { return OptionTexts(box->isChecked() == negated ? 0 : 1); }};
}

OptionEditor subsetEditor(const Option& option, QBoxLayout* lists) {
    constexpr int columns = 4;
    auto* grid = new QGridLayout;
    std::vector<std::pair<QString, QCheckBox*>> boxes;
    for (int place = 0; const std::string_view choice : option.value.choices) {
        const QString word = toQt(choice);
        boxes.emplace_back(word, named(new QCheckBox(word), toQt(option.field.label) + " " + word));
        grid->addWidget(boxes.back().second, place / columns, place % columns);
        ++place;
    }
    lists->addWidget(plainLabel(toQt(option.field.caption), "title"));
    lists->addLayout(grid);
    const auto show = [boxes](const OptionTexts& texts) {
        const QStringList chosen = toQt(texts).value(0).split(',');
        for (const auto& [word, box] : boxes) box->setChecked(chosen.contains(word));
    };
    return {&option, show, [boxes] {
                QStringList chosen;
                for (const auto& [word, box] : boxes)
                    if (box->isChecked()) chosen << word;
                return OptionTexts{chosen.join(',').toStdString()};
            }};
}

/// One value a line.
OptionEditor linesEditor(const Option& option, QBoxLayout* lists) {
    const OptionField& field = option.field;
    QPlainTextEdit* lines = named(new QPlainTextEdit, toQt(field.label));
    lines->setPlaceholderText(toQt(field.placeholder));
    lines->setTabChangesFocus(true);
    lines->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    lines->setMinimumHeight(4 * lines->fontMetrics().height());
    lists->addWidget(plainLabel(toQt(field.caption), "title"));
    lists->addWidget(paragraph(toQt(field.tip), "muted"));
    lists->addWidget(lines, 1);
    return {&option, [lines](const OptionTexts& texts) { lines->setPlainText(toQt(texts).join('\n')); },
            [lines] {
                OptionTexts texts;
                for (const QString& line : lines->toPlainText().split('\n'))
                    texts.push_back(line.trimmed().toStdString());
                return texts;
            }};
}

}  // namespace

void OptionEditor::applyTo(CallSettings& asked) const {
    const bool hasLines = option->value.occurs != Occurs::Once;
    for (int line = 0; const std::string& text : texts()) {
        ++line;
        if (hasLines && text.empty()) continue;
        try {
            option->apply(asked, text);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}{}: {}", option->field.label,
                                         hasLines ? fmt::format(", line {}", line) : "", error.what()));
        }
    }
}

OptionEditor addOptionEditor(const Option& option, QFormLayout* form, QBoxLayout* lists) {
    if (option.value.occurs != Occurs::Once) return linesEditor(option, lists);
    switch (option.value.kind) {
    case ValueKind::Subset: return subsetEditor(option, lists);
    case ValueKind::Flag: return flagEditor(option, form);
    case ValueKind::Choice: return choiceEditor(option, form);
    default: return option.field.most > 0 ? spinEditor(option, form) : lineEditor(option, form);
    }
}

}  // namespace blockfit
