#pragma once

#include "ui/manual/manual_pages.h"

#include <QWidget>

class QLabel;
class QLineEdit;
class QListWidget;

namespace blockfit {

class ManualView;

/// The manual, with its contents and a search. It has no parent, so that it can be read beside a modal dialog.
class ManualWindow : public QWidget {
public:
    ManualWindow();

    /// Comes to the front at a path as for manualUrl(). With none, it stays where it was, or starts at the tour.
    void showPage(const QString& path = {});

private:
    void listMatches();
    /// In this page, and then in the next that is listed.
    void findNext();

    QList<ManualPage> m_pages;
    QLineEdit* m_search;
    QListWidget* m_contents;
    QLabel* m_noMatch;
    ManualView* m_view;
};

}  // namespace blockfit
