#pragma once

#include "core/base/atomic_file.h"
#include "core/base/input_error.h"
#include "core/score/summary.h"
#include "core/search/options.h"
#include "core/workbench/draft.h"

namespace blockfit {

/// The newest format that this build reads, and the one it writes. See docs/project-format.md.
constexpr int projectFormat = 2;
constexpr std::string_view projectExtension = ".blockfit";

/// All there is to keep of a piece of work. Copying one does not copy its rows.
struct Project {
    std::shared_ptr<const Problem> problem;  ///< Never null.
    std::string source;                      ///< Where the rows came from, for the user: a file's name, "clipboard".
    /// The typed expression; empty for a table. Its ranges are those of the problem's inputs.
    std::string formula;
    SearchOptions options;  ///< Its seed and held-out share are those of the split that the errors were measured on.
    Summary summary;        ///< Its front is empty until a search has run.
    std::optional<Draft> draft;    ///< The model that the user selected or edited, with its locks.
    std::vector<Model> ownModels;  ///< The user's own formulas and edits, shown beside the front.

    [[nodiscard]] bool hasModel() const { return draft || !summary.front.empty(); }
    /// What is exported and predicts: the draft, or else the recommended model. Throws InputError if there is neither.
    [[nodiscard]] const Model& model() const;
    /// Whether model() is the one that the summary's finding and noise estimate speak of.
    [[nodiscard]] bool modelIsRecommended() const {
        return !summary.front.empty() && model().expression == summary.best().expression;
    }
};

/// The training and held-out rows that the project's errors were measured on.
[[nodiscard]] inline RowSplit splitOf(const Project& project) {
    return splitRows(project.problem->samples.rows(), project.options.heldOutShare, project.options.seed);
}

/// Atomic, and exact to the last bit. A million rows of ten columns take a fraction of a second. Throws WriteError.
void saveProject(const Project& project, const std::filesystem::path& path);

/// A typed expression gets its black box back. Throws InputError for a file that is missing, no project, damaged, or
/// of a newer format; every index in a project that it returns is in range.
[[nodiscard]] Project openProject(const std::filesystem::path& path);
/// The same from memory. `name` is what messages call it.
[[nodiscard]] Project openProjectBytes(std::string_view bytes, const std::string& name = "The file");

}  // namespace blockfit
