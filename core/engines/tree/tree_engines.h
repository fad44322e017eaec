#pragma once

#include "core/engines/engine.h"

// Engines that search formulas of any shape. Each has the signature and the contract of Engine.

namespace blockfit {

/// Genetic programming in the manner of GPTIPS, with one tree an individual.
[[nodiscard]] std::vector<Proposal> searchByGp(const EngineTask& task);

/// The same with several trees an individual, summed with least-squares weights. Better on a whole function that is a
/// sum, or has no exact law.
[[nodiscard]] std::vector<Proposal> searchByMultigeneGp(const EngineTask& task);

/// Parse-matrix evolution: a genetic algorithm on integer matrices, each row of which is one instruction.
[[nodiscard]] std::vector<Proposal> searchByPme(const EngineTask& task);

/// Artificial bee colony programming: trees improve by crossover with their neighbours, and stale ones are replaced.
[[nodiscard]] std::vector<Proposal> searchByAbcp(const EngineTask& task);

}  // namespace blockfit
