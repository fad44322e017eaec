#include "core/form/rewriting/rewriter.h"

#include "core/base/statistics.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/form/rewriting/algebra.h"
#include "core/form/rewriting/identities.h"
#include "core/form/rewriting/plainness.h"
#include "core/form/rewriting/writing.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <optional>
#include <unordered_set>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t mostNodesToRewrite = 400;

/// One way to write the formula, with its merits.
struct Variant {
    Form form;
    Separation separation;
    double effort = 0;  ///< To read it, with what is added for poor conditioning and for the steps that led to it.
    int steps = 0;
    int occurrences = 0;  ///< Of variables and functions.
    int fitted = 0;
    bool explored = false;

    [[nodiscard]] bool isPlainerThan(const Variant& other) const {
        return separation != other.separation ? separation > other.separation : effort < other.effort;
    }
};

/// Rewrites a formula in variables 0, 1 and so on, all of which it uses, and which has no named constants.
class Rewriter {
public:
    Rewriter(const Expression& formula, const RewriterRows& rows)
        : m_formula(formula), m_rows(rows), m_values(evaluate(formula, rows.inputs, rows.target.size())),
          m_start(toForm(formula)), m_seeksFalsePoles(rows.exact && formula.size() <= longestWithAFalsePole) {
        normalize(m_start, rows.positive);
        if (!std::ranges::all_of(m_values, [](double value) { return std::isfinite(value); })) m_values.clear();
        if (!m_values.empty()) setScales();
    }

    [[nodiscard]] Expression in(Spelling spelling) {
        if (m_values.empty() || m_start.empty()) return m_formula;
        if (spelling == Spelling::Plain) return plainest();
        const Form form =
            tidied(spelling == Spelling::Expanded ? multipliedOut(m_start) : factorised(m_start, m_precision));
        // Normalizing alone opens some brackets.
        const bool opened = spelling == Spelling::Expanded && form.size() != toForm(m_formula).size();
        if (!opened && shapeHash(form) == shapeHash(m_start)) return m_formula;
        const Expression written = writtenOut(form, m_rows.inputs, m_precision, m_rows.functions);
        // The user asked for it, however its terms may cancel.
        constexpr double sameToTheEye = 1e-7;
        return isFaithful(written, std::max(m_tolerance, sameToTheEye)) ? written : m_formula;
    }

private:
    static constexpr std::size_t probeCount = 5;
    static constexpr int longestWithAFalsePole = 16;  ///< A longer formula is slow to put over one denominator.
    static constexpr double mostRows = 0.9;
    /// Next to a pole or a zero, a row may differ by so much more than most rows do.
    static constexpr double worstRow = 1e4;

    [[nodiscard]] double missOn(std::size_t row, double value) const {
        const double miss = std::abs(value - m_values[row]) / (std::abs(m_values[row]) + m_typical);
        return std::isnan(miss) ? std::numeric_limits<double>::infinity() : miss;
    }

    [[nodiscard]] std::vector<double> missesOf(std::span<const double> values) const {
        std::vector<double> misses(values.size());
        for (std::size_t row = 0; row < values.size(); ++row) misses[row] = missOn(row, values[row]);
        return misses;
    }

    void setScales() {
        constexpr double ofAFit = 1e-10;
        constexpr double ofArithmetic = 1e-13;
        constexpr double ofAnExactNumber = 1e-11;
        constexpr double ofOneOperation = 1e-15;
        m_typical = std::max(magnitudeQuantile(m_values, 0.5), std::numeric_limits<double>::min());
        for (std::size_t row = 0; row < std::min(probeCount, m_values.size()); ++row) {
            std::vector<double>& point = m_probes.emplace_back();
            for (const std::vector<double>& column : m_rows.inputs) point.push_back(column[row]);
        }
        m_tolerance = m_rows.exact ? ofArithmetic : ofAFit;
        for (std::size_t row = 0; row < m_probes.size(); ++row)
            m_tolerance =
                std::max(m_tolerance, ofOneOperation * amplificationOn(row, valueAndErrorAt(m_start, m_probes[row])));
        if (!m_rows.exact) return;
        const double ownError = 10 * quantile(missesOf(m_rows.target), 0.5);  // it may have outliers
        m_tolerance = std::max(m_tolerance, ownError);
        m_precision = std::max(ofAnExactNumber, ownError);
    }

