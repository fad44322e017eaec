#include "ui/widgets/remembered_fields.h"

#include <QMetaProperty>
#include <QSettings>
#include <QWidget>

namespace blockfit {

void rememberFields(const QString& group, const QList<QWidget*>& fields) {
    QSettings settings;
    for (const QWidget* field : fields)
        settings.setValue(group + '/' + field->objectName(), field->metaObject()->userProperty().read(field));
}

void recallFields(const QString& group, const QList<QWidget*>& fields) {
    const QSettings settings;
    for (QWidget* field : fields) {
        const QMetaProperty property = field->metaObject()->userProperty();
        QVariant value = settings.value(group + '/' + field->objectName());
        if (value.convert(property.metaType())) property.write(field, value);
    }
}

}  // namespace blockfit
