#include "ui/dialogs/own_formula_dialog.h"

#include "core/base/code_points.h"
#include "core/notation/print.h"
#include "core/problem/typed_expression.h"
#include "ui/dialogs/law_gallery.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_edit.h"
#include "ui/widgets/range_edit.h"

#include <QComboBox>
#include <QLineEdit>
#include <QScrollArea>

#include <algorithm>
#include <utility>

namespace blockfit {
namespace {

enum SharingEntry { OpenSharing, AllShare, EachItsOwn, FromAPopulation };

}  // namespace

OwnFormulaDialog::OwnFormulaDialog(QWidget* parent, Session& session, std::shared_ptr<const Problem> problem,
                                   Knowledge known, const QString& text)
    : FormulaDialog(parent, session, *problem,
                    QString("Type a formula, or pick a law. Each name that is not an input is a parameter to fit. The "
                            "left side may be a function of the target, as in log(%1) = …")
                        .arg(toQt(problem->target.symbol))),
      m_problem(std::move(problem)), m_known(std::move(known)),
      m_errors(named(new QComboBox, "Kind of errors", "How the measurements scatter about the truth.")),
      m_rowLayout(vbox({}, 4)) {
    setWindowTitle("Fit Your Own Formula");
    for (const std::string_view title : errorKindTitles()) m_errors->addItem(toQt(title).section(':', 0, 0));
    m_errors->setCurrentIndex(static_cast<int>(m_known.errors));
    auto* gallery = new LawGallery(m_problem);
    extend(vbox({plainLabel("Starting values and bounds (optional)", "muted"),
                 {scrolling(vbox({m_rowLayout, spring}, 0)), 1},
                 hbox({plainLabel("Error model"), m_errors, spring})}),
           gallery);
    resize(1010, 580);

    connect(&edit(), &FormulaEdit::edited, this, &OwnFormulaDialog::showParameters);
    connect(this, &FormulaDialog::submitted, this, &OwnFormulaDialog::submit);
    connect(gallery, &LawGallery::chosen, this, [this](const StartedFormula& law) {
        constexpr int digitsOfAStart = 6;
        setText(toQt(law.formula));
        for (const std::string& name : m_parameters) {
            const auto start = law.starts.find(name);
            rowOf(name).start->setText(start == law.starts.end() ? QString()
                                                                 : toQt(numberText(start->second, digitsOfAStart)));
        }
    });
    setText(text);
}

OwnFormulaDialog::ParameterRow& OwnFormulaDialog::rowOf(const std::string& name) {
    const auto [entry, isNew] = m_rows.try_emplace(name);
    ParameterRow& row = entry->second;
    if (!isNew) return row;
    const QString suffix = " of " + toQt(name);
    row = {new QWidget(this), named(new QLineEdit, "Start" + suffix), new RangeEdit(suffix),
           named(new QComboBox, "Sharing" + suffix,
                 "If all are automatic, the rows decide. If some are shared, the rest are by group, and the reverse. A "
                 "random one is drawn by each group from a population, and the rest are then shared.")};
    row.start->setPlaceholderText("Start");
    row.sharing->addItems({"Automatic", "Shared", "By group", "Random"});
    row.sharing->setCurrentIndex(std::ranges::count(m_known.shared, name) > 0    ? AllShare
                                 : std::ranges::count(m_known.byGroup, name) > 0 ? EachItsOwn
                                 : std::ranges::count(m_known.random, name) > 0  ? FromAPopulation
                                                                                 : OpenSharing);
    for (const ParameterRange& bound : m_known.parameters)
        if (bound.name == name) row.range->setRange(bound.range);
    auto* label = new ElidedLabel;
    label->setText(toQt(name));
    label->setFixedWidth(fontMetrics().horizontalAdvance("gamma_0") + 4);
    row.whole->setLayout(hbox({label, {row.start, 3}, {row.range, 5}, row.sharing}));
    row.sharing->setVisible(m_problem->groupInput().has_value());
    return row;
}

void OwnFormulaDialog::showParameters() {
    constexpr std::size_t mostListed = 40;
    try {
        m_parameters = parseFormulaOver(text(), m_problem->inputs).parameters;
    } catch (const InputError&) {
        if (!text().empty()) return;  // it is half typed
        m_parameters.clear();
    }
    m_parameters.resize(std::min(m_parameters.size(), mostListed));
    for (const auto& [name, row] : m_rows) {
        m_rowLayout->removeWidget(row.whole);
        row.whole->hide();
    }
    QWidget* stop = edit().focusProxy();
    for (const std::string& name : m_parameters) {
        QWidget* row = rowOf(name).whole;
        m_rowLayout->addWidget(row);
        row->show();
        // Tab goes from the formula through its parameters, though their fields were made last.
        for (QWidget* field : row->findChildren<QWidget*>())
            if (field->inherits("QLineEdit") || field->inherits("QComboBox"))
                setTabOrder(std::exchange(stop, field), field);
    }
}

void OwnFormulaDialog::submit() {
    FitRequest request{.text = text(), .errors = static_cast<ErrorKind>(m_errors->currentIndex())};
    for (const std::string& name : m_parameters) {
        const ParameterRow& row = rowOf(name);
        try {
            if (!row.start->text().trimmed().isEmpty())
                request.starts[name] = parseBound(row.start->text().toStdString());
            if (const ValueRange range = row.range->range(); range != ValueRange())
                request.ranges.push_back({name, range});
        } catch (const InputError& error) {
            edit().showFailure({toQt("For " + inQuotes(name) + ": " + error.what())});
            return;
        }
        if (row.sharing->currentIndex() == AllShare) request.shared.push_back(name);
        if (row.sharing->currentIndex() == EachItsOwn) request.byGroup.push_back(name);
        if (row.sharing->currentIndex() == FromAPopulation) request.random.push_back(name);
    }
    emit fitAsked(request);
}

}  // namespace blockfit
