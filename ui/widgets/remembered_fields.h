#pragma once

#include <QList>
#include <QString>

class QWidget;

// Keeps the values of check boxes, spin boxes and combo boxes between runs, each under its name in a group of
// QSettings.

namespace blockfit {

void rememberFields(const QString& group, const QList<QWidget*>& fields);
/// A field stays as it is if nothing that suits it was remembered.
void recallFields(const QString& group, const QList<QWidget*>& fields);

}  // namespace blockfit
