#include "core/score/source.h"

namespace blockfit {

Source Source::named(std::string_view text) {
    for (int kind = 0; kind < KindCount; ++kind)
        if (Source known(static_cast<Kind>(kind)); known.text() == text) return known;
    Source unknown;
    unknown.m_storedText = text;
    return unknown;
}

std::string Source::text() const {
    switch (m_kind) {
    case TypedFormula: return "your formula";
    case Edit: return "your edit";
    case Guess: return "your guess";
    case PartialFormula: return "your partial formula";
    case Constant: return "a constant";
    case LinearFit: return "a linear fit";
    case LogarithmicFit: return "a fit in logarithms";
    case DirectMethod: return "a direct method";
    case Catalogue: return "the catalogue of laws";
    case BlockBuilding: return "block building on the rows";
    case DimensionlessGroups: return "a search in dimensionless groups";
    case SharedShape: return "one shape for all the groups";
    case LogisticLink: return "a search on the logistic scale";
    case LogarithmicLink: return "a search on the logarithmic scale";
    case ResponseSurface: return "a surface, term by term";
    case Screening: return "a search of the inputs that matter";
    case Symmetries: return "a search in fewer variables";
    case Thresholds: return "a search for thresholds";
    case BlocksOnExpression: return "tests for blocks on the typed expression";
    case BlocksOnGrid: return "tests for blocks on the table's grid";
    case BlocksOnSurrogate: return "tests for blocks on a smooth surface through the rows";
    case AroundLocks: return "search around your locks";
    case SystemSearch: return "system search";
    case ShortApproximations: return "a search of short approximations";
    case GroupedVariables: return "grouped variables";
    case ClosedForm: return "closed form";
    case Ldse: return "simplex evolution";
    case Gp: return "genetic programming";
    case MultigeneGp: return "genetic programming of a sum";
    case Pme: return "parse-matrix evolution";
    case Abcp: return "bee colony";
    case TypedExpression: return "the typed expression";
    case Grid: return "the table's grid";
    case Surrogate: return "a smooth surface through the rows";
    case Unknown:
    case KindCount: break;
    }
    return m_storedText;
}

}  // namespace blockfit
