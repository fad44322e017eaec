#pragma once

#include "ui/control/input.h"

#include <QFrame>

class QComboBox;
class QFormLayout;
class QLineEdit;
class QPushButton;
class QSpinBox;

namespace blockfit {

/// Each guess that the table reader made, and the means to overrule it. It stays hidden until its button is
/// pressed, or a reading leaves something to decide.
class ReadingPanel : public QFrame {
    Q_OBJECT
public:
    ReadingPanel();

    /// Shows and hides the panel. The caller gives it a place.
    [[nodiscard]] QPushButton* button() const { return m_button; }
    void open();
    void setInput(const Input& input);

signals:
    void edited(const blockfit::ReadOptions& options);

private:
    void showIfNeeded(const Input& input);
    void announce();

    QPushButton* m_button;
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
    QString m_source;  ///< The name and path of what was read.
    bool m_inDoubt = false;
};

}  // namespace blockfit
