#pragma once

#include <QMap>
#include <QTreeView>

namespace blockfit {

class Inspection;
class TreeModel;

/// The block and factor tree, whose selection is the inspection's. It keeps its place when the tree changes shape.
class TreeView : public QTreeView {
public:
    explicit TreeView(Inspection& inspection);

protected:
    void selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) override;

private:
    void showSelection();
    void fitColumns();
    void restorePlace();

    Inspection& m_inspection;
    TreeModel* m_model;
    bool m_following = false;
    QMap<QString, bool> m_opened;  ///< By title: what the user has opened or closed.
    int m_scrolled = 0;
};

}  // namespace blockfit
