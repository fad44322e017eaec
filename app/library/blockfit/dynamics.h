#pragma once

#include <blockfit/project.h>

/// The differential equations behind a log against time.
namespace blockfit::api {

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

/// As Project::discover(). `clock` names the column of times. The target of `options` plays no
/// part, and the settings are those of the command line's `dynamics`: {"run", "batch"}, {"input", "u"}, {"order", "2"}.
[[nodiscard]] BLOCKFIT_API System discoverDynamics(const Table& table, const std::string& clock,
                                                   const Options& options = {}, const Settings& settings = {},
                                                   const std::stop_token& stop = {});

}  // namespace blockfit::api
