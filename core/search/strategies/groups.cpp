#include "core/formula/groups.h"
#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/fit/logistic.h"
#include "core/form/convert.h"
#include "core/formula/parameters.h"
#include "core/score/group_evidence.h"
#include "core/score/prior.h"
#include "core/score/sharing.h"
#include "core/search/law_search.h"
#include "core/search/strategies/strategies.h"
#include "core/search/strategies/subproblems.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace blockfit {
namespace {

/// One shape for all the groups, with each of its constants shared or by group.
class GroupSearch : public SubproblemSearch {
public:
    GroupSearch(SearchState& state, std::uint64_t seed)
        : SubproblemSearch(state, seed), m_problem(run().problem()), m_group(m_problem.groupInput().value_or(0)) {
        for (int input = 0; input < std::ssize(m_problem.inputs); ++input)
            if (input != m_group) m_others.push_back(input);
    }

    [[nodiscard]] double weight() const override { return 1; }
    [[nodiscard]] bool isOpen() const override { return !hasConverged(); }

    void search(std::uint64_t effort) override {
        if (steps() == 0) offerUsualShapes();
        if (archive().solved()) return;
        // Pooled rows show a shape best where the groups are small, and one group where they differ in more than scale.
        for (const bool pooled : {true, false}) {
            Problem part = m_problem.part(pooled ? pooledRows() : rowsOfOneGroup(), m_others);
            part.knowledge = {.partial = m_problem.knowledge.partial, .ownLaws = m_problem.knowledge.ownLaws};
            std::vector<Expression> shapes;
            for (const Expression& formula : formulasFor(part, effort / 2))
                addSpellings(shapes, formula.renumbered(m_others));
            offerShapes(std::move(shapes));
        }
    }

private:
    [[nodiscard]] bool isChance() const { return archive().best().noise.kind == NoiseKind::YesOrNo; }

    void offerUsualShapes() {
        constexpr std::size_t mostInputsOfAPlane = 12;
        if (!m_problem.knowledge.partial.empty()) return;
        std::vector<Expression> shapes{Expression::parameter(quantile(run().samples().target, 0.5))};
        for (const Ranked* guess : archive().front())
            if (!guess->expression.variables().empty()) shapes.push_back(guess->expression);
        Expression plane = shapes.front();
        for (const int input : m_others)
            plane = std::move(plane) + Expression::parameter(0) * Expression::variable(input);
        if (m_others.size() > 1 && m_others.size() <= mostInputsOfAPlane) shapes.push_back(plane);
        if (isChance() && m_others.size() <= mostInputsOfAPlane && run().options().functions.allows(Op::Exp))
            shapes.push_back(logisticOf(plane));
        offerShapes(std::move(shapes));

        const Origins& origins = archive().objective().origins();
        const LawSearch laws(archive(), run().options().functions, m_problem.symbols(), run().budget());
        std::vector<int> used = m_others;
        std::erase_if(used, [this](int input) { return !variesWithinGroups(input); });
        if (used.size() > 1) used = archive().best().expression.variables();
        std::erase(used, m_group);
        for (const LawSearch::Tier tier : {LawSearch::Tier::Likely, LawSearch::Tier::Others})
            for (int variable = 0; variable < static_cast<int>(archive().rows().variables()); ++variable)
                if (used == std::vector{origins.inputOf(variable)} && !archive().solved() && !run().mustStop())
                    offerShapes(laws.started(variable, tier));
    }

    [[nodiscard]] bool variesWithinGroups(int input) const {
        const Samples& rows = run().samples();
        std::map<double, double> first;
        for (std::size_t row = 0; row < rows.rows(); ++row)
            if (first.try_emplace(rows.inputs[m_group][row], rows.inputs[input][row]).first->second !=
                rows.inputs[input][row])
                return true;
        return false;
    }

    /// Groups often differ by a factor or an offset that no constant of the shape stands for.
    void addSpellings(std::vector<Expression>& shapes, const Expression& formula) {
        if (hasNamedParameters(formula) || !m_problem.knowledge.partial.empty()) return shapes.push_back(formula);
        const Objective& objective = archive().objective();
        Form form = withScalesFree(objective.ranked(formula).form);
        if (variablesOf(form).empty() || !m_tried.insert(shapeHash(form)).second) return;
        // A factor or an offset would take a chance out of its range, and its predictor has both.
        if (isChance()) return shapes.push_back(formula);
        const auto spelled = [&](const Form& each) { return objective.origins().inInputs(toExpression(each)); };
        shapes.push_back(spelled(form));
        if (!form.front().isConstant()) shapes.push_back(shapes.back() + Expression::parameter(0));
        if (const double scale = form.back().coefficient.value; form.size() > 1 && scale != 0) {
            form = std::move(form) * freeAt(1 / scale);
            form.back().coefficient = fixedAt(1);
            shapes.push_back(Expression::parameter(scale) * spelled(form));
        }
    }

    /// Choosing what to share takes many fits, so only a few shapes get that: the first, which are the closest to the
    /// pooled rows, and those that rank best with nothing shared. The latter alone would miss a shape with more
    /// constants than one group's rows determine.
    void offerShapes(std::vector<Expression> shapes) {
        constexpr std::size_t mostChosenFor = 10;
        constexpr std::size_t closestChosenFor = 4;
        const Objective& objective = archive().objective();
        Budget& budget = run().budget();
        std::vector<Ranked> apart(shapes.size());
        parallelFor(shapes.size(), [&](std::size_t i) {
            if (!budget.spent()) apart[i] = withAllByGroup(shapes[i], objective, m_problem, budget);
        });
        std::vector<std::size_t> order = indicesBelow<std::size_t>(shapes.size());
        std::ranges::stable_sort(std::span(order).subspan(std::min(order.size(), closestChosenFor)), {},
                                 [&](std::size_t i) { return apart[i].length(); });
        // They stand for their shapes if the time runs out first.
        for (Ranked& model : apart) {
            model.isFinal = false;
            if (std::isfinite(model.length())) archive().admit(std::move(model));
        }
        std::vector<Expression> chosen(std::min(shapes.size(), mostChosenFor));
        parallelFor(chosen.size(), [&](std::size_t i) {
            chosen[i] = withSharingChosen(shapes[order[i]], objective, m_problem, budget).expression;
        });
        archive().consider(offersAsWritten(chosen, sourceOfSharing(m_problem)), budget);
    }

    /// Every row as it would be in a typical group, as far as the best formula knows.
    Samples pooledRows() const {
        Samples rows = run().samples();
        if (!isChance()) rows.target = pooledBy(archive().best().expression, archive().rows()).target;
        return rows;
    }

    /// That of a row drawn at random, so large groups come up most.
    Samples rowsOfOneGroup() {
        const std::vector<double>& groups = run().samples().inputs[m_group];
        const double group = groups[random().below(groups.size())];
        std::vector<std::uint32_t> rows;
        for (std::uint32_t row = 0; row < groups.size(); ++row)
            if (groups[row] == group) rows.push_back(row);
        return run().samples().select(rows);
    }

    const Problem& m_problem;
    int m_group;
    std::vector<int> m_others;
    std::set<std::uint64_t> m_tried;
};

}  // namespace

std::unique_ptr<Strategy> strategies::groups(SearchState& state, std::uint64_t seed) {
    return state.run->problem().groupInput() ? std::make_unique<GroupSearch>(state, seed) : nullptr;
}

}  // namespace blockfit
