#include "ui/control/change_wording.h"

#include "core/inference/inspect.h"
#include "core/view/fit_wording.h"
#include "core/view/wording.h"
#include "ui/theme/text.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr const char* promotedSentence = " It is now the recommended model.";

QString ratioPhrase(double ratio) {
    constexpr double noticeable = 0.005;
    if (std::abs(ratio - 1) < noticeable) return "no change to speak of";
    const QString direction = ratio < 1 ? " lower" : " higher";
    const double times = std::max(ratio, 1 / ratio);
    if (times < 2) return shareText(std::abs(ratio - 1)) + direction;
    return times < 1e6 ? figureText(times, 2) + " times" + direction : "far" + direction;
}

QString besideRecommended(const Equation& equation) {
    const Step step{.draft = equation.draftInHand(), .before = equation.summary.best().overall()};
    constexpr double clearlyMore = 1.1;
    return step.errorRatio() > clearlyMore
               ? " Its RMSE is " + ratioPhrase(step.errorRatio()) + " than the recommended model's."
               : " It does not rank clearly above the search's models.";
}

}  // namespace

QString changeSentence(const Steered& steered) {
    const Step& step = steered.step;
    if (!step.whyUnchanged.empty())
        return capitalised(toQt(step.action)) + ": nothing changed. " + toQt(step.whyUnchanged);
    return QString("%1: RMSE on all rows %2 → %3, %4.%5")
        .arg(capitalised(toQt(step.action)), figureText(step.before.rmse, 3),
             figureText(step.draft.model.overall().rmse, 3), ratioPhrase(step.errorRatio()),
             steered.promoted ? promotedSentence : "");
}

QString ownFitSentence(const OwnFit& own, const Problem& original, const Equation& before) {
    constexpr int mostListed = 6;
    const Problem& problem = *own.equation.problem;
    QStringList values;
    for (const Estimate& parameter : own.estimates.byName()) {
        const QString name = toQt(parameter.name);
        if (!parameter.group)
            values << name + " = " + toQt(estimateText(parameter.value, parameter.standardError));
        else if (own.fit.noise.populationOf(ParameterName(parameter.name)) == nullptr &&
                 !values.contains(name + " by group"))
            values << name + " by group";
    }
    // A law's parameters have a line of their own.
    if (values.size() > mostListed || lawOf(problem, own.fit.expression)) values.clear();
    QString text = values.isEmpty() ? QString("Your formula.") : "Your formula: " + values.join(",  ") + '.';
    for (const std::string& note : fitNotes(own)) text += ' ' + toQt(note);
    if (const std::size_t lost = original.samples.rows() - problem.samples.rows(); lost > 0)
        text += QString(" %1 is undefined on %2, which are left out.")
                    .arg(toQt(problem.target.name), toQt(countText(lost, "row")));
    if (before.hasModel() && before.problem->target.name != problem.target.name)
        text += " Undo brings back the models of " + toQt(before.problem->target.name) + '.';
    if (!own.equation.summary.front.empty())
        text += own.equation.modelIsRecommended() ? promotedSentence : besideRecommended(own.equation);
    return text;
}

}  // namespace blockfit
