#include "core/engines/approximation/approximation_search.h"

#include "core/engines/approximation/approximation_edits.h"
#include "core/form/normalize.h"
#include "core/form/small_numbers.h"

#include <algorithm>
#include <utility>

namespace blockfit {

ApproximationSearch::ApproximationSearch(const ApproximationRows& rows, const WorstCase& worstCase,
                                         FunctionSet functions, std::vector<Form> known, std::size_t mostEnumerated,
                                         std::uint64_t seed)
    : m_rows(rows), m_worstCase(worstCase), m_functions(functions), m_gate(functions), m_random(seed),
      m_seeds(rows, functions, known, mostEnumerated, m_random), m_adopted(std::move(known)) {}

std::vector<ApproximationSearch::Task> ApproximationSearch::nextTasks() {
    constexpr std::size_t seedsAtAStep = 8;
    constexpr std::size_t firstSeeds = 48;
    constexpr int parentsAtAStep = 16;
    std::vector<Task> tasks;
    for (Form& form : std::exchange(m_adopted, {})) tasks.push_back({.parent = std::move(form), .isAdopted = true});
    const std::size_t end =
        std::min<std::size_t>(m_nextSeed + (m_nextSeed == 0 ? firstSeeds : seedsAtAStep), m_seeds.size());
    while (m_nextSeed < end) tasks.push_back({.seed = m_nextSeed++});
    for (int i = 0; i < parentsAtAStep; ++i)
        if (Form parent = m_pool.draw(m_random); !parent.empty()) tasks.push_back({.parent = std::move(parent)});
    return tasks;
}

void ApproximationSearch::run(Task& task, Random& random, Budget& budget) const {
    constexpr int childrenOfAParent = 12;
    constexpr double chanceOfRelaxing = 0.5;
    constexpr double chanceOfASecondEdit = 0.25;
    constexpr int mostTriesOfAShape = 3;
    const auto develop = [&](Form form) {
        budget.charge(1);
        normalize(form, m_rows.nonNegative);
        form = withLongNumbersFree(std::move(form));
        const std::uint64_t shape = shapeHash(form);
        if (const auto tries = m_tries.find(shape);
            !task.isAdopted && tries != m_tries.end() && tries->second >= mostTriesOfAShape)
            return;
        task.tried.push_back(shape);
        Snapping{m_rows, m_worstCase, m_gate, m_pool}.develop(std::move(form), random, budget, task.found);
    };
    if (task.seed) {
        for (Form& shape : m_seeds.shapesOf(*task.seed, random)) develop(std::move(shape));
        return;
    }
    if (task.isAdopted) {
        develop(task.parent);
        relaxNumbers(task.parent, m_rows.nonNegative);
        develop(task.parent);
        return;
    }
    for (int child = 0; child < childrenOfAParent; ++child) {
        Form form = task.parent;
        bool isEdited = editApproximation(form, m_rows, m_functions, random);
        if (isEdited && random.chance(chanceOfASecondEdit))
            isEdited = editApproximation(form, m_rows, m_functions, random);
        if (!isEdited) continue;
        if (random.chance(chanceOfRelaxing)) relaxNumbers(form, m_rows.nonNegative);
        develop(std::move(form));
    }
}

std::vector<Approximation> ApproximationSearch::step(std::optional<int> enough, int largestSize, Budget& budget) {
    constexpr int leastAim = 4;
    m_pool.aimAt(std::min(
        {std::max(leastAim, m_pool.sizeOfClosest()), largestSize, enough ? std::max(1, *enough - 1) : largestSize}));
    std::vector<Task> tasks = nextTasks();
    const std::uint64_t seed = m_random.bits();
    parallelFor(tasks.size(), [&](std::size_t i) {
        Random own(seed, i);
        if (!budget.spent()) run(tasks[i], own, budget);
    });
    budget.charge(1);
    if (constexpr std::size_t mostRemembered = 1'000'000; m_tries.size() > mostRemembered) m_tries.clear();
    std::vector<Approximation> found;
    for (Task& task : tasks) {
        for (const std::uint64_t shape : task.tried) ++m_tries[shape];
        for (Approximation& each : task.found) {
            m_pool.add(each);
            found.push_back(std::move(each));
        }
    }
    return found;
}

}  // namespace blockfit
