#pragma once

#include "core/steering/search_again.h"

#include <QDialog>

class QComboBox;
class QListWidget;

namespace blockfit {

/// Asks how to part a factor's variables into two groups.
class SplitDialog : public QDialog {
public:
    SplitDialog(QWidget* parent, std::vector<int> variables, const QStringList& names);

    [[nodiscard]] std::vector<int> firstGroup() const;
    [[nodiscard]] SplitKind kind() const;

private:
    std::vector<int> m_variables;
    QListWidget* m_list;
    QComboBox* m_kind;
};

}  // namespace blockfit
