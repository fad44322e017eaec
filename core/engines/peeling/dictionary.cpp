#include "core/engines/peeling/dictionary.h"

#include "core/engines/logarithms.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

TermBank::TermBank(const ShortFormulas& formulas, bool forLogarithms, bool keepsSquares) : m_formulas(formulas) {
    constexpr int lengthOfAnExponential = 4;
    constexpr std::size_t formulasForAnExponent = 5;
    for (std::size_t f = 0; f < formulas.size(); ++f) {
        if (forLogarithms && formulas.isIrreducible(f)) m_entries.push_back({f, formulas.length(f), true});
        if (formulas.isTerm(f) && (!forLogarithms || f * formulasForAnExponent < formulas.size()))
            m_entries.push_back({f, formulas.length(f) + (forLogarithms ? lengthOfAnExponential : 0)});
    }
    std::ranges::stable_sort(m_entries, {}, &Entry::length);
    const Kernels& loops = kernels();
    const std::size_t n = rowCount();
    m_values.reshape(m_entries.size(), n);
    std::size_t kept = 0;
    for (Entry entry : m_entries) {
        double* values = m_values[kept];
        std::copy_n(formulas.values(entry.formula), n, values);
        if (entry.isLogarithm) {
            entry.sign = formulas.sign(entry.formula);
            for (const Op op : {Op::Abs, Op::Log}) loops.unary[static_cast<std::size_t>(op)](values, values, n);
        }
        entry.size = std::sqrt(loops.dot(values, values, n));
        if (!std::isnormal(entry.size)) continue;
        loops.scale(values, 1 / entry.size, values, n);
        m_entries[kept++] = entry;
        if (entry.length == ShortFormulas::lengthOfAnInput) m_plainTerms = kept;
    }
    m_entries.resize(kept);
    if (!keepsSquares) return;
    m_squares.reshape(kept, n);
    for (std::size_t t = 0; t < kept; ++t) loops.multiply(m_values[t], m_values[t], m_squares[t], n);
}

Term TermBank::term(std::size_t index, double multiple) const {
    const Entry& entry = m_entries[index];
    const Number coefficient = freeAt(multiple / entry.size);
    Form form = m_formulas.form(entry.formula);
    if (!entry.isLogarithm) return form.front() * constantTerm(coefficient);
    if (entry.sign == 0) return logOfSize(std::move(form), coefficient);
    return termOf(functionFactor(Op::Log, std::move(form) * fixedAt(entry.sign)), coefficient);
}

void TermBank::productsWith(const double* probe, std::vector<double>& out) const {
    out.resize(size());
    kernels().dots(probe, m_values[0], m_values.stride(), size(), out.data(), rowCount());
}

void TermBank::squaresWith(const double* probe, std::vector<double>& out) const {
    out.resize(size());
    kernels().dots(probe, m_squares[0], m_squares.stride(), size(), out.data(), rowCount());
}

}  // namespace blockfit
