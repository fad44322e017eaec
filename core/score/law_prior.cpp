#include "core/score/law_prior.h"

#include "core/form/convert.h"
#include "core/formula/groups.h"
#include "core/laws/course.h"

#include <algorithm>
#include <utility>

namespace blockfit {
namespace {

constexpr double forALawOfTheKind = 2;
constexpr double forALawOfOtherKinds = 1.0 / 8;
constexpr double shareOfOwnLaws = 1.0 / 3;
constexpr double forABrokenMeaning = 0.1;

double weightOf(Law::Standing standing) {
    switch (standing) {
    case Law::Standing::Usual: return 32;
    case Law::Standing::Common: return 8;
    case Law::Standing::Rare: return 1;
    case Law::Standing::Reparametrized: break;
    }
    return 0;
}

/// The parameters that the user's options name, and that only laws of some field have: K_m, but not A.
std::vector<std::string> particularNamesIn(const Knowledge& knowledge, const Catalogue& laws) {
    std::vector<std::string> names = parametersNamedIn(knowledge);
    std::erase_if(names, [&](const std::string& name) {
        return std::ranges::any_of(
            laws.laws(), [&](const Law& law) { return law.isOfAnyInput && law.parameterCalled(name) != nullptr; });
    });
    return names;
}

}  // namespace

std::vector<std::string> parametersNamedIn(const Knowledge& knowledge) {
    std::vector<std::string> names;
    for (const auto* list : {&knowledge.shared, &knowledge.byGroup, &knowledge.random})
        names.insert(names.end(), list->begin(), list->end());
    for (const ParameterRange& bound : knowledge.parameters) names.push_back(bound.name);
    return names;
}

LawPrior::LawPrior(std::shared_ptr<const Catalogue> laws)
    : m_laws(std::move(laws)), m_sineWave(m_laws->called("Sine wave").index), m_beliefs{beliefsUnder({}, {})} {}

LawPrior::LawPrior(std::shared_ptr<const Catalogue> laws, const Problem& problem) : LawPrior(std::move(laws)) {
    constexpr double coldestUsualKelvins = 150;
    const std::vector<std::string> askedFor = particularNamesIn(problem.knowledge, *m_laws);
    if (!askedFor.empty()) m_beliefs = {beliefsUnder({}, askedFor)};
    const QuantityKind target = QuantityKind::of(problem.target.name, problem.target.unit);
    for (const Variable& input : problem.inputs) {
        Header header;
        // A typed expression has no header: its names are part of its text.
        if (!problem.blackBox)
            header.input = input.time ? QuantityKind::called("time") : QuantityKind::of(input.name, input.unit);
        if (header.input.isKnown()) header.target = target;
        if (header.input.name() == "temperature" && input.unit.empty())
            header.mayBeAbsolute = input.min > 0 && input.max > coldestUsualKelvins;
        const std::size_t place = std::ranges::find(m_beliefs, header, &Beliefs::header) - m_beliefs.begin();
        if (place == m_beliefs.size()) m_beliefs.push_back(beliefsUnder(header, askedFor));
        m_inputs.push_back({place, input.min, input.max});
    }
}

LawPrior::Beliefs LawPrior::beliefsUnder(const Header& header, std::span<const std::string> askedFor) const {
    const std::vector<Law>& laws = m_laws->laws();
    std::vector<double> weights(laws.size());
    // How well each name suits: one that the user implied, then one of the header's kind, then a general one.
    std::vector<std::pair<int, double>> aptness(laws.size());
    for (const Law& law : laws) {
        const Law::Use* use =
            law.absoluteInput && !header.mayBeAbsolute ? nullptr : law.useFor(header.input, header.target);
        const bool isRuledOut = header.input.isKnown() && !law.isOfAnyInput;
        if (law.standing == Law::Standing::Reparametrized) continue;
        const double weight = use != nullptr ? forALawOfTheKind * weightOf(use->standing)
                                             : (isRuledOut ? forALawOfOtherKinds : 1) * weightOf(law.standing);
        const bool isAskedFor = std::ranges::any_of(
            askedFor, [&](const std::string& name) { return law.parameterCalled(name) != nullptr; });
        const bool applies = use != nullptr || law.isOfAnyInput;
        const int rank = isAskedFor || (applies && m_laws->isOwn(law)) ? 3 : law.isOfAnyInput ? 1 : applies ? 2 : 0;
        weights[law.index] = weight;
        aptness[law.index] = {rank, weight};
    }

    // A peak or a sine wave is as likely to be one of a sum as to stand alone.
    const auto isSummed = [this](const Law& law) { return law.isPeak() || law.index == m_sineWave; };
    double ofOwn = 0;
    double ofBuiltIn = 0;
    for (const Law& law : laws)
        (m_laws->isOwn(law) ? ofOwn : ofBuiltIn) += weights[law.index] * (isSummed(law) ? 2 : 1);

    Beliefs beliefs{header, std::vector<double>(laws.size()), std::vector<double>(laws.size())};
    std::vector<const Law*> aptest(laws.size());
    for (const Law& law : laws) {
        double weight = weights[law.index];
        if (weight == 0) continue;
        if (m_laws->isOwn(law)) weight *= shareOfOwnLaws / (1 - shareOfOwnLaws) * ofBuiltIn / ofOwn;
        beliefs.ofShapes[m_laws->shapeOf(law)] += weight;
        beliefs.ofSums[law.index] = isSummed(law) ? weight : 0;
        beliefs.total += weight + beliefs.ofSums[law.index];
        const Law*& best = aptest[m_laws->curveOf(law)];
        if (best == nullptr || aptness[law.index] > aptness[best->index]) best = &law;
    }
    for (const Law* law : aptest)
        if (law != nullptr) beliefs.spellings.push_back(aptness[law->index].first > 0 ? law : &m_laws->unnamed(*law));
    return beliefs;
}

const LawPrior::Beliefs& LawPrior::beliefsFor(int input) const {
    return m_beliefs[input >= 0 && input < std::ssize(m_inputs) ? m_inputs[input].beliefs : 0];
}

double LawPrior::chanceOf(const Law& law, int input) const {
    const Beliefs& beliefs = beliefsFor(input);
    if (law.shareOfSums == 0) return beliefs.ofShapes[m_laws->shapeOf(law)] / beliefs.total;
    return law.shareOfSums * beliefs.ofSums[law.isCycle() ? m_sineWave : law.index] / beliefs.total;
}

bool LawPrior::isLikely(const Law& law, int input) const {
    return beliefsFor(input).ofShapes[m_laws->shapeOf(law)] >= weightOf(Law::Standing::Common);
}

bool LawPrior::runsAs(const Law& law, const Expression& formula, int input) const {
    if (law.course == Law::Course::Any || input < 0 || input >= std::ssize(m_inputs)) return true;
    const CurveCourse course(inTypicalGroup(formula), m_inputs[input].low, m_inputs[input].high);
    return law.course == Law::Course::Turns ? course.turns()
                                            : (law.course == Law::Course::Rises ? course.rises() : course.falls());
}

double LawPrior::chanceOf(const Form& shape, const Law* written, int input) const {
    const std::optional<Catalogue::Match> match = m_laws->matchOf(shape);
    if (!match && written == nullptr) return 0;
    std::optional<bool> turns;
    const auto keepsMeaning = [&](const Law* law) {
        // The range of a shifted input is not known here.
        if (law->course != Law::Course::Turns || variablesOf(shape) != std::vector{input}) return true;
        if (!turns) turns = runsAs(*law, toExpression(shape), input);
        return *turns;
    };
    const Beliefs& beliefs = beliefsFor(input);
    const double asWritten =
        written == nullptr ? 0 : chanceOf(*written, input) * (keepsMeaning(written) ? 1 : forABrokenMeaning);
    // A law that ties its numbers is not the law whose outline it has with them apart.
    if (!match ||
        (written != nullptr && written->shareOfSums == 0 && asWritten > 0 && m_laws->shapeOf(*written) != match->shape))
        return asWritten;
    const double byOutline = beliefs.ofShapes[match->shape] / beliefs.total *
                             (std::ranges::any_of(match->laws, keepsMeaning) ? 1 : forABrokenMeaning);
    return written != nullptr && written->shareOfSums > 0 ? asWritten + byOutline : std::max(asWritten, byOutline);
}

}  // namespace blockfit
