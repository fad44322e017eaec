#include "app/cli/commands.h"
#include "app/cli/files.h"
#include "app/cli/interruption.h"
#include "app/cli/result_text.h"
#include "app/cli/terminal.h"
#include "core/base/phrases.h"
#include "core/export/json_export.h"
#include "core/laws/catalogue.h"
#include "core/workbench/calls.h"

#include <fmt/format.h>

namespace blockfit::cli {

int runFit(const Arguments& arguments) {
    const CallSettings& asked = arguments.asked;
    if (asked.formula.empty() && asked.law.empty()) throw InputError("--form is required, or else --law.");
    Table table = readInputTable(arguments);
    const Interruption interruption;
    const auto [own, notes] =
        fitOnTable(std::move(table), asked, sourceName(arguments.file), interruption.token(), printNotes);
    printNotes(notes);
    return saveAndPrint({{own.equation}}, arguments.save, arguments.json ? fitJson(own) : fitText(own));
}

int runLaws(const Arguments& arguments) {
    const std::shared_ptr<const Catalogue> laws = Catalogue::with(arguments.asked.knowledge.ownLaws);
    std::string text;
    for (const Law& law : laws->laws())
        text += fmt::format("{} ({}): {}\n", oneLine(law.name), oneLine(law.field), law.textIn("x"));
    writeOutput({}, text);
    return exitSuccess;
}

}  // namespace blockfit::cli
