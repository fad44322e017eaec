#include "tests/ui/window_driver.h"
#include "ui/manual/manual_pages.h"

#include <QDir>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>

using namespace blockfit;
using namespace blockfit::testing;

class ManualTest : public QObject {
    Q_OBJECT

    template <typename Widget>
    static Widget& inManual(const QString& name) {
        for (const QWidget* window : QApplication::topLevelWidgets())
            if (auto* found = window->findChild<Widget*>(name); found != nullptr && found->isVisible()) return *found;
        throw std::runtime_error("The manual is not on show");
    }

private slots:
    void everyPageIsThereWithItsLinksAndPictures() {
        const WindowDriver user;
        user.trigger("Manual");
        auto& view = inManual<QTextBrowser>("Manual page");
        auto& contents = inManual<QListWidget>("Contents");
        QCOMPARE(view.source(), manualUrl("docs/tour.md"));
        QSet<QUrl> places;
        QSet<QUrl> links;
        int pictures = 0;
        for (int row = 0; row < contents.count(); ++row) {
            contents.setCurrentRow(row);
            places << view.source();
            QCOMPARE(view.document()->begin().text(), contents.item(row)->text());
            for (QTextBlock block = view.document()->begin(); block.isValid(); block = block.next())
                for (const QTextLayout::FormatRange& run : block.textFormats()) {
                    for (const QString& name : run.format.anchorNames()) places << view.source().resolved('#' + name);
                    if (!run.format.anchorHref().isEmpty()) links << view.source().resolved(run.format.anchorHref());
                    if (!run.format.isImageFormat()) continue;
                    const QTextImageFormat picture = run.format.toImageFormat();
                    QVERIFY2(picture.width() > 0 && picture.width() < view.width(), qPrintable(picture.name()));
                    ++pictures;
                }
        }
        QVERIFY(pictures > 0 && links.size() > contents.count());
        for (const QString& page : QDir(BLOCKFIT_SOURCE_DIR "/docs").entryList({"*.md"}))
            links << manualUrl("docs/" + page);
        user.trigger("Keyboard Shortcuts");
        links << view.source();
        for (const QUrl& link : links)
            QVERIFY2(link.scheme() != "qrc" || places.contains(link), qPrintable(link.toString()));
    }

    void followsALinkToItsHeadingAndGoesBack() {
        const WindowDriver user;
        activate(&user.window());
        QTest::keyClick(&user.window(), Qt::Key_F1);
        auto& view = inManual<QTextBrowser>("Manual page");
        view.setSource(QUrl("input.md#typed-formulas"));
        QCOMPARE(view.cursorForPosition({30, 10}).block().text(), "Typed formulas");
        QCOMPARE(inManual<QListWidget>("Contents").currentItem()->text(), view.document()->begin().text());
        inManual<QPushButton>("Back").click();
        QCOMPARE(view.source(), manualUrl("docs/tour.md"));
    }

    void searchesEveryPage() {
        const WindowDriver user;
        user.trigger("Manual");
        auto& search = inManual<QLineEdit>("Search the manual");
        QTest::keyClicks(&search, "jcamp");
        QTest::keyClick(&search, Qt::Key_Return);
        QCOMPARE(inManual<QTextBrowser>("Manual page").textCursor().selectedText(), "JCAMP");
        QVERIFY(inManual<QListWidget>("Contents").isRowHidden(0));
    }
};

BLOCKFIT_TEST_IN(QApplication, ManualTest);
#include "manual_test.moc"
