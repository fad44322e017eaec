#pragma once

#include "core/engines/engine.h"

// Engines that try given shapes. Each has the signature and the contract of Engine.

namespace blockfit {

/// The paper's shortcut: planes, polynomials, powers and exponentials, each started by linear least squares.
[[nodiscard]] std::vector<Proposal> searchByClosedForm(const EngineTask& task);

/// Low-dimensional simplex evolution of each template's inner numbers, with amplitude and offset solved linearly
/// (variable projection) and a finish by Levenberg-Marquardt. The library's templates have one or two inputs.
[[nodiscard]] std::vector<Proposal> searchByLdse(const EngineTask& task);

}  // namespace blockfit
