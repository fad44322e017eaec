#pragma once

#include <QTextBrowser>

namespace blockfit {

/// Shows the manual's Markdown, with what Qt's importer leaves out: anchors at headings, pictures that fit the width,
/// and room around headings, code and cells. A link to a file that is not in the manual becomes plain text.
class ManualView : public QTextBrowser {
public:
    ManualView();

    QVariant loadResource(int type, const QUrl& name) override;

protected:
    void doSetSource(const QUrl& url, QTextDocument::ResourceType type) override;
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void finishPage(const QUrl& url);
    void styleBlocks();
    void styleLinks();
    void fitPictures();

    QUrl m_page;  ///< source() lags behind it while sourceChanged() is sent.
};

}  // namespace blockfit
