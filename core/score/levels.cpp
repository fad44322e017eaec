#include "core/score/levels.h"

#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// No formula worth reading has this many numbers for one input, so counting stops here.
constexpr std::size_t manyLevels = 24;

int distinctValuesOf(const std::vector<double>& column) {
    std::vector<double> seen;
    for (std::size_t i = 0; i < column.size() && seen.size() < manyLevels; ++i)
        if (std::ranges::find(seen, column[i]) == seen.end()) seen.push_back(column[i]);
    return static_cast<int>(seen.size());
}

/// A number that was rounded to a decimal counts too, since it could have been any other.
int fittedNumbersOf(const Form& form) {
    const auto isFitted = [](Number number) { return number.free || !ratioOf(std::abs(number.value)); };
    int count = 0;
    forEachTerm(form, [&](const Term& term) {
        count += isFitted(term.coefficient);
        count += static_cast<int>(std::ranges::count_if(term.factors, isFitted, &Factor::power));
    });
    return count;
}

/// In x (c + y), the constant belongs to x.
Form argumentMultipliedOut(const Term& term, const Factor& factor) {
    Form argument = factor.argument;
    if (!factor.isBracket() || !factor.power.is(1)) return argument;
    for (Term& inner : argument) {
        if (!inner.isConstant()) continue;
        for (const Factor& other : term.factors) {
            if (&other == &factor) continue;
            for (const int v : variablesOf({termOf(other)})) inner.factors.push_back(variableFactor(v));
        }
    }
    return argument;
}

/// Adds up, for each input, the fitted numbers in the terms and factors that have no other input.
void countOwnNumbers(const Form& form, std::vector<int>& numbers) {
    for (const Term& term : form) {
        if (const std::vector<int> used = variablesOf({term}); used.size() == 1) {
            numbers[used.front()] += fittedNumbersOf({term});
            continue;
        }
        for (const Factor& factor : term.factors) {
            const Form alone{termOf(factor, fixedAt(1))};
            if (const std::vector<int> used = variablesOf(alone); used.size() == 1)
                numbers[used.front()] += fittedNumbersOf(alone);
            else
                countOwnNumbers(argumentMultipliedOut(term, factor), numbers);
        }
    }
}

}  // namespace

LevelCounts::LevelCounts(const Columns& inputs) {
    for (const std::vector<double>& column : inputs) m_counts.push_back(distinctValuesOf(column));
}

std::optional<int> LevelCounts::saturatedBy(const Form& form, bool exact) const {
    // A single number is only a slope, which is the plainest account of two levels.
    constexpr int fewestNumbers = 2;
    std::vector<int> numbers(m_counts.size());
    countOwnNumbers(form, numbers);
    for (int v = 0; v < static_cast<int>(numbers.size()); ++v) {
        // One level is met by a number that the input shares with others.
        const int besidesScale = exact || m_counts[v] < 5 ? m_counts[v] - 1 : m_counts[v] - 2;
        if (m_counts[v] < static_cast<int>(manyLevels) && numbers[v] >= std::max(fewestNumbers, besidesScale)) return v;
    }
    return std::nullopt;
}

}  // namespace blockfit
