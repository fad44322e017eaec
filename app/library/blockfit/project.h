#pragma once

#include <blockfit/blockfit.h>

#include <functional>
#include <memory>
#include <utility>

/// Searches and fits whose outcome lasts: it predicts, and is saved as the window's and the command line's projects.
/// Whatever cannot be used throws std::invalid_argument, with a message for the user.
namespace blockfit::api {

/// The command line's options without their dashes: {"weights", "w"}, {"group", "batch"}, {"increasing", "dose"},
/// {"partial", "m*g*h + f(v)"}, {"no-poles", ""}. docs/library.md lists them.
using Settings = std::vector<std::pair<std::string, std::string>>;

/// Labels, or dates such as 2024-03-01 09:30.
struct TextColumn {
    std::string name;
    std::vector<std::string> cells;  ///< Empty for a missing value.
};

/// Rows to search, to fit or to predict for. A unit follows its column's name: "v [m/s]". Copies share the rows.
class BLOCKFIT_API Table {
public:
    explicit Table(const std::vector<Column>& numbers, const std::vector<TextColumn>& texts = {});
    /// Any file that the command line reads.
    [[nodiscard]] static Table read(const std::filesystem::path& file);

private:
    friend struct Access;
    struct Contents;
    Table() = default;
    std::shared_ptr<const Contents> m_contents;
};

struct Progress {
    double seconds = 0;
    std::uint64_t evaluations = 0;
    Formula best;              ///< So far. Its expression is empty at first, and its errors may come from a subsample.
    std::size_t runsMade = 0;  ///< Of a simulator.
    std::size_t runsLeft = 0;
};

struct Range {
    std::string name;
    double min = 0;
    double max = 0;
};

/// A simulator within the program.
struct Function {
    /// It takes a value for each range, and returns NaN where it has none. An exception ends the search.
    std::function<double(const std::vector<double>& point)> value;
    /// A later search with the same name and ranges goes on from this one's runs, so put a version and any parameters
    /// in it. Without a name, runs are logged but never resumed unasked.
    std::string name;
    bool isThreadSafe = false;  ///< If not, only the thread that searches calls it.
};

/// Called at most about 30 times a second, from any of the search's threads but never from two at once. It must not
/// throw.
using ProgressHandler = std::function<void(const Progress&)>;

struct Parameter {
    std::string name;
    std::string group;  ///< Its label, if each group has its own; then the name comes once for each.
    double value = 0;
    double standardError = 0;  ///< Infinite if the rows do not determine it, and 0 if it is fixed.
    std::string unit;
    /// Of a random parameter, which first comes with no group: `value` is then its population's mean, and this the
    /// standard deviation between groups. Else 0.
    double betweenSd = 0;
};

enum class Interval {
    None,
    Prediction,  ///< Where a new measurement will lie.
    Confidence   ///< Where the mean of such measurements lies.
};

struct Prediction {
    std::vector<double> values;  ///< One for each row; NaN where there is none.
    std::vector<double> lower;   ///< Empty without an interval.
    std::vector<double> upper;
    std::vector<std::string> notes;  ///< Sentences on the rows that have no value or are extrapolated, and on units.
};

/// Rows with their formulas. It never changes, so copies are cheap and any thread may use it.
class BLOCKFIT_API Project {
public:
    /// Blocks until the search ends. A stop or a limit still returns the best so far.
    [[nodiscard]] static Project discover(const Table& table, const Options& options = {},
                                          const Settings& settings = {}, const std::stop_token& stop = {},
                                          const ProgressHandler& onProgress = {});
    /// Calls a function in rounds, at no more points than the setting "max-calls". docs/simulators.md has the rest.
    [[nodiscard]] static Project discoverFunction(const Function& function, const std::vector<Range>& ranges,
                                                  const Options& options = {}, const Settings& settings = {},
                                                  const std::stop_token& stop = {},
                                                  const ProgressHandler& onProgress = {});
    /// The same for a program, which is run once for each point: "solver --speed {v}".
    [[nodiscard]] static Project discoverCommand(const std::string& command, const std::vector<Range>& ranges,
                                                 const Options& options = {}, const Settings& settings = {},
                                                 const std::stop_token& stop = {},
                                                 const ProgressHandler& onProgress = {});
    /// Fits a formula such as "rate = V*conc/(K + conc)", in which each name that is no column is a parameter.
    [[nodiscard]] static Project fit(const Table& table, const std::string& formula, const Settings& settings = {},
                                     const std::stop_token& stop = {});
    /// A project with one target, and a model.
    [[nodiscard]] static Project open(const std::filesystem::path& file);

    /// Throws std::runtime_error if it cannot write, or if the file is there and is no project.
    void save(const std::filesystem::path& file) const;

    /// In its expressions, a parameter by group stands by its name. A fit has no front.
    [[nodiscard]] Summary summary() const;
    /// Those of Summary::best, in reading order.
    [[nodiscard]] std::vector<Parameter> parameters() const;
    /// Finds the inputs by their names, and converts a column in another unit. The intervals of a search's recommended
    /// formula include doubt about its shape, and a note says so.
    [[nodiscard]] Prediction predict(const Table& table, Interval interval = Interval::None, double level = 0.9) const;
    /// In a format of the command line's `export`, such as "json", "c" or "report".
    [[nodiscard]] std::string exported(const std::string& format) const;

private:
    friend struct Access;
    struct Contents;
    Project() = default;
    std::shared_ptr<const Contents> m_contents;
};

}  // namespace blockfit::api
