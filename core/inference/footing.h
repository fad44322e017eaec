#pragma once

#include "core/score/model.h"

#include <algorithm>
#include <span>

namespace blockfit {

/// The rows on which the models of one list are compared: the held-out ones if every model's prediction error was
/// measured there, and otherwise all of them.
struct Footing {
    bool heldOut = false;

    explicit Footing(std::span<const Model> models)
        : heldOut(!models.empty() && std::ranges::all_of(models, [](const Model& model) {
              return model.expected.basis == ErrorBasis::HeldOut;
          })) {}

    [[nodiscard]] Errors of(const Model& model) const { return heldOut ? model.expected.errors : model.overall(); }
    [[nodiscard]] const char* rows() const { return heldOut ? "held-out rows" : "all rows"; }
};

}  // namespace blockfit
