#include "ui/data/start_page.h"

#include "core/problem/examples.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QAction>
#include <QDir>
#include <QScrollArea>

namespace blockfit {
namespace {

/// A large button with a heading and a few lines beneath it.
QPushButton* tile(const QString& title, const QString& description, int lines, const QIcon& icon = {}) {
    QPushButton* button = named(pushButton({}, "tile"), title);
    button->setAccessibleDescription(description);
    auto* heading = new ElidedLabel("title");
    heading->setText(title);
    QLabel* detail = lines > 1 ? paragraph({}, "muted") : new ElidedLabel("muted");
    detail->setText(description);
    detail->setAlignment(Qt::AlignTop);
    QBoxLayout* layout = hbox({{vbox({heading, {detail, 1}}, 3), 1}}, 12);
    layout->setContentsMargins(14, 11, 14, 6);
    if (!icon.isNull()) {
        heading->setFont(scaledFont(1.12, QFont::DemiBold));
        QLabel* picture = plainLabel();
        picture->setPixmap(icon.pixmap(30));
        layout->insertWidget(0, picture, 0, Qt::AlignTop);
    }
    button->setLayout(layout);
    button->setFixedHeight((lines + 1) * button->fontMetrics().lineSpacing() + (icon.isNull() ? 28 : 32));
    button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    button->setCursor(Qt::PointingHandCursor);
    return button;
}

constexpr int tilesAcross = 3;

QLayout* masthead() {
    QLabel* logo = plainLabel();
    logo->setPixmap(QIcon(":/icons/blockfit.svg").pixmap(58));
    QLabel* name = plainLabel("BlockFit");
    name->setFont(scaledFont(2.1, QFont::DemiBold));
    QLabel* motto = plainLabel("Find the formula behind a table, block by block and factor by factor.", "muted");
    motto->setFont(scaledFont(1.12));
    return hbox({logo, {vbox({name, motto}, 0), 1}}, 16);
}

}  // namespace

StartPage::StartPage(const QList<QAction*>& ways) : m_recentSection(new QWidget), m_recent(hbox({}, 10)) {
    QBoxLayout* wayTiles = hbox({}, 10);
    for (QAction* way : ways) {
        QPushButton* button = tile(way->iconText(), way->toolTip(), 2, way->icon());
        connect(button, &QPushButton::clicked, way, &QAction::trigger);
        wayTiles->addWidget(button, 1);
    }
    auto* exampleTiles = new QGridLayout;
    exampleTiles->setSpacing(10);
    for (int place = 0; const Example& example : examples()) {
        QPushButton* button = tile(toQt(example.title), toQt(example.description), 2);
        connect(button, &QPushButton::clicked, this, [this, &example] { emit exampleChosen(example); });
        exampleTiles->addWidget(button, place / tilesAcross, place % tilesAcross);
        ++place;
    }
    m_recentSection->setLayout(vbox({plainLabel("Recent", "title"), m_recent}));

    auto* column = new QWidget;
    column->setMaximumWidth(1000);
    column->setLayout(
        vbox({masthead(), wayTiles, vbox({plainLabel("Or try an example", "title"), exampleTiles}), m_recentSection},
             24, 8));
    setLayout(vbox({scrolling(vbox({spring, hbox({spring, {column, 100}, spring}), spring, spring}))}));
}

void StartPage::setRecentFiles(const QStringList& paths) {
    constexpr int mostShown = 4;
    while (const std::unique_ptr<QLayoutItem> item{m_recent->takeAt(0)}) {
        if (item->widget() == nullptr) continue;
        item->widget()->hide();
        item->widget()->deleteLater();
    }
    for (const QString& path : paths.mid(0, mostShown)) {
        const QFileInfo file(path);
        QPushButton* button = tile(file.fileName(), QDir::toNativeSeparators(file.path()), 1);
        connect(button, &QPushButton::clicked, this, [this, path] { emit fileChosen(path); });
        m_recent->addWidget(button, 1);
    }
    if (paths.size() < tilesAcross) m_recent->addStretch(tilesAcross - static_cast<int>(paths.size()));
    m_recentSection->setVisible(!paths.isEmpty());
}

}  // namespace blockfit
