#pragma once

#include "core/problem/table_problem.h"
#include "core/table/table_reader.h"
#include "tests/support/test_registry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit::testing {

inline TableProblem defaultProblem(const Table& table, const ColumnChoices& choices = {}) {
    return makeProblem(table, selectColumns(table, choices));
}

/// What a search would get, as "a=1,2,3 y=4,5,6" with the target last.
inline QString problemText(const TableProblem& made) {
    const Problem& problem = made.problem;
    std::string text;
    for (std::size_t i = 0; i < problem.inputs.size(); ++i)
        text += fmt::format("{}={} ", problem.inputs[i].name, fmt::join(problem.samples.inputs[i], ","));
    return QString::fromStdString(
        fmt::format("{}{}={}", text, problem.target.name, fmt::join(problem.samples.target, ",")));
}

inline QString joinedWords(const std::vector<std::string>& words) {
    return QString::fromStdString(fmt::format("{}", fmt::join(words, " ")));
}

inline QString joinedSentences(const Notes& notes) {
    return QString::fromStdString(paragraphOf(notes));
}

/// The message of the InputError that `action` throws, or else "(no error)".
inline QString refusalOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "(no error)";
}

}  // namespace blockfit::testing

#define VERIFY_SAYS(text, part)                                                                                        \
    do {                                                                                                               \
        const QString said = (text);                                                                                   \
        QVERIFY2(said.contains(part), qPrintable(said));                                                               \
    } while (false)
