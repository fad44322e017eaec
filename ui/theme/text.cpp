#include "ui/theme/text.h"

#include <QLocale>

#include <algorithm>
#include <cmath>

namespace blockfit {

QString toQt(std::string_view utf8) {
    return QString::fromUtf8(utf8.data(), static_cast<qsizetype>(utf8.size()));
}

QStringList toQt(std::span<const std::string> texts) {
    QStringList list;
    for (const std::string& text : texts) list << toQt(text);
    return list;
}

QStringList toQt(std::span<const Note> notes) {
    QStringList list;
    for (const Note& note : notes) list << toQt(note.worded());
    return list;
}

std::filesystem::path toPath(const QString& path) {
    return path.toStdU16String();
}

QString figureText(double value, int digits) {
    if (std::isnan(value)) return "–";
    if (std::isinf(value)) return value > 0 ? "∞" : "−∞";
    QString text = QString::number(value == 0 ? 0 : value, 'g', digits);
    if (const double rounded = text.toDouble(); std::abs(rounded) >= 1 && std::abs(rounded) < 1e6)
        text = QString::number(rounded, 'g', std::max(digits, 6));  // 12000, not 1.2e4
    return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-").replace('-', "−");
}

QString exactText(double value) {
    return QString::number(value, 'g', QLocale::FloatingPointShortest);
}

QString shareText(double share) {
    if (share == 0) return "0%";
    if (!std::isfinite(share)) return figureText(share, 1);
    if (std::abs(share) < 1e-4) return "under 0.01%";
    return figureText(100 * share, std::abs(share) < 0.1 ? 2 : 3) + '%';
}

QString capitalised(QString text) {
    if (!text.isEmpty()) text[0] = text[0].toUpper();
    return text;
}

QString nameList(std::span<const int> indices, const QStringList& names) {
    QStringList chosen;
    for (const int index : indices) chosen << names.value(index);
    return chosen.join(", ");
}

QString plainTip(const QString& text) {
    constexpr int longestUnwrapped = 60;
    if (text.isEmpty()) return {};
    const QString wrapping = text.size() > longestUnwrapped ? "pre-wrap" : "pre";
    return "<p style='white-space:" + wrapping + "'>" + text.toHtmlEscaped() + "</p>";
}

QString withoutShortcut(QString text) {
    return text.replace('&', "&&");
}

}  // namespace blockfit
