#pragma once

#include "app/library/blockfit/project.h"
#include "core/workbench/calls.h"
#include "core/workbench/note_text.h"

#include <stdexcept>

// Between the library's types and the core's.

namespace blockfit::api {

struct Table::Contents {
    blockfit::Table table;
    std::string source;
};

struct Project::Contents {
    blockfit::Equation equation;
    Notes notes;  ///< On the table, which a project's file does not keep.
};

struct Access {
    [[nodiscard]] static Table tableOf(blockfit::Table table, std::string source = {});
    [[nodiscard]] static const blockfit::Table& rowsOf(const Table& table) { return table.m_contents->table; }
    [[nodiscard]] static const std::string& sourceOf(const Table& table) { return table.m_contents->source; }
    [[nodiscard]] static Project projectOf(blockfit::Equation equation, Notes notes = {});
};

[[nodiscard]] CallSettings settingsOf(const Options& options, const Settings& settings, Call call);

/// Programs cannot name InputError, so it leaves as std::invalid_argument.
template <typename Work>
auto withPublicErrors(const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        throw std::invalid_argument(textFor(error, FrontEnd::Library));
    }
}

}  // namespace blockfit::api
