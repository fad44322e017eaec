#include "core/score/offer.h"

#include <utility>

namespace blockfit {

std::vector<Offer> offersOf(std::vector<Form> forms, const Source& source) {
    std::vector<Offer> offers;
    offers.reserve(forms.size());
    for (Form& form : forms) offers.push_back({std::move(form), source});
    return offers;
}

Offer offerAsWritten(Expression formula, Source source) {
    return {.source = std::move(source), .written = std::move(formula), .hasOwnNoise = true};
}

std::vector<Offer> offersAsWritten(std::span<const Expression> formulas, const Source& source) {
    std::vector<Offer> offers;
    offers.reserve(formulas.size());
    for (const Expression& formula : formulas) offers.push_back(offerAsWritten(formula, source));
    return offers;
}

}  // namespace blockfit
