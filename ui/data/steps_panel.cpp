#include "ui/data/steps_panel.h"

#include "core/table/recipe_steps.h"
#include "ui/control/data_source.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"

#include <QListWidget>
#include <QPushButton>

namespace blockfit {

StepsPanel::StepsPanel(DataSource& source)
    : m_source(source), m_list(named(new QListWidget, "Steps")),
      m_remove(named(pushButton("Remove", "quiet"), "Remove step")),
      m_reload(named(pushButton({}, "quiet"), "Reload")) {
    m_list->setWordWrap(true);
    m_list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_list->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    m_list->setResizeMode(QListView::Adjust);
    setRole(this, "card");
    setLayout(vbox({hbox({plainLabel("Steps", "title"), spring, m_remove}, 0), {m_list, 1}}, 2, 8));
    setFixedWidth(38 * fontMetrics().averageCharWidth());
    hide();

    connect(&source, &DataSource::changed, this, &StepsPanel::refresh);
    connect(m_list, &QListWidget::currentRowChanged, this, [this] { m_remove->setEnabled(chosenStep() >= 0); });
    connect(m_remove, &QPushButton::clicked, this, &StepsPanel::removeStep);
    connect(m_reload, &QPushButton::clicked, this, &StepsPanel::reload);
}

void StepsPanel::refresh() {
    const Input& input = m_source.input();
    m_list->clear();
    if (input.read) m_list->addItems(toQt(recipeSentences(input.read->recipe)));
    for (int row = 0; row < m_list->count(); ++row) m_list->item(row)->setFlags(Qt::ItemIsEnabled);
    for (const RecipeStep& step : input.steps) m_list->addItem(toQt(stepSentence(step)));
    m_list->scrollToBottom();
    setVisible(m_list->count() > 0);
    m_remove->setVisible(!input.steps.empty());
    m_remove->setEnabled(false);
    m_reload->setVisible(!input.path.isEmpty() || (input.table && !input.canBeReadAgain()));
    m_reload->setText(input.path.isEmpty() ? "Reload…" : "Reload");
    m_reload->setToolTip(plainTip(input.path.isEmpty() ? "Choose a newer file, and repeat the steps on it."
                                                       : "Read the file again, and repeat the steps on it."));
}

int StepsPanel::chosenStep() const {
    const int earlier = m_list->count() - static_cast<int>(m_source.input().steps.size());
    return m_list->currentRow() < 0 ? -1 : m_list->currentRow() - earlier;
}

void StepsPanel::removeStep() {
    if (chosenStep() < 0 || m_source.loading()) return;
    std::vector<RecipeStep> steps = m_source.input().steps;
    const RecipeStep gone = steps[chosenStep()];
    steps.erase(steps.begin() + chosenStep());
    m_source.edit("remove a step", [steps, gone](Input input) {
        // Dates that stayed an input would only be converted again.
        std::erase_if(input.selection.inputs, [&](int column) {
            return gone.kind == StepKind::Time && input.table->columns[column].time == gone.time;
        });
        return withSteps(std::move(input), steps);
    });
}

void StepsPanel::reload() {
    if (!m_source.input().path.isEmpty()) return m_source.readAgain(m_source.input().options);
    chooseFileToOpen(this, "Repeat the Steps on a File", QString("Tables (%1)").arg(tablePatterns),
                     [this](const QString& path) { m_source.readInstead(path); });
}

}  // namespace blockfit
