#pragma once

#include "ui/control/input.h"

#include <QDialog>

#include <map>

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QLabel;
class QLineEdit;
class QPlainTextEdit;
class QSpinBox;

namespace blockfit {

class WeightChooser;

/// The options of the next search, and how its rows are weighted.
class SettingsDialog : public QDialog {
public:
    SettingsDialog(QWidget* parent, const SearchOptions& options, const Input& input);

    // Once accepted:
    [[nodiscard]] const SearchOptions& options() const { return m_options; }
    [[nodiscard]] Selection selection() const;

    void accept() override;

private:
    [[nodiscard]] QLayout* searchForm();
    [[nodiscard]] QLayout* shapesColumn();
    void showOptions(const SearchOptions& options);
    /// Throws InputError.
    [[nodiscard]] SearchOptions readOptions() const;

    SearchOptions m_options;
    QDoubleSpinBox* m_seconds;
    QSpinBox* m_threads;
    QDoubleSpinBox* m_heldOut;
    QLineEdit* m_seed;
    QLineEdit* m_evaluations;
    QComboBox* m_engine;
    QCheckBox* m_decompose;
    WeightChooser* m_weights;
    std::map<Op, QCheckBox*> m_functions;
    QPlainTextEdit* m_templates;
    QLabel* m_fault;
};

}  // namespace blockfit
