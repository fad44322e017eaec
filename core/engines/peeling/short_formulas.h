#pragma once

#include "core/fit/rows.h"
#include "core/formula/tape.h"

#include <cstdint>
#include <span>
#include <unordered_set>
#include <vector>

namespace blockfit {

/// Bottom-up enumeration of every short formula of some inputs that has no number to fit, shortest first, with its
/// values on the first rows. Of those whose values are proportional, only the first is kept (observational
/// equivalence).
class ShortFormulas {
public:
    static constexpr int lengthOfAnInput = 2;

    ShortFormulas(const Rows& rows, std::size_t rowCount, std::span<const int> inputs, FunctionSet functions,
                  std::size_t most);

    [[nodiscard]] std::size_t size() const { return m_formulas.size(); }
    [[nodiscard]] std::size_t rowCount() const { return m_rowCount; }
    /// Until forgetValues().
    [[nodiscard]] const double* values(std::size_t index) const { return m_values[index]; }
    void forgetValues() { m_values = {}; }
    [[nodiscard]] int length(std::size_t index) const { return m_formulas[index].length; }
    [[nodiscard]] Form form(std::size_t index) const;
    /// That of all its values; 0 if they have both.
    [[nodiscard]] double sign(std::size_t index) const { return m_formulas[index].sign; }

    /// Whether a sum could have it as one of its terms: it is no multiple of another, and cannot be multiplied out.
    [[nodiscard]] bool isTerm(std::size_t index) const;
    /// Whether its logarithm is no sum of plainer ones.
    [[nodiscard]] bool isIrreducible(std::size_t index) const;

private:
    enum class Rule : std::uint8_t {
        Input,
        Square,
        Inverse,
        Root,
        Growth,
        Decay,
        Log,
        Sin,
        Cos,
        Product,
        OnePlus,
        OneMinus,
        Sum,
        Difference,
        Twice,
        Half,
        TimesPi
    };
    struct Formula {
        Rule rule = Rule::Input;
        std::uint32_t a = 0;  ///< The first operand, or the input.
        std::uint32_t b = 0;
        int length = 0;
        double size = 0;  ///< RMS.
        double sign = 0;  ///< 0 if it has both.
    };

    [[nodiscard]] static bool isSum(Rule rule) { return rule >= Rule::OnePlus && rule <= Rule::Difference; }
    [[nodiscard]] static bool isMultiple(Rule rule) { return rule >= Rule::Twice; }
    void addOfLength(int length);
    [[nodiscard]] bool suits(Rule rule, const Formula& a, const Formula& b) const;
    void evaluate(const Formula& formula, double* out) const;
    void tryToAdd(Formula formula);
    void keepIfNew(Formula formula);

    std::size_t m_rowCount;
    std::size_t m_most;
    FunctionSet m_functions;
    std::vector<Formula> m_formulas;
    std::vector<std::uint32_t> m_firstOfLength;
    ArrayPool m_values;
    ArrayPool m_probes;  ///< Two random vectors. The ratio of the inner products with them is a fingerprint.
    std::unordered_set<std::uint64_t> m_fingerprints;
};

}  // namespace blockfit
