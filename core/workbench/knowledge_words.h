#pragma once

#include "core/problem/knowledge.h"

#include <span>

namespace blockfit {

/// One way to say what is known, the same on the command line and in the library.
struct KnowledgeWord {
    std::string_view word;
    std::string_view value;  ///< What kind of text follows it; empty if none does.
    std::string_view help;
    bool forFits = false;  ///< Whether a fit of a given formula can use it too.
    void (*apply)(Knowledge& known, const std::string& value) = nullptr;  ///< Throws InputError for a bad value.
};

[[nodiscard]] std::span<const KnowledgeWord> knowledgeWords();

}  // namespace blockfit
