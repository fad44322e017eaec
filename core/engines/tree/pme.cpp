#include "core/engines/tree/search_context.h"
#include "core/engines/tree/tree_engines.h"

#include <algorithm>
#include <array>

namespace blockfit::tree {
namespace {

constexpr int registerCount = 2;
constexpr std::size_t matrixRows = 8;
/// Most instructions combine the last result with an input, and many rows are idle, so that formulas start small.
constexpr double usualOperandShare = 0.7;
constexpr double idleShare = 0.3;
constexpr double extraIdleShareAtBirth = 0.4;
constexpr double crossoverShare = 0.3;
constexpr double furtherMutationShare = 0.4;

/// An instruction: store primitive(left, right). An operand is a variable, the last result or a register.
/// Every result becomes the last result; `Store` may put it in a register too. `Constants` seeds the primitive's draws.
enum MatrixColumn { Operator, Left, Right, Store, Constants, MatrixColumns };
using Instruction = std::array<int, MatrixColumns>;

struct Genome {
    std::array<Instruction, matrixRows> matrix{};
    double loss = std::numeric_limits<double>::infinity();
};

class ParseMatrixEvolution {
public:
    explicit ParseMatrixEvolution(SearchContext& context)
        : m_context(context), m_random(context.random()), m_builder(context.builder()),
          m_variables(static_cast<int>(m_builder.variables())) {}

    /// One population, until it stagnates.
    void run() {
        constexpr std::size_t survivors = 30;
        constexpr std::size_t offspring = 90;
        constexpr double newcomerShare = 0.25;
        constexpr int patience = 8;
        constexpr double sameLoss = 1e-3;
        std::vector<Genome> population;
        Stagnation stagnation(patience);
        do {
            const std::size_t parents = population.size();
            for (std::size_t i = 0; i < offspring; ++i) {
                if (m_context.done()) return;
                Genome child = parents == 0 || m_random.chance(newcomerShare) ? randomGenome()
                                                                              : childOf({population.data(), parents});
                child.loss = m_context.evaluate(decode(child)).loss;
                population.push_back(child);
            }
            // Matrices of all but equal loss encode the same formula, and one of them is enough.
            std::ranges::stable_sort(population, {}, &Genome::loss);
            const auto alike = [](const Genome& a, const Genome& b) { return std::abs(a.loss - b.loss) < sameLoss; };
            population.erase(std::unique(population.begin(), population.end(), alike), population.end());
            population.resize(std::min(survivors, population.size()));
        } while (!stagnation.reached(population.front().loss));
    }

private:
    static constexpr int skipped = -1;  ///< As the operator: the row does nothing.

    int drawEntry(int column) {
        switch (column) {
        case Operator: return m_random.chance(idleShare) ? skipped : m_random.below(m_builder.primitives().size());
        case Left: return m_random.chance(usualOperandShare) ? m_variables : m_random.below(m_variables);
        case Right:
            return m_random.chance(usualOperandShare) ? m_random.below(m_variables)
                                                      : m_variables + 1 + m_random.below(registerCount);
        case Store: return m_random.below(1 + registerCount);
        default: return m_random.below(1U << 30);
        }
    }

    Instruction drawInstruction() {
        Instruction row;
        for (int column = 0; column < MatrixColumns; ++column) row[column] = drawEntry(column);
        return row;
    }

    Genome randomGenome() {
        Genome genome;
        for (Instruction& row : genome.matrix) {
            row = drawInstruction();
            if (m_random.chance(extraIdleShareAtBirth)) row[Operator] = skipped;
        }
        return genome;
    }

    Genome childOf(std::span<const Genome> ranked) {
        const auto pick = [&] {
            return ranked[std::min(m_random.below(ranked.size()), m_random.below(ranked.size()))];
        };
        Genome child = pick();
        if (m_random.chance(crossoverShare)) {
            const Genome mate = pick();
            const int cut = 1 + m_random.below(matrixRows - 1);
            std::copy(mate.matrix.begin() + cut, mate.matrix.end(), child.matrix.begin() + cut);
        }
        do {
            Instruction& row = child.matrix[m_random.below(matrixRows)];
            const int column = m_random.below(MatrixColumns);
            if (row[Operator] == skipped)
                row = drawInstruction();
            else
                row[column] = drawEntry(column);
        } while (m_random.chance(furtherMutationShare));
        return child;
    }

    Expression decode(const Genome& genome) {
        constexpr int mostNodes = 80;  // registers let a formula double with each row
        std::array<Expression, 1 + registerCount> results;
        for (int i = 0; i <= registerCount; ++i) results[i] = Expression::variable(i % m_variables);
        const auto operand = [&](int code) {
            return code < m_variables ? Expression::variable(code) : results[code - m_variables];
        };
        for (const Instruction& row : genome.matrix) {
            if (row[Operator] == skipped || results.front().root() > mostNodes) continue;
            Random constants(row[Constants]);
            results.front() = m_builder.apply(m_builder.primitives()[row[Operator]], operand(row[Left]),
                                              operand(row[Right]), constants);
            if (row[Store] > 0) results[row[Store]] = results.front();
        }
        return results.front();
    }

    SearchContext& m_context;
    Random& m_random;
    TreeBuilder& m_builder;
    int m_variables;
};

}  // namespace
}  // namespace blockfit::tree

namespace blockfit {

std::vector<Proposal> searchByPme(const EngineTask& task) {
    return tree::SearchContext::run(task, {}, [](tree::SearchContext& context) {
        while (!context.done()) tree::ParseMatrixEvolution(context).run();
    });
}

}  // namespace blockfit
