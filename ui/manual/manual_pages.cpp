#include "ui/manual/manual_pages.h"

#include <QDirIterator>
#include <QFile>

#include <algorithm>

namespace blockfit {
namespace {

QString manualText(const QString& path) {
    QFile file(':' + manualUrl(path).path());
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

}  // namespace

QUrl manualUrl(const QString& path) {
    return {"qrc:/manual/" + path};
}

QList<ManualPage> manualPages() {
    const QDir root(':' + manualUrl({}).path());
    QStringList paths;
    for (QDirIterator file(root.path(), {"*.md"}, QDir::Files, QDirIterator::Subdirectories); file.hasNext();)
        paths << root.relativeFilePath(file.next());
    const QString readme = manualText("README.md");
    std::ranges::sort(paths, {}, [&](const QString& path) {
        const qsizetype link = readme.lastIndexOf('(' + path + ')');
        return std::pair(path == "README.md" ? 0 : link < 0 ? readme.size() : link, path);
    });
    QList<ManualPage> pages;
    for (const QString& path : paths) {
        const QString text = manualText(path);
        pages.append({manualUrl(path), text.section('\n', 0, 0).remove('#').remove('`').trimmed(), text});
    }
    return pages;
}

}  // namespace blockfit
