#include "ui/data/weight_chooser.h"

#include "ui/data/column_parts.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>

namespace blockfit {

WeightChooser::WeightChooser()
    : m_column(named(narrowComboBox(6), "Weight column")), m_kind(named(new QComboBox, "Kind of weight")) {
    m_kind->addItems({"error bars", "weights"});
    setLayout(hbox({{m_column, 1}, m_kind}, 6));
    connect(m_column, &QComboBox::currentIndexChanged, this, [this](int index) { m_kind->setVisible(index > 0); });
    for (QComboBox* box : {m_column, m_kind}) connect(box, &QComboBox::activated, this, &WeightChooser::edited);
}

void WeightChooser::setInput(const Input& input) {
    m_selection = input.selection;
    m_column->clear();
    m_column->addItem("Equal weights", -1);
    for (int column = 0; input.table && column < std::ssize(input.table->columns); ++column)
        if (canPlay(input.table->columns[column], ColumnPart::Weights) && column != m_selection.target &&
            column != m_selection.group)
            m_column->addItem(toQt(input.table->columns[column].name), column);
    m_column->setCurrentIndex(std::max(0, m_column->findData(m_selection.weightColumn)));
    m_kind->setCurrentIndex(static_cast<int>(m_selection.weighting));
    setEnabled(input.table != nullptr);
}

Selection WeightChooser::selection() const {
    Selection chosen = m_selection;
    chosen.weightColumn = m_column->currentData().toInt();
    chosen.weighting = static_cast<Weighting>(m_kind->currentIndex());
    chosen.weightGuessed = chosen.weightGuessed && chosen == m_selection;
    std::erase(chosen.inputs, chosen.weightColumn);
    return chosen;
}

}  // namespace blockfit
