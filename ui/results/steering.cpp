#include "ui/results/steering.h"

#include "core/notation/print.h"
#include "core/steering/search_again.h"
#include "ui/dialogs/formula_dialog.h"
#include "ui/dialogs/split_dialog.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QAction>

namespace blockfit {

Steering::Steering(Inspection& inspection, QWidget* window)
    : m_inspection(inspection), m_session(inspection.session()), m_window(window),
      m_actions{
          makeAction(this, "&Edit Factor…", "Type another formula for the selected factor, and refit", Qt::Key_F2),
          makeAction(this, "&Lock", "Keep the selected parts as they are while the rest changes", Qt::CTRL | Qt::Key_K),
          makeAction(this, "Search &Again", "Search the selected part again, with the rest held", Qt::CTRL | Qt::Key_G),
          makeAction(this, "&Merge", "Search two or more parts as one function. Ctrl-click selects several",
                     Qt::CTRL | Qt::Key_M),
          makeAction(this, "S&plit…", "Split the selected factor's variables into two groups", Qt::CTRL | Qt::Key_T)} {
    m_actions.edit->setIconText("Edit…");
    m_actions.split->setIconText("Split…");
    connect(m_actions.edit, &QAction::triggered, this, &Steering::edit);
    connect(m_actions.lock, &QAction::triggered, this,
            [this] { m_session.setLocked(selectedParts(), !selectionIsLocked()); });
    connect(m_actions.searchAgain, &QAction::triggered, this, &Steering::searchAgain);
    connect(m_actions.merge, &QAction::triggered, this, &Steering::merge);
    connect(m_actions.split, &QAction::triggered, this, &Steering::split);
    addSpelling(Spelling::Plain, "&Simplify", "Write the formula in the plainest way that is found");
    addSpelling(Spelling::Expanded, "E&xpand", "Multiply out the formula's brackets");
    addSpelling(Spelling::Factored, "Fa&ctorise", "Write the formula as a product, over one denominator");
    connect(&inspection, &Inspection::changed, this, &Steering::enableActions);
    connect(&inspection, &Inspection::selectionChanged, this, &Steering::enableActions);
    connect(&m_session, &Session::activityChanged, this, &Steering::enableActions);
    enableActions();
}

QList<QAction*> Steering::partActions() const {
    return {m_actions.edit, m_actions.lock, m_actions.searchAgain, m_actions.merge, m_actions.split};
}

void Steering::addSpelling(Spelling spelling, const QString& text, const QString& tip) {
    m_spellings << makeAction(m_window, text, tip);
    connect(m_spellings.back(), &QAction::triggered, this, [this, spelling] { m_session.respell(spelling); });
}

void Steering::enableActions() {
    for (QAction* action : m_spellings) action->setEnabled(m_session.canSteer());
    const std::size_t count = m_session.canSteer() ? m_inspection.selection().size() : 0;
    const bool locked = count > 0 && selectionIsLocked();
    const bool one = count == 1 && !locked;
    const bool factor = one && m_inspection.outline()[m_inspection.current()].isFactor();
    m_actions.edit->setEnabled(factor);
    m_actions.lock->setEnabled(count > 0);
    m_actions.lock->setText(locked ? "Un&lock" : "&Lock");
    m_actions.searchAgain->setEnabled(one);
    m_actions.merge->setEnabled(count > 1 && !locked);
    m_actions.split->setEnabled(
        factor && numericInputsOf(*m_inspection.equation().problem, selectedParts().back().expression).size() > 1);
}

std::vector<Part> Steering::selectedParts() const {
    std::vector<Part> parts;
    for (const int item : m_inspection.selection()) parts.push_back(*m_inspection.outline()[item].part);
    return parts;
}

bool Steering::selectionIsLocked() const {
    return std::ranges::all_of(m_inspection.selection(), [this](int item) { return m_inspection.isLocked(item); });
}

void Steering::edit() {
    const Part factor = selectedParts().back();
    const Problem& problem = *m_inspection.equation().problem;
    auto* dialog = new FormulaDialog(m_window, m_session, problem,
                                     "Whole numbers and simple exponents stay as you type them. Other numbers, and any "
                                     "new names, are fitted with the rest of the model.");
    dialog->setWindowTitle("Edit the " + m_inspection.outline()[m_inspection.current()].title);
    dialog->setText(toQt(toText(factor.expression, problem.symbols(), {.digits = digitsToEdit})));
    connect(dialog, &FormulaDialog::submitted, this, [this, dialog, factor] {
        const auto action = [factor, text = dialog->text()](auto& study, auto& draft, auto&, auto& stop) {
            return editFactor(study, draft, factor, text, stop);
        };
        m_session.steer("Refitting", action, {}, dialog->ending());
    });
    connect(&m_inspection, &Inspection::cleared, dialog, &QDialog::reject);
    present(dialog);
}

void Steering::swapIn(const Expression& replacement) {
    m_session.steer("Refitting",
                    [factor = selectedParts().back(), replacement](auto& study, auto& draft, auto&, auto& stop) {
                        return swapFactor(study, draft, factor, replacement, stop);
                    });
}

void Steering::searchAgain() {
    const Part part = selectedParts().back();
    const auto action = [part](auto& study, auto& draft, auto& options, auto& stop) {
        return searchFactor(study, draft, part, options, stop);
    };
    m_session.steer("Searching again", action, part.variables);
}

void Steering::merge() {
    m_session.steer("Searching them as one",
                    [parts = selectedParts()](auto& study, auto& draft, auto& options, auto& stop) {
                        return mergeParts(study, draft, parts, options, stop);
                    });
}

void Steering::split() {
    const Part factor = selectedParts().back();
    auto* dialog = new SplitDialog(m_window, numericInputsOf(*m_inspection.equation().problem, factor.expression),
                                   m_inspection.names());
    connect(dialog, &QDialog::accepted, this, [this, dialog, factor] {
        m_session.steer("Searching both parts", [factor, group = dialog->firstGroup(), kind = dialog->kind()](
                                                    auto& study, auto& draft, auto& options, auto& stop) {
            return splitFactor(study, draft, factor, group, kind, options, stop);
        });
    });
    connect(&m_inspection, &Inspection::cleared, dialog, &QDialog::reject);
    present(dialog);
}

void Steering::fix(int node, const QString& value) {
    m_session.steer("Refitting", [node, text = value.toStdString()](auto& study, auto& draft, auto&, auto& stop) {
        return fixConstant(study, draft, node, parseBound(text), stop);
    });
}

void Steering::round(int node, int digits) {
    m_session.steer("Refitting", [node, digits](auto& study, auto& draft, auto&, auto& stop) {
        return roundConstant(study, draft, node, digits, stop);
    });
}

void Steering::release(int node) {
    m_session.steer("Refitting", [node](auto& study, auto& draft, auto&, auto& stop) {
        return freeConstant(study, draft, node, stop);
    });
}

void Steering::share(int node, bool shared) {
    m_session.steer("Refitting", [node, shared](auto& study, auto& draft, auto&, auto& stop) {
        return shareConstant(study, draft, node, shared, stop);
    });
}

}  // namespace blockfit
