#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#if !defined(_WIN32)
#define BLOCKFIT_API __attribute__((visibility("default")))
#elif defined(BLOCKFIT_BUILDING_LIBRARY)
#define BLOCKFIT_API __declspec(dllexport)
#else
#define BLOCKFIT_API __declspec(dllimport)
#endif

/// BlockFit as a library: a table and options in, a summary out. Text is UTF-8, and any thread may call.
namespace blockfit::api {

struct Column {
    std::string name;
    std::vector<double> values;  ///< NaN for a missing value, which leaves its row out.
};

struct Options {
    std::string target;  ///< A column's name; empty is the last numeric column.
    double seconds = 10;
    int threads = 0;  ///< 0 uses every core.
    std::uint64_t seed = 1;
    std::uint64_t maxEvaluations = 0;  ///< 0 sets no limit.
    double heldOutShare = 0.2;
};

struct Formula {
    std::string expression;  ///< Plain infix at full precision, in Summary::symbols.
    std::string latex;       ///< For math mode.
    int size = 0;
    /// Of Summary::best, the cross-validated, held-out or leave-one-out error; a note says which. Within a list, all
    /// are measured on the same rows: those held out of the search if there are any, and else all of them.
    double rmse = 0;
    double r2 = 0;
};

/// One of the likely shapes.
struct Shape {
    Formula formula;
    double probability = 0;  ///< Among the formulas that the search tried. NaN in a project of format 2.
    std::string law;         ///< Its name, if it is one.
    /// The inputs, by name, at which a new row would best tell it from the recommended shape. Empty for that one.
    std::vector<std::pair<std::string, double>> measureAt;
    double deviations = 0;  ///< How far apart the two are there, in standard deviations of the noise.
};

struct Summary {
    Formula best;
    bool exact = false;                         ///< Whether `best` leaves only rounding error.
    std::vector<Formula> front;                 ///< From short to accurate.
    std::vector<std::string> inputs;            ///< The columns taken as inputs,
    std::vector<std::string> symbols;           ///< and what stands for each in an expression.
    std::vector<std::string> notes;             ///< Sentences on what was guessed, left out and found.
    double rmseStandardError = 0;               ///< Of `best.rmse`. 0 if it is not known.
    std::optional<double> probability;          ///< Of the shape of `best`, if a search has weighed it.
    std::vector<Shape> shortList;               ///< The recommended shape, and then its rivals from the likeliest.
    std::optional<double> probabilityOfOthers;  ///< Of all the shapes that are not on that list.
};

/// Blocks until the search ends. A stop or a limit still returns the best so far.
/// Throws std::invalid_argument, with a message for the user, if the table or the options cannot be used.
[[nodiscard]] BLOCKFIT_API Summary discover(const std::vector<Column>& table, const Options& options = {},
                                            const std::stop_token& stop = {});

/// The same for any file that the command line reads.
[[nodiscard]] BLOCKFIT_API Summary discoverInFile(const std::filesystem::path& file, const Options& options = {},
                                                  const std::stop_token& stop = {});

}  // namespace blockfit::api
