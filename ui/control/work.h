#pragma once

#include "core/workbench/project.h"
#include "core/workbench/steer.h"

#include <QString>

namespace blockfit {

/// One state of the user's work. It is a value, and copying it does not copy the rows.
struct Work {
    Project project;                     ///< Its problem is null before the first search.
    std::shared_ptr<const Study> study;  ///< Null until then, and for a moment after a search starts.
    QString change;                      ///< What the last action did to the error, as a sentence.

    /// Needs a model.
    [[nodiscard]] Draft draft() const { return project.draft.value_or(Draft{project.model()}); }
    /// The front, then the user's own.
    [[nodiscard]] std::vector<Model> models() const;
};

/// Slow on a large table.
[[nodiscard]] Work workOf(Project project);

/// Writes the work as a project. Mid-search, it first measures the models found so far on all rows.
void saveWork(const Work& work, bool midSearch, const QString& path);

/// Takes up a step's draft, and lists it among the user's own models in place of the edit that it came from.
/// Its runners-up, if any, go to the factor with these variables.
[[nodiscard]] Work afterStep(Work work, const Step& step, const std::vector<int>& variables);

/// "RMS error 0.12 → 0.034, 3.5 times lower."
[[nodiscard]] QString changeSentence(const Step& step);

}  // namespace blockfit
