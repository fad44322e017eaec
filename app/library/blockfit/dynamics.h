#pragma once

#include <blockfit/blockfit.h>

/// The differential equations behind a log against time.
namespace blockfit::api {

struct DynamicsOptions {
    std::string clock;                ///< A column's name. Required.
    std::string run;                  ///< The column that tells runs apart; empty if there is one run.
    std::vector<std::string> states;  ///< Empty for every other numeric column.
    std::vector<std::string> inputs;  ///< Driving inputs, which get no equation. The clock may be one.
    int order = 0;                    ///< 1 or 2. 0 is 1, unless a lone state turns back.
    double seconds = 10;
    int threads = 0;  ///< 0 uses every core.
    std::uint64_t seed = 1;
    std::uint64_t maxEvaluations = 0;  ///< 0 sets no limit.
};

struct Equation {
    std::string state;       ///< Its symbol.
    std::string expression;  ///< Its rate of change: plain infix at full precision, in System::symbols.
    std::string latex;       ///< The same for math mode.
};

struct System {
    std::vector<Equation> equations;   ///< For each state, and then for each velocity if the order is 2.
    bool exact = false;                ///< Whether they leave no more error than a solver would.
    std::vector<std::string> inputs;   ///< The states, the velocities and the driving inputs,
    std::vector<std::string> symbols;  ///< and what stands for each in an expression.
    std::vector<std::string> notes;    ///< Sentences on what was guessed and left out, the verdict and the errors.
};

/// As discover(): it blocks, and throws std::invalid_argument if the table or the options cannot be used.
[[nodiscard]] BLOCKFIT_API System discoverDynamics(const std::vector<Column>& table, const DynamicsOptions& options,
                                                   const std::stop_token& stop = {});

/// The same for any file that the command line reads.
[[nodiscard]] BLOCKFIT_API System discoverDynamicsInFile(const std::filesystem::path& file,
                                                         const DynamicsOptions& options,
                                                         const std::stop_token& stop = {});

}  // namespace blockfit::api
