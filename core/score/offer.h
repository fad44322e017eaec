#pragma once

#include "core/form/form.h"
#include "core/score/source.h"

namespace blockfit {

/// A formula that a source puts forward: a form, which may be rewritten at will, or else a formula as it is written.
struct Offer {
    Form form;
    Source source;
    /// In the inputs. It keeps its writing, and with that its parameters' names, ties, groups and bounds.
    Expression written{};
    /// Whether its own residuals show the noise from the start. Otherwise the best formula's weights come first.
    bool hasOwnNoise = false;

    [[nodiscard]] bool keepsWriting() const { return !written.empty(); }
};

[[nodiscard]] std::vector<Offer> offersOf(std::vector<Form> forms, const Source& source);
[[nodiscard]] Offer offerAsWritten(Expression formula, Source source);
[[nodiscard]] std::vector<Offer> offersAsWritten(std::span<const Expression> formulas, const Source& source);

}  // namespace blockfit