    [[nodiscard]] double amplificationOn(std::size_t row, ValueAndError at) const {
        const double ratio = at.error / (std::abs(m_values[row]) + m_typical);
        return std::isfinite(ratio) ? ratio : 1;
    }

    [[nodiscard]] bool isFaithful(const Expression& written, double tolerance) const {
        if (!written.usesOnly(m_rows.functions)) return false;
        const std::vector<double> misses = missesOf(evaluate(written, m_rows.inputs, m_values.size()));
        return std::ranges::max(misses) <= worstRow * tolerance && quantile(misses, mostRows) <= tolerance;
    }

    [[nodiscard]] Form tidied(Form form) const {
        const auto snap = [&] {
            bool changed = false;
            forEachTerm(form, [&](Term& term) {
                const Number round = snapped(term.coefficient, m_precision);
                changed = std::exchange(term.coefficient, round) != round || changed;
            });
            return changed;
        };
        snap();
        normalize(form, m_rows.positive);
        if (snap()) normalize(form, m_rows.positive);
        return form;
    }

    /// Nothing if it is another function.
    [[nodiscard]] std::optional<Variant> weighed(Form form, int steps) const {
        constexpr double forAStep = 0.35;  // so that a formula stays unless another is clearly better
        constexpr double forAFalsePole = 5;
        constexpr double harmlessAmplification = 30;
        double digitsLost = 0;
        for (std::size_t row = 0; row < m_probes.size(); ++row) {
            const ValueAndError at = valueAndErrorAt(form, m_probes[row]);
            if (steps > 0 && missOn(row, at.value) > worstRow * m_tolerance) return std::nullopt;
            digitsLost += std::log10(std::max(1.0, amplificationOn(row, at) / harmlessAmplification)) /
                          static_cast<double>(m_probes.size());
        }
        Variant variant{{}, separationOf(form), effortToRead(form) + digitsLost + forAStep * steps, steps};
        if (m_seeksFalsePoles && hasFalsePole(form)) variant.effort += forAFalsePole;
        forEachTerm(form, [&](const Term& term) {
            variant.fitted += !isRound(term.coefficient);
            for (const Factor& factor : term.factors) {
                variant.fitted += factor.power.free;
                variant.occurrences += !factor.isBracket();
            }
        });
        variant.form = std::move(form);
        return variant;
    }

    [[nodiscard]] std::vector<Form> variantsOf(const Form& sum) const {
        std::vector<Form> variants = normalFormsOf(sum, m_precision);
        std::ranges::move(identitiesOf(sum, m_rows.positive), std::back_inserter(variants));
        std::ranges::move(rearrangementsOf(sum, m_rows.positive), std::back_inserter(variants));
        return variants;
    }

    /// Best first from the formula as it is, for as long as that pays. The first is the formula itself.
    [[nodiscard]] std::vector<Variant> variants() const {
        // In occurrences, over all the variants that are tried. A long approximation hides no law to be recognised.
        const int mostWork = m_rows.exact ? 3000 : 500;
        const int mostOccurrences = m_rows.exact ? 200 : 24;
        constexpr int mostFruitless = 2;
        constexpr double longestDetour = 2;
        std::vector<Variant> found;
        if (std::optional<Variant> start = weighed(m_start, 0)) found.push_back(std::move(*start));
        std::unordered_set<std::uint64_t> seen{startHash(m_start)};
        std::size_t best = 0;
        for (int work = 0, fruitless = 0; work < mostWork && fruitless < mostFruitless;) {
            Variant* next = nullptr;
            for (Variant& each : found)
                if (!each.explored && (next == nullptr || each.isPlainerThan(*next))) next = &each;
            if (next == nullptr || next->occurrences > mostOccurrences ||
                next->effort > found[best].effort + longestDetour)
                break;
            next->explored = true;
            const int steps = next->steps + 1;
            const int length = next->occurrences;
            ++fruitless;
            for (Form& variant : withEachSumReplaced(next->form, [this](const Form& sum) { return variantsOf(sum); })) {
                if ((work += length) > 2 * mostWork) break;
                variant = tidied(std::move(variant));
                const std::uint64_t hash = startHash(variant);
                if (variant.empty() || seen.contains(hash) || !usesOnly(variant, m_rows.functions)) continue;
                std::optional<Variant> each = weighed(std::move(variant), steps);
                if (!each || each->fitted > found.front().fitted) continue;
                seen.insert(hash);
                found.push_back(std::move(*each));
                if (!found.back().isPlainerThan(found[best])) continue;
                best = found.size() - 1;
                fruitless = 0;
            }
        }
        return found;
    }

