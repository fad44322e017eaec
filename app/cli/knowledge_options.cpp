#include "app/cli/knowledge_options.h"

#include "core/workbench/knowledge_words.h"

namespace blockfit::cli {
namespace {

void addWords(CLI::App& app, Knowledge& known, const std::function<bool(const KnowledgeWord&)>& wanted) {
    for (const KnowledgeWord& word : knowledgeWords()) {
        if (!wanted(word)) continue;
        const std::string name = "--" + std::string(word.word);
        const auto apply = [&known, &word](const std::string& text) { word.apply(known, text); };
        if (word.value.empty())
            app.add_flag_callback(
                name, [apply] { apply({}); }, std::string(word.help));
        else
            addParsed(app, name, std::string(word.value), std::string(word.help), apply)->take_all();
    }
}

}  // namespace

void describeLaws(CLI::App& app, Arguments& arguments) {
    addWords(app, arguments.knowledge, [](const KnowledgeWord& word) { return word.word == "laws"; });
}

void addFitKnowledge(CLI::App& app, Arguments& arguments) {
    startGroup(app, "What you know");
    addText(app, "--group", arguments.columns.group, "COLUMN", "Labels of groups, which share one shape");
    addWords(app, arguments.knowledge, &KnowledgeWord::forFits);
}

void addKnowledge(CLI::App& app, Arguments& arguments) {
    addFitKnowledge(app, arguments);
    addWords(app, arguments.knowledge, std::not_fn(&KnowledgeWord::forFits));
    addText(app, "--from", arguments.from, "PROJECT", "Start from its best formulas");
}

}  // namespace blockfit::cli
