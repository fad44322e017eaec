#include "ui/data/knowledge_line.h"

#include "core/base/phrases.h"
#include "ui/control/data_source.h"
#include "ui/data/knowledge_dialog.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QPushButton>

#include <QComboBox>
#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

QString rangePhrase(const QString& subject, const ValueRange& range) {
    const bool low = std::isfinite(range.low);
    const bool high = std::isfinite(range.high);
    if (low && high) return subject + " from " + figureText(range.low, 6) + " to " + figureText(range.high, 6);
    return low    ? subject + " ≥ " + figureText(range.low, 6)
           : high ? subject + " ≤ " + figureText(range.high, 6)
                  : QString();
}

QString knowledgeSummary(const Knowledge& known) {
    QStringList phrases;
    const auto addList = [&](const char* lead, const std::vector<std::string>& names) {
        if (!names.empty()) phrases << lead + toQt(listText(names));
    };
    addList("rises with ", known.increasing);
    addList("falls with ", known.decreasing);
    addList("uses ", known.required);
    phrases << rangePhrase("values", known.target);
    if (known.tolerance) phrases << "tolerance " + toQt(toleranceText(*known.tolerance));
    addList("value at ", known.values);
    addList("limit at ", known.limits);
    if (known.noPoles) phrases << "no poles";
    if (known.largestSize > 0) phrases << QString("size at most %1").arg(known.largestSize);
    if (known.consistentUnits) phrases << "consistent units";
    if (!known.partial.empty()) phrases << "of the form " + toQt(known.partial);
    if (!known.guesses.empty()) phrases << toQt(countText(known.guesses.size(), "formula")) + " to start from";
    if (!known.ownLaws.empty()) phrases << "your own laws";
    for (const ParameterRange& bound : known.parameters) phrases << rangePhrase(toQt(bound.name), bound.range);
    addList("groups share ", known.shared);
    addList("each group has its own ", known.byGroup);
    addList("random: ", known.random);
    if (known.ceiling) phrases << "saturation limit: " + toQt(ceilingText(*known.ceiling));
    if (known.errors != ErrorKind::Guess)
        phrases << "errors: " + toQt(errorKindWords()[static_cast<std::size_t>(known.errors)]);
    phrases.removeAll(QString());
    return phrases.isEmpty() ? "Optional: trends, bounds, part of the formula, the error model, a tolerance"
                             : phrases.join("; ").simplified();
}

}  // namespace

KnowledgeLine::KnowledgeLine(DataSource& source, std::function<bool()> prepare)
    : m_source(source), m_prepare(std::move(prepare)), m_button(pushButton("What You Know…")),
      m_equation(named(narrowComboBox(12), "Known of", "The formula that What You Know concerns.")),
      m_summary(named(new ElidedLabel("muted"), "Knowledge summary")) {
    setLayout(hbox({m_button, m_equation, {m_summary, 1}}));
    connect(m_equation, &QComboBox::activated, this, &KnowledgeLine::showSummary);
    connect(m_button, &QPushButton::clicked, this, [this] {
        if (m_prepare && !m_prepare()) return;
        m_awaited = m_source.loading();
        if (!m_awaited) openDialog();
    });
    connect(&source, &DataSource::changed, this, [this] {
        refresh();
        if (std::exchange(m_awaited, false)) openDialog();
    });
    connect(&source, &DataSource::loadingChanged, this, [this] { m_awaited = m_awaited && m_source.loading(); });
    refresh();
}

void KnowledgeLine::refresh() {
    const std::shared_ptr<const Project> project = m_prepare ? nullptr : m_source.input().plain;
    const QString chosen = m_equation->currentText();
    m_equation->clear();
    for (std::size_t i = 0; project && i < project->equations.size(); ++i)
        m_equation->addItem("of " + toQt(project->equations[i].problem->target.name).simplified());
    m_equation->setCurrentIndex(std::max(m_equation->findText(chosen), 0));
    m_equation->setVisible(m_equation->count() > 1);
    showSummary();
}

void KnowledgeLine::showSummary() {
    const Input& input = m_source.input();
    const bool ownKind = !m_prepare == input.formula.empty();
    const Knowledge known = ownKind ? input.knowledgeOf(std::max(m_equation->currentIndex(), 0)) : Knowledge();
    m_summary->setText(input.isLog() && known == Knowledge() ? "Optional: trends, required inputs, bounds"
                                                             : knowledgeSummary(known));
    setRole(m_summary, known == Knowledge() ? "muted" : "");
    m_button->setEnabled(m_prepare || input.plain);
}

void KnowledgeLine::openDialog() {
    if (m_source.input().plain)
        present(new KnowledgeDialog(window(), m_source, std::max(m_equation->currentIndex(), 0)));
}

}  // namespace blockfit
