#include "ui/dialogs/template_lines.h"

#include "core/base/input_error.h"
#include "core/formula/template_text.h"
#include "core/notation/print.h"
#include "ui/theme/text.h"

namespace blockfit {

std::vector<Expression> readTemplates(const QString& text) {
    std::vector<Expression> templates;
    const QStringList lines = text.split('\n');
    for (int line = 0; line < lines.size(); ++line) {
        if (lines[line].trimmed().isEmpty()) continue;
        try {
            templates.push_back(parseTemplate(lines[line].toStdString()));
        } catch (const InputError& error) {
            throw InputError("Template on line " + std::to_string(line + 1) + ": " + error.what());
        }
    }
    return templates;
}

QString templatesText(std::span<const Expression> templates) {
    QStringList lines;
    for (const Expression& shape : templates) {
        std::vector<std::string> symbols{"x", "y"};
        std::vector<Node> nodes = shape.nodes();
        for (Node& node : nodes) {
            if (node.op != Op::Constant || !node.fitted || node.value != 1) continue;  // a name starts from 1
            node = {.op = Op::Variable, .variable = static_cast<int>(symbols.size())};
            symbols.push_back("c" + std::to_string(symbols.size() - 1));
        }
        lines << toQt(toText(Expression(std::move(nodes)), symbols));
    }
    return lines.join('\n');
}

}  // namespace blockfit
