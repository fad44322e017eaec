#pragma once

#include <QWidget>

class QBoxLayout;

namespace blockfit {

struct Example;

/// The ways in: a file, the clipboard, an expression, an example, or something recent.
class StartPage : public QWidget {
    Q_OBJECT
public:
    /// Each of `ways` gets a tile, from its short text and its tooltip.
    explicit StartPage(const QList<QAction*>& ways);

    void setRecentFiles(const QStringList& paths);

signals:
    void exampleChosen(const blockfit::Example& example);
    void fileChosen(const QString& path);

private:
    QWidget* m_recentSection;
    QBoxLayout* m_recent;
};

}  // namespace blockfit
