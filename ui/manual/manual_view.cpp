#include "ui/manual/manual_view.h"

#include "ui/theme/theme.h"

#include <QEvent>
#include <QFileInfo>
#include <QFontDatabase>
#include <QImageReader>
#include <QRegularExpression>
#include <QTextBlock>
#include <QTextTable>

#include <algorithm>

namespace blockfit {
namespace {

constexpr int pageMargin = 24;

/// As GitHub makes it from a heading.
QString anchorOf(const QString& heading) {
    static const QRegularExpression punctuation(R"([^\p{L}\p{N}_ -])");
    return heading.toLower().remove(punctuation).replace(' ', '-');
}

/// A cursor that selects each run of characters with one format. Unlike fragments, these outlast edits.
QList<QTextCursor> runsOf(QTextDocument* page) {
    QList<QTextCursor> runs;
    for (QTextBlock block = page->begin(); block.isValid(); block = block.next())
        for (auto run = block.begin(); !run.atEnd(); ++run) {
            QTextCursor& cursor = runs.emplace_back(page);
            cursor.setPosition(run.fragment().position());
            cursor.setPosition(run.fragment().position() + run.fragment().length(), QTextCursor::KeepAnchor);
        }
    return runs;
}

void styleTable(QTextTable* table) {
    QTextTableFormat format = table->format();
    format.setBorderCollapse(true);
    format.setBorder(1);
    format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
    format.setBorderBrush(withAlpha(theme().muted, 0.4));
    format.setCellSpacing(0);
    format.setCellPadding(5);
    format.setTopMargin(8);
    format.setBottomMargin(8);
    table->setFormat(format);
    // After a block of code, the importer starts the first heading with an empty line, and does not make it bold.
    QTextCursor corner = table->cellAt(0, 0).firstCursorPosition();
    if (corner.atBlockEnd() && corner != table->cellAt(0, 0).lastCursorPosition()) corner.deleteChar();
    corner.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
    QTextCharFormat bold;
    bold.setFontWeight(QFont::Bold);
    corner.mergeCharFormat(bold);
}

}  // namespace

ManualView::ManualView() {
    setOpenExternalLinks(true);
    setFrameShape(NoFrame);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);  // so that fitting the pictures cannot change the width
    connect(this, &QTextBrowser::sourceChanged, this, &ManualView::finishPage);
}

QVariant ManualView::loadResource(int type, const QUrl& name) {
    // Until finishPage(), since the importer would lay the page out again for each piece that it adds.
    if (type == QTextDocument::MarkdownResource) document()->setLayoutEnabled(false);
    return QTextBrowser::loadResource(type, name);
}

void ManualView::doSetSource(const QUrl& url, QTextDocument::ResourceType type) {
    QTextBrowser::doSetSource(m_page.resolved(url), type);
}

void ManualView::finishPage(const QUrl& url) {
    m_page = url;
    QTextCursor edit(document());
    edit.beginEditBlock();
    document()->setDocumentMargin(pageMargin);
    styleBlocks();
    styleLinks();
    fitPictures();
    edit.endEditBlock();
    document()->setLayoutEnabled(true);
    if (m_page.hasFragment()) scrollToAnchor(m_page.fragment());
}

void ManualView::styleBlocks() {
    const auto isCode = [](const QTextBlock& block) {
        return block.isValid() && block.blockFormat().hasProperty(QTextFormat::BlockCodeLanguage);
    };
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        QTextBlockFormat format = block.blockFormat();
        if (format.headingLevel() > 0) {
            format.setTopMargin(block.position() == 0 ? 0 : 22);
            format.setBottomMargin(8);
            QTextCharFormat anchor;
            anchor.setAnchor(true);
            anchor.setAnchorNames({anchorOf(block.text())});
            cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
            cursor.mergeCharFormat(anchor);
        } else if (isCode(block)) {
            format.setBackground(theme().hover);
            format.setNonBreakableLines(false);
            format.setTopMargin(isCode(block.previous()) ? 0 : 8);
            format.setBottomMargin(isCode(block.next()) ? 0 : 8);
        }
        cursor.setBlockFormat(format);
    }
    for (QTextFrame* frame : document()->rootFrame()->childFrames())
        if (auto* table = qobject_cast<QTextTable*>(frame)) styleTable(table);
}

void ManualView::styleLinks() {
    for (QTextCursor& run : runsOf(document())) {
        QTextCharFormat format = run.charFormat();
        if (format.anchorHref().isEmpty()) continue;
        const QUrl target = m_page.resolved(format.anchorHref());
        if (target.scheme() != m_page.scheme() || QFileInfo(':' + target.path()).isFile()) {
            format.setForeground(theme().accent);
            format.setFontUnderline(true);
        } else {
            for (const int property : {QTextFormat::IsAnchor, QTextFormat::AnchorHref, QTextFormat::ForegroundBrush})
                format.clearProperty(property);
            format.setFontUnderline(false);
        }
        run.setCharFormat(format);
    }
}

// Qt would scale a picture without smoothing it, so each is scaled beforehand.
void ManualView::fitPictures() {
    for (QTextCursor& run : runsOf(document())) {
        QTextImageFormat format = run.charFormat().toImageFormat();
        if (!format.isValid()) continue;
        const QUrl url = m_page.resolved(format.name());
        QImageReader picture(':' + url.path());
        const int width = std::min(picture.size().width(), viewport()->width() - 2 * pageMargin - 2);
        if (width <= 0 || width == qRound(format.width())) continue;
        const QImage scaled =
            picture.read().scaledToWidth(qRound(width * devicePixelRatioF()), Qt::SmoothTransformation);
        document()->addResource(QTextDocument::ImageResource, url, scaled);
        format.setName(url.toString());
        format.setWidth(width);
        format.setHeight(scaled.height() / devicePixelRatioF());
        run.setCharFormat(format);
    }
}

void ManualView::resizeEvent(QResizeEvent* event) {
    QTextBrowser::resizeEvent(event);
    fitPictures();
}

void ManualView::changeEvent(QEvent* event) {
    QTextBrowser::changeEvent(event);
    if (event->type() != QEvent::PaletteChange) return;
    styleBlocks();
    styleLinks();
}

}  // namespace blockfit
