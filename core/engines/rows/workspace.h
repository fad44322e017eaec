#pragma once

#include "core/engines/rows/atom_bank.h"
#include "core/engines/rows/sinusoid_bank.h"

namespace blockfit {

/// The atoms and sinusoids on one set of inputs. They do not depend on the target, so searches can share them.
struct Banks {
    /// Scans see no more rows than this; fits see them all.
    static constexpr std::size_t mostScannedRows = 512;

    std::size_t scannedRows;
    AtomBank atoms;
    SinusoidBank sinusoids;

    Banks(const Rows& rows, const Vocabulary& vocabulary, std::uint64_t seed, const Budget& budget)
        : scannedRows(std::min(rows.count(), mostScannedRows)),
          atoms(rows, scannedRows, vocabulary, Random(seed, 1), budget),
          sinusoids(rows, scannedRows, vocabulary.functions, Random(seed, 2), budget) {}
};

/// Which forms a search builds.
enum class FormClass : std::uint8_t {
    Flat,   ///< The paper's class: sums of products of templates. Few moves, so it gets far with many blocks.
    Nested  ///< Any.
};

/// What a move may use.
struct Workspace {
    const Rows& rows;
    const Banks& banks;
    FunctionSet functions;
    FormClass formClass;
    Budget& budget;
    Random random;
};

}  // namespace blockfit
