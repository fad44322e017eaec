#include "ui/results/model_list.h"

#include "core/base/indices.h"
#include "core/export/named_parts.h"
#include "core/problem/value_text.h"
#include "core/view/short_list.h"
#include "core/view/tolerance_wording.h"
#include "ui/theme/text.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Long neighbours mostly start alike, so a formula that must be shortened shows what it adds to the one above.
ShownFormula besideNeighbour(ShownFormula formula, const Expression& above) {
    if (above.empty()) return formula;
    NewTerms terms = termsBeyond(formula.expression, above, static_cast<int>(formula.names->size()));
    if (terms.shared < 2 || terms.expression.root() == 0) return formula;
    formula.folds = 1;
    formula.folded = [terms = std::move(terms), inputs = formula.names](int) {
        auto names = std::make_shared<std::vector<std::string>>(*inputs);
        names->push_back(std::to_string(terms.shared) + " terms like those above");
        return ShownFormula{terms.expression, names};
    };
    return formula;
}

GridCell noteCell(const Equation& equation, const Model& model, std::size_t index, const ListedShape* listed) {
    const Summary& summary = equation.summary;
    GridCell cell{.tip = "From: " + toQt(model.source.text())};
    const QString law = listed != nullptr ? toQt(listed->law) : QString();
    if (!summary.front.empty() && index == summary.recommended) {
        cell.text = ("★ Recommended\n" + law).trimmed();
    } else if (listed != nullptr) {
        cell.text = law.isEmpty() ? "Rival" : law;
        if (!listed->measureAt.empty())
            cell.text +=
                (law.isEmpty() ? ": measure at\n" : "\nMeasure at ") + toQt(measureAtText(*listed, *equation.problem));
        cell.tip = (toQt(measureSentence(*listed, *equation.problem)) + ' ' + cell.tip).trimmed();
    } else if (index >= summary.front.size()) {
        cell.text = capitalised(toQt(model.source.text()));
    }
    if (!law.isEmpty()) cell.tip.prepend(law + ". ");
    return cell;
}

GridCell probabilityCell(std::optional<double> probability, const ModelStanding* standing) {
    constexpr double hopeless = 1000;
    if (standing != nullptr && !standing->meetsConstraints)
        return numberCell("unmet", "It is not shown to meet a requirement.");
    const double odds = standing == nullptr ? 1 : std::exp(standing->natsBehind);
    const QString tip = odds == 1 ? QString()
                                  : QString("Beside the likeliest model here, the odds against it are %1 to 1.")
                                        .arg(odds < hopeless ? figureText(odds, 2) : "over 1000");
    if (probability) return numberCell(*probability, toQt(probabilityText(*probability)), tip);
    return numberCell(standing != nullptr ? "–" : "", tip);
}

GridCell aiccCell(const ModelStanding& standing, const Standings& all) {
    constexpr double hopeless = 1e4;
    if (std::isinf(standing.aicc)) return numberCell("–", "The rows are too few for so many parameters.");
    const double lag = standing.aicc - std::ranges::min(all.models, {}, &ModelStanding::aicc).aicc;
    return numberCell(
        lag, lag < hopeless ? QString::number(lag, 'f', 1) : figureText(lag, 2),
        QString("AICc %1, with %2 fitted values").arg(figureText(standing.aicc, 6)).arg(standing.parameters));
}

}  // namespace

std::vector<GridCell> modelHeadings(const Standings& standings, const QString& rows) {
    return {
        {"No."},
        {"Formula"},
        numberCell("Probability", "That its shape is the right one, among the formulas that were tried. A dash is "
                                  "for a model that is counted with “all other shapes”, or with one that it repeats."),
        numberCell("Size", "How many variables, functions and fitted constants the formula has."),
        numberCell("Worst\nerror", "On the rows, and off them as far as that could be checked."),
        numberCell("RMSE on\n" + rows,
                   "The RMSE on the rows that the constants were fitted to, which flatters a long formula."),
        standings.heldOut
            ? numberCell("Held-out\nRMSE", "The RMSE on the rows that were held out of the search.")
            : numberCell("Leave-one-\nout RMSE", "The RMSE of each row as predicted without it, to first order. This "
                                                 "tests the constants, and not the choice of the formula."),
        numberCell("ΔAICc", "Akaike's criterion for small samples, less the lowest here, without outliers. It counts "
                            "parameters only, so it flatters a formula that was searched for."),
        {"Note"}};
}

ModelList::ModelList(const Equation& equation, std::span<const Model> shown, const Standings& standings,
                     const ShownFormula& blank, const QString& rows)
    : order(indicesBelow<std::size_t>(shown.size())) {
    const std::vector<Model> models = equation.models();
    const std::vector<ListedShape> shortList = shortListOf(equation);
    const auto placeOnShortList = [&](std::size_t index) {
        const auto isSame = [&](const ListedShape& shape) {
            return shape.model.expression == models[index].expression;
        };
        return static_cast<std::size_t>(std::ranges::find_if(shortList, isSame) - shortList.begin());
    };
    std::ranges::stable_sort(order, {}, [&](std::size_t index) {
        return std::pair(placeOnShortList(index), index < equation.summary.front.size());
    });
    const std::vector<std::optional<double>> probabilities = probabilitiesOf(equation.summary, models, standings);
    std::vector<std::array<GridCell, Note + 1>> cells;
    Expression above;
    for (const std::size_t index : order) {
        const Model& model = shown[index];
        const ModelStanding* standing = index < standings.models.size() ? &standings.models[index] : nullptr;
        const std::size_t place = placeOnShortList(index);
        auto& row = cells.emplace_back();
        row[Number] = {QString::number(cells.size())};
        row[Formula].formula =
            besideNeighbour({model.expression, blank.names, blank.digits}, std::exchange(above, model.expression));
        row[Probability] = probabilityCell(probabilities[index], standing);
        row[Size] = numberCell(QString::number(model.expression.size()));
        if (const auto& worst = model.worst)
            row[Worst] = numberCell(toQt(worstErrorText(worst->overall, worst->tolerance)));
        row[Error] = numberCell(model.overall().rmse, figureText(model.overall().rmse, 3));
        row[Note] = noteCell(equation, models[index], index, place < shortList.size() ? &shortList[place] : nullptr);
        if (standing == nullptr) continue;
        const std::optional<double> error = standing->validatedError;
        row[ValidatedError] = error ? numberCell(*error, figureText(*error, 3)) : numberCell("–");
        row[Aicc] = aiccCell(*standing, standings);
        row[Aicc].alignment = Qt::AlignHCenter;
    }
    grid = {modelHeadings(standings, rows), static_cast<int>(cells.size()),
            [cells](int row, int column) { return cells[row][column]; }};
}

}  // namespace blockfit
