#pragma once

#include "ui/control/input.h"

#include <QFrame>

class QComboBox;
class QFormLayout;
class QLineEdit;
class QSpinBox;

namespace blockfit {

/// Each guess that the table reader made, and the means to overrule it.
class ReadingPanel : public QFrame {
    Q_OBJECT
public:
    ReadingPanel();

    void setInput(const Input& input);

signals:
    void edited(const blockfit::ReadOptions& options);

private:
    void announce();

    QFormLayout* m_form;
    QComboBox* m_sheet;
    QComboBox* m_table;
    QComboBox* m_encoding;
    QComboBox* m_delimiter;
    QComboBox* m_decimalMark;
    QSpinBox* m_skip;
    QComboBox* m_header;
    QComboBox* m_units;
    QComboBox* m_totals;
    QComboBox* m_twoWay;
    QComboBox* m_transposed;
    QComboBox* m_replicates;
    QLineEdit* m_missing;
    QComboBox* m_dates;
    QLineEdit* m_zone;
    ReadOptions m_shown;
};

}  // namespace blockfit
