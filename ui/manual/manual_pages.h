#pragma once

#include <QList>
#include <QUrl>

namespace blockfit {

/// A Markdown page of the manual, which is compiled into the program.
struct ManualPage {
    QUrl url;
    QString title;
    QString text;
};

/// Of a path in the source tree, perhaps with a fragment: "docs/tour.md#keys".
[[nodiscard]] QUrl manualUrl(const QString& path);

/// The README, the pages in the order of its table, and then any others.
[[nodiscard]] QList<ManualPage> manualPages();

}  // namespace blockfit
