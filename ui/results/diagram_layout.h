#pragma once

#include "ui/formula/type_box.h"

namespace blockfit {

class Inspection;

struct DiagramNode {
    enum Kind { Sum, Block, Factor, Variable };

    Kind kind = Sum;
    int item = -1;    ///< In the outline. A variable has its factor's.
    int parent = -1;  ///< Among the nodes.
    TypeBox label;
    QString tip;
    bool shared = false;  ///< Of a variable: another part has it too.
    QRectF box;
};

/// The tree from the top down: the sum, its blocks, their factors, and their variables.
struct DiagramLayout {
    std::vector<DiagramNode> nodes;  ///< Parents come first.
    QSizeF size;
};

/// With as much detail as fits in `room` at `leastScale`: last of all, just the blocks. `em` is the size of the text.
[[nodiscard]] DiagramLayout layOutDiagram(const Inspection& inspection, double em, QSizeF room, double leastScale);

}  // namespace blockfit