    [[nodiscard]] Expression plainest() const {
        std::vector<Variant> found = variants();
        // Nothing is worth growing to much more than twice the shortest variant.
        const int shortest = std::ranges::min_element(found, {}, &Variant::occurrences)->occurrences;
        const int longest = std::max(found.front().occurrences, 2 * (shortest + 1));
        std::ranges::stable_sort(found, &Variant::isPlainerThan);
        for (const Variant& each : found) {
            if (each.occurrences > longest) continue;
            const Expression written = writtenOut(each.form, m_rows.inputs, m_precision, m_rows.functions);
            if (each.steps == 0 && written == toExpression(each.form) && written.size() >= m_formula.size()) break;
            if (written.fittedValues().size() <= m_formula.fittedValues().size() && isFaithful(written, m_tolerance))
                return written;
            if (each.steps == 0) break;
        }
        return m_formula;
    }

    const Expression& m_formula;
    const RewriterRows& m_rows;
    std::vector<double> m_values;  ///< Empty if some are not finite.
    Form m_start;
    bool m_seeksFalsePoles;
    Columns m_probes;        ///< The first few rows, each as a point.
    double m_typical = 1;    ///< A miss is relative to this and the row's own value together.
    double m_tolerance = 0;  ///< The miss that most rows may have.
    double m_precision = 0;  ///< See snapped().
};

/// Each named constant is taken for a variable. Those come first, since coefficients are written first.
Expression rewrittenWithLetters(const Expression& formula, Spelling spelling, const RewriterRows& rows) {
    constexpr std::size_t enoughRows = 400;
    const auto inputs = static_cast<int>(rows.inputs.size());
    const SymbolicFormula symbolic = withNamesAsVariables(formula, inputs);
    std::vector<int> used = symbolic.expression.variables();
    if (used.empty() || used.size() > mostVariablesToRewrite) return formula;
    std::vector<int> places(used.back() + 1);
    std::stable_partition(used.begin(), used.end(), [inputs](int variable) { return variable >= inputs; });
    const std::span target = rows.target.first(std::min(enoughRows, rows.target.size()));
    Columns columns;
    Positivity positive;
    for (const int variable : used) {
        places[variable] = static_cast<int>(columns.size());
        columns.push_back(evaluate(symbolic.restored(Expression::variable(variable)), rows.inputs, target.size()));
        positive.push_back(variable < inputs && rows.positive[variable]);
    }
    RewriterRows own{columns, target, positive, rows.exact, rows.functions, {}};
    for (const Node& node : formula.nodes())
        if (isFunction(node.op)) own.functions.setAllowed(node.op, true);
    const Expression compact = symbolic.expression.renumbered(places);
    const Expression written = Rewriter(compact, own).in(spelling);
    if (written == compact) return formula;
    // Whatever is fitted has a name, and a product of exact numbers stays exact however long it is.
    const bool allNamed = compact.fittedValues().empty() && hasNamedParameters(formula);
    return symbolic.restored((allNamed ? frozen(written) : written).renumbered(used));
}

}  // namespace

Expression rewritten(const Expression& formula, Spelling spelling, const RewriterRows& rows) {
    const auto isBeyondForms = [](const Node& node) { return isFunction(node.op) && arity(node.op) == 2; };
    if (formula.nodes().size() > mostNodesToRewrite || formula.variables().empty() || rows.target.empty() ||
        std::ranges::any_of(formula.nodes(), isBeyondForms))
        return formula;
    if (!hasNamedParameters(formula)) {
        Expression written = rewrittenWithLetters(formula, spelling, rows);
        if (written.fittedValues().size() <= formula.fittedValues().size()) return written;
        if (formula.fittedValues().empty()) return frozen(written);
    }
    const Expression named = withAllNamed(formula, rows.taken);
    const Expression written = rewrittenWithLetters(named, spelling, rows);
    return written == named ? formula : written;
}

}  // namespace blockfit
