#include "ui/dialogs/law_gallery.h"

#include "core/workbench/workbench.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QPainter>
#include <QStyledItemDelegate>

#include <algorithm>
#include <cmath>

namespace blockfit {

class LawGallery::Delegate : public QStyledItemDelegate {
public:
    explicit Delegate(LawGallery* gallery) : QStyledItemDelegate(gallery), m_sketches(gallery->m_sketches) {}

    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& /*index*/) const override {
        return {tileWidth, pictureHeight + 2 * option.fontMetrics.height() + 3 * padding};
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        const QRectF picture(option.rect.topLeft() + QPointF(2 * padding, 2 * padding),
                             QSizeF(tileWidth - 4 * padding, pictureHeight - padding));
        const auto pixelOf = [&](double x, double y) {
            return QPointF(picture.left() + x * picture.width(),
                           picture.bottom() - std::clamp(0.08 + 0.84 * y, -1.0, 2.0) * picture.height());
        };
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->setPen(Qt::NoPen);
        painter->setBrush(option.state.testFlag(QStyle::State_Selected) ? theme().selection : theme().card);
        painter->drawRoundedRect(option.rect.adjusted(1, 1, -1, -1), 6, 6);
        painter->setPen(theme().text);
        painter->setFont(scaledFont(0.88));
        painter->drawText(option.rect.adjusted(2, pictureHeight + 2 * padding, -2, 0),
                          Qt::AlignHCenter | Qt::TextWordWrap, index.data().toString());
        painter->setClipRect(picture.adjusted(-2, 0, 2, 0), Qt::IntersectClip);
        painter->setPen(Qt::NoPen);
        painter->setBrush(withAlpha(theme().muted, 0.45));
        for (const auto& [x, y] : m_sketches.rows) painter->drawEllipse(pixelOf(x, y), 1.3, 1.3);
        painter->setPen(QPen(theme().accent, 1.6));
        const std::vector<double>& heights = m_sketches.laws[index.row()].heights;
        const auto at = [&](std::size_t i) { return pixelOf(1.0 * i / (heights.size() - 1), heights[i]); };
        for (std::size_t i = 1; i < heights.size(); ++i)
            if (std::isfinite(heights[i - 1] + heights[i])) painter->drawLine(at(i - 1), at(i));
        painter->restore();
    }

private:
    static constexpr int tileWidth = 148;
    static constexpr int pictureHeight = 60;
    static constexpr int padding = 5;

    const LawSketches& m_sketches;
};

LawGallery::LawGallery(std::shared_ptr<const Problem> problem)
    : m_problem(std::move(problem)), m_search(named(new QLineEdit, "Search the laws")),
      m_field(named(narrowComboBox(10), "Field")),
      m_input(named(narrowComboBox(9), "Law's input", "The input that the law is in.")),
      m_list(named(new QListWidget, "Laws")), m_status(plainLabel({}, "muted")) {
    m_search->setPlaceholderText("Search the laws");
    m_search->setClearButtonEnabled(true);
    m_field->addItem("All fields");
    for (int input = 0; input < std::ssize(m_problem->inputs); ++input)
        if (input != m_problem->groupInput()) m_input->addItem("In " + toQt(m_problem->inputs[input].name), input);
    m_input->setCurrentIndex(m_input->findData(mostTellingInput(*m_problem)));
    m_list->setViewMode(QListView::IconMode);
    m_list->setMovement(QListView::Static);
    m_list->setResizeMode(QListView::Adjust);
    m_list->setUniformItemSizes(true);
    m_list->setItemDelegate(new Delegate(this));
    m_status->setObjectName("Laws shown");
    setLayout(vbox({hbox({{m_search, 1}, m_field, m_input}, 6), {card(vbox({m_list}, 0, 4)), 1}, m_status}, 6));
    m_input->setVisible(m_input->count() > 1);

    connect(m_search, &QLineEdit::textChanged, this, &LawGallery::filter);
    connect(m_field, &QComboBox::activated, this, &LawGallery::filter);
    connect(m_input, &QComboBox::activated, this, &LawGallery::sketch);
    connect(m_list, &QListWidget::itemSelectionChanged, this, [this] {
        for (const QListWidgetItem* item : m_list->selectedItems())
            emit chosen(m_sketches.laws[m_list->row(item)].started);
    });
    sketch();
}

void LawGallery::sketch() {
    m_list->clear();
    m_status->setText("Fitting each law to the rows…");
    m_job.start(
        [this, problem = m_problem, input = m_input->currentData().toInt()](const Job::Context& context) -> Job::Reply {
            return [this, sketches = sketchLaws(startEquation(problem, {}, {}).study(), input, context.stop)] {
                fill(sketches);
            };
        },
        [this](const Failure& failure) { m_status->setText(failure.message); });
}

void LawGallery::fill(LawSketches sketches) {
    m_sketches = std::move(sketches);
    for (const LawSketch& law : m_sketches.laws) {
        auto* item = new QListWidgetItem(toQt(law.name), m_list);
        item->setToolTip(plainTip(toQt(law.name + '\n' + law.started.formula + '\n' + law.meanings).trimmed()));
        if (m_field->findData(toQt(law.field)) < 0) m_field->addItem(capitalised(toQt(law.field)), toQt(law.field));
    }
    filter();
}

void LawGallery::filter() {
    const QStringList words = m_search->text().split(' ', Qt::SkipEmptyParts);
    int shown = 0;
    for (int row = 0; row < m_list->count(); ++row) {
        const LawSketch& law = m_sketches.laws[row];
        const QString text = toQt(law.name + ' ' + law.field + ' ' + law.meanings);
        const bool fits =
            (m_field->currentIndex() == 0 || m_field->currentData() == toQt(law.field)) &&
            std::ranges::all_of(words, [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
        m_list->setRowHidden(row, !fits);
        shown += fits ? 1 : 0;
    }
    if (m_list->count() > 0)
        m_status->setText(QString("%1 of %2 laws, each fitted to your data.").arg(shown).arg(m_list->count()));
}

}  // namespace blockfit
