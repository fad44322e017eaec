#include "ui/window/preferences.h"

#include "core/base/input_error.h"
#include "core/workbench/option_table.h"
#include "ui/theme/text.h"
#include "ui/window/documents.h"

#include <QScreen>
#include <QSettings>
#include <QSplitter>

#include <algorithm>
#include <array>

namespace blockfit {
namespace {

/// Whether an option means the same for any table. One that is not listed stays with the data that it was set for.
bool carriesOver(const Option& option) {
    constexpr std::array<std::string_view, 9> general = {
        "time", "threads", "hold-out", "seed", "max-evaluations", "engine", "no-decompose", "functions", "template"};
    return std::ranges::count(general, option.name) > 0;
}

QString keyOf(const Option& option) {
    return "search/" + toQt(option.name);
}

}  // namespace

SearchOptions rememberedOptions() {
    const QSettings settings;
    CallSettings kept;
    for (const Option& option : searchSection().options) {
        if (!carriesOver(option)) continue;
        try {
            CallSettings next = kept;
            for (const QString& text : settings.value(keyOf(option)).toStringList())
                option.apply(next, text.toStdString());
            if (!next.search.firstProblem()) kept = std::move(next);
        } catch (const InputError&) {
            continue;
        }
    }
    return kept.search;
}

void rememberOptions(const SearchOptions& before, const SearchOptions& after) {
    QSettings settings;
    for (const Option& option : searchSection().options) {
        const OptionTexts texts = option.field.values(after);
        if (texts == option.field.values({}))
            settings.remove(keyOf(option));
        else if (carriesOver(option) && texts != option.field.values(before))
            settings.setValue(keyOf(option), toQt(texts));
    }
}

QStringList changedSettings(const SearchOptions& options) {
    QStringList labels;
    for (const Option& option : searchSection().options)
        if (option.field.values(options) != option.field.values({}))
            labels << toQt(option.value.kind == ValueKind::Subset ? option.field.caption : option.field.label);
    return labels;
}

void rememberLayout(const QWidget* window) {
    QSettings settings;
    settings.setValue("layout/window", window->saveGeometry());
    for (const QSplitter* divider : window->findChildren<QSplitter*>())
        if (divider->window() == window) settings.setValue("layout/" + divider->objectName(), divider->saveState());
}

void recallLayout(QWidget* window) {
    constexpr const char* firstState = "firstState";
    const QSettings settings;
    if (!window->restoreGeometry(settings.value("layout/window").toByteArray())) {
        const QSize roomy(1400, 860);
        const QSize size = roomy.boundedTo(window->screen()->availableSize());
        window->setWindowState(Qt::WindowNoState);
        window->resize(size);
        if (size != roomy) window->setWindowState(Qt::WindowMaximized);
    }
    for (QSplitter* divider : window->findChildren<QSplitter*>()) {
        if (!divider->property(firstState).isValid()) divider->setProperty(firstState, divider->saveState());
        divider->restoreState(
            settings.value("layout/" + divider->objectName(), divider->property(firstState)).toByteArray());
    }
}

void forgetPreferences() {
    const QStringList recent = Documents::recentFiles();
    QSettings().clear();
    Documents::setRecentFiles(recent);
}

}  // namespace blockfit
