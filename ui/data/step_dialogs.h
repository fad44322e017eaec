#pragma once

#include "ui/control/data_source.h"

class QWidget;

namespace blockfit {

// Each asks for one edit of the table, and stays open with the mistake pointed at until the edit has been made.

void askToDerive(QWidget* parent, DataSource& source);
void askToFilter(QWidget* parent, DataSource& source);
/// Its name, its unit and its role.
void askAboutColumn(QWidget* parent, DataSource& source, int index);

}  // namespace blockfit
