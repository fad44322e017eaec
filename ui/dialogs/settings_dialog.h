#pragma once

#include "ui/control/input.h"
#include "ui/dialogs/option_editor.h"

#include <QDialog>

class QLabel;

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
    void showOptions(const SearchOptions& options);
    /// Throws InputError.
    [[nodiscard]] SearchOptions readOptions() const;

    SearchOptions m_options;
    std::vector<OptionEditor> m_editors;
    WeightChooser* m_weights;
    QLabel* m_fault;
};

}  // namespace blockfit
