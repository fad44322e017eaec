#include "core/export/validation_outline.h"

#include "core/inference/shapes.h"
#include "core/notation/print.h"
#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

std::string schemeSentence(const Validation& validation) {
    const std::string limit = fmt::format("for up to {} s", numberText(validation.seconds, 3));
    switch (validation.scheme) {
    case ValidationScheme::Folds: break;
    case ValidationScheme::Groups:
        return fmt::format("The whole search was repeated in {}, {} each, leaving out the groups of '{}' in turn.",
                           countText(validation.folds.size(), "fold"), limit, validation.column);
    case ValidationScheme::LastRows:
        return fmt::format("The whole search was repeated, {}, without the last {}.", limit,
                           countText(validation.errors.rows, "row"));
    }
    return fmt::format("The whole search was repeated in {}, {} each, leaving out rows at random.",
                       countText(validation.folds.size(), "fold"), limit);
}

std::string shapeSentence(std::span<const std::size_t> shapes) {
    const std::ptrdiff_t same = std::ranges::count(shapes, 0U);
    if (shapes.size() == 1)
        return same == 1 ? "It found the shape of the recommended formula again."
                         : "It found another shape than that of the recommended formula.";
    std::ptrdiff_t most = 0;
    for (const std::size_t shape : shapes) most = std::max(most, std::ranges::count(shapes, shape));
    return fmt::format("The shape of the recommended formula won in {} of {} folds{}.", same, shapes.size(),
                       most > std::max<std::ptrdiff_t>(same, 1) ? fmt::format(", and another in {}", most) : "");
}

}  // namespace

std::vector<std::size_t> foldShapes(const Equation& equation, const Validation& validation) {
    std::vector<Expression> formulas{equation.summary.best().expression};
    for (const ValidatedFold& fold : validation.folds) formulas.push_back(fold.formula);
    std::vector<std::size_t> shapes = shapeNumbers(formulas, equation.problem->inputs);
    shapes.erase(shapes.begin());
    return shapes;
}

std::vector<std::string> validationSentences(const Equation& equation, const Validation& validation) {
    if (validation.folds.empty()) return {"The validation was stopped before its first fold ended."};
    const Errors& errors = validation.errors;
    const std::string rows = countText(errors.rows, "row");
    std::vector<std::string> sentences{
        schemeSentence(validation),
        std::isfinite(errors.rmse)
            ? fmt::format("On the {} left out{}, the RMSE is {} and R² is {}.", rows,
                          equation.summary.best().noise.outliers > 0 ? ", outliers included" : "",
                          errorText(errors.rmse), r2Text(errors.r2))
            : fmt::format("On some of the {} left out, the formula found without them is undefined.", rows),
        shapeSentence(foldShapes(equation, validation))};
    if (validation.folds.size() < validation.planned)
        sentences.push_back(fmt::format("The validation was stopped after {} of {} folds.", validation.folds.size(),
                                        validation.planned));
    return sentences;
}

TextTable validationTable(const Equation& equation, const Validation& validation) {
    const std::vector<std::string> names = formulaNames(*equation.problem);
    const std::vector<std::size_t> shapes = foldShapes(equation, validation);
    const bool grouped = validation.scheme == ValidationScheme::Groups;
    TextTable table{{grouped ? validation.column : "Fold", "Rows left out", "RMSE on them", "Shape", "Formula"}};
    for (std::size_t i = 0; i < validation.folds.size(); ++i) {
        const ValidatedFold& fold = validation.folds[i];
        table.push_back({grouped ? fmt::format("{}", fmt::join(fold.groups, ", ")) : std::to_string(i + 1),
                         std::to_string(fold.errors.rows), errorText(fold.errors.rmse),
                         shapes[i] == 0 ? "same" : fmt::format("other {}", shapes[i]),
                         toText(fold.formula, names, {Dialect::Readable})});
    }
    return table;
}

}  // namespace blockfit
