#pragma once

#include <QTreeView>

namespace blockfit {

class Inspection;
class TreeModel;

/// The block and factor tree, whose selection is the inspection's.
class TreeView : public QTreeView {
public:
    explicit TreeView(Inspection& inspection);

protected:
    void selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) override;

private:
    void showSelection();
    void fitColumns();

    Inspection& m_inspection;
    TreeModel* m_model;
    bool m_following = false;
};

}  // namespace blockfit
