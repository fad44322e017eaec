#pragma once

#include "core/base/atomic_file.h"
#include "core/base/input_error.h"
#include "core/project/draft.h"
#include "core/project/study.h"
#include "core/project/validation_record.h"
#include "core/score/summary.h"
#include "core/search/options.h"

namespace blockfit {

/// The newest format that this build reads, and the one it writes. See docs/project-format.md.
constexpr int projectFormat = 3;
constexpr std::string_view projectExtension = ".blockfit";

/// All there is to keep of a piece of work. Copying one does not copy its rows.
struct Project {
    std::shared_ptr<const Problem> problem;  ///< Never null.
    std::string source;                      ///< Where the rows came from, for the user: a file's name, "clipboard".
    /// The typed expression; empty for a table. Its ranges are those of the problem's inputs.
    std::string formula;
    SearchOptions options;                  ///< Of the last search.
    Summary summary;                        ///< Its front is empty until a search has run.
    std::optional<Draft> draft;             ///< The model that the user selected or edited, with its locks.
    std::vector<Model> ownModels;           ///< The user's own formulas and edits, shown beside the front.
    std::shared_ptr<const RowSplit> split;  ///< What the errors were measured on. Set by startProject().
    std::optional<Validation> validation;   ///< Of the search, if the user asked for one.

    [[nodiscard]] bool hasModel() const { return draft || !summary.front.empty(); }
    /// What is exported and predicts: the draft, or else the recommended model. Throws InputError if there is neither.
    [[nodiscard]] const Model& model() const;
    [[nodiscard]] Draft draftInHand() const { return draft.value_or(Draft{model()}); }
    /// The front, then the user's own, then the rivals that are on neither list.
    [[nodiscard]] std::vector<Model> models() const;
    /// The rows as model() was fitted to them.
    [[nodiscard]] Study study() const { return {problem, split, hasModel() ? model() : Model()}; }
    /// Measures every model's errors afresh, on all the rows.
    void remeasure();
    /// Whether model() is the one that the summary's finding and noise estimate speak of.
    [[nodiscard]] bool modelIsRecommended() const {
        return !summary.front.empty() && model().expression == summary.best().expression;
    }
};

/// A project with its rows split, and no model yet. `formula` is as in Project.
[[nodiscard]] Project startProject(std::shared_ptr<const Problem> problem, std::string source,
                                   const SearchOptions& options, std::string formula = {});

/// A problem with what the user knows of it. Throws InputError for what does not suit it.
[[nodiscard]] Problem withKnowledge(Problem problem, Knowledge knowledge);
/// Throws WriteError if a file is there that is neither empty nor a project. saveProject() checks this too.
void checkReplacesOnlyAProject(const std::filesystem::path& path);

/// Atomic, and exact to the last bit. A million rows of ten columns take a fraction of a second. Throws WriteError.
void saveProject(const Project& project, const std::filesystem::path& path);

/// A typed expression gets its black box back. Throws InputError for a file that is missing, no project, damaged, or
/// of a newer format; every index in a project that it returns is in range.
[[nodiscard]] Project openProject(const std::filesystem::path& path);
/// The same from memory. `name` is what messages call it.
[[nodiscard]] Project openProjectBytes(std::string_view bytes, const std::string& name = "The file");

/// Several projects in one file, with a text that says how they belong together. See project_set.h.
struct ProjectBundle {
    std::string index;  ///< Empty for an ordinary file, which has one project.
    std::vector<Project> projects;
};
/// As saveProject() and openProject().
void saveBundle(const ProjectBundle& bundle, const std::filesystem::path& path);
[[nodiscard]] ProjectBundle openBundle(const std::filesystem::path& path);

}  // namespace blockfit
