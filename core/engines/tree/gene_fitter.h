#pragma once

#include "core/engines/tree/basis.h"
#include "core/engines/tree/genes.h"
#include "core/problem/problem.h"

namespace blockfit::tree {

struct Tuning {
    int steps = 6;            ///< Steps that gain little. Those that cut the error sharply are not counted.
    double tolerance = 4e-3;  ///< Finish once a step gains less than this share of the squared error.
};

/// Fits genes to a set of rows: the offset and the weights by linear least squares, and the constants of the genes that
/// are not settled by Levenberg-Marquardt with the linear ones projected out.
class GeneFitter {
public:
    /// There must be a row, and no weight may be 0.
    explicit GeneFitter(Samples rows);

    [[nodiscard]] const Samples& rows() const { return m_rows; }
    /// Passes over the rows since the last call.
    [[nodiscard]] std::uint64_t takePasses();

    /// Genes that are undefined on a row, or add nothing to the others, are dropped. The error is as in Proposal.
    [[nodiscard]] Individual fit(Genes genes, Tuning tuning);
    /// Of the last fit: its error if each row in turn had been left out of the linear part. A gene that serves only a
    /// few rows gains nothing by this measure.
    [[nodiscard]] double leaveOneOutError();
    /// Of any formula, as it stands.
    [[nodiscard]] double errorOf(const Expression& formula);

private:
    bool pushGene(const Expression& tree);
    void pushUseful(Genes& genes, bool settled, Genes& kept);
    double solveLinear();
    double project(const Genes& genes);
    void linearize(const Genes& genes);
    void tune(Genes& genes, Tuning tuning);
    [[nodiscard]] double relative(double squares) const;

    const Kernels& m_loops = kernels();
    Samples m_rows;                ///< With weights, of which the largest is 1.
    std::vector<double> m_target;  ///< Less its mean, weighted, and in units of m_unit.
    double m_mean = 0;
    double m_unit = 1;
    double m_targetSquares = 0;
    std::uint64_t m_passes = 0;

    Evaluator m_evaluator;
    Basis m_basis;  ///< The offset, the settled genes, the others, and at times their derivatives.
    Basis::Tail m_slopes;
    std::size_t m_settled = 0;
    std::vector<double> m_rest;  ///< What the offset and the settled genes leave of the target.
    std::vector<double> m_residual;
    double m_squares = 0;
    std::vector<double> m_coordinates;
    std::vector<double> m_weights;
    std::vector<double> m_values;
    std::vector<double> m_jacobian;
    Genes m_trial;
};

}  // namespace blockfit::tree
