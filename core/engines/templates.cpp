#include "core/engines/templates.h"

#include "core/fit/compiled_form.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

using Grid = std::initializer_list<double>;

/// What a shape is applied to, with its extent on the rows. Grids are laid out in that extent, so units do not matter.
struct Argument {
    Form form;
    double low = 0;
    double high = 0;
    double typical = 0;

    Argument(Form of, const Rows& rows) : form(std::move(of)) {
        const std::vector<double> values = valuesOf(form, rows);
        if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return;
        low = std::ranges::min(values);
        high = std::ranges::max(values);
        constexpr double justAboveMedian = 0.6;  // not zero, even if half of the values are
        typical = magnitudeQuantile(values, justAboveMedian);
    }

    [[nodiscard]] double span() const { return high - low; }
    [[nodiscard]] double at(double share) const { return low + share * span(); }
    [[nodiscard]] Form times(double number) const { return form * freeAt(number); }
    [[nodiscard]] Form minus(double number) const { return form + constantTerm(freeAt(-number)); }
    /// Whether it could be an angle in radians, or an exponent, as it stands.
    [[nodiscard]] bool isOfOrderOne() const {
        constexpr double narrowest = 0.2;
        constexpr double widest = 60;
        return span() > narrowest && span() < widest;
    }
};

Term shaped(Op op, Form argument, Number power = {}) {
    return termOf(functionFactor(op, std::move(argument), power));
}

Term powerOf(Form base, double power) {
    return shaped(Factor::bracket, std::move(base), fixedAt(power));
}

/// The lists of numbers are the grids that a scan tries. They need only put one start in each valley of the error.
class Library {
public:
    Library(const Rows& rows, const Vocabulary& vocabulary) : m_rows(rows), m_vocabulary(vocabulary) {}

    std::vector<Template> take() { return std::move(m_templates); }

    void addPowers(const Argument& u) {
        for (const double power : {1, 2, 3, 4, -1, -2, -3}) add(powerOf(u.form, power));
        if (u.low >= 0) {
            for (const double power : {0.5, -0.5, 1.5}) add(powerOf(u.form, power));
            add({-4, -1.4, 0.25, 2.5, 6}, [&](double p) { return shaped(Factor::bracket, u.form, freeAt(p)); });
        }
        addLogarithm(u);
    }

    void addLogarithm(const Argument& u) {
        const Term size = shaped(Op::Abs, u.form);
        add(shaped(Op::Log, u.low > 0 ? u.form : Form{termOf(size.factors[0], fixedAt(1))}));
        if (u.low < 0 && u.high > 0) add(size);
    }

    void addExponentials(const Argument& u) {
        add({-24, -10, -5, -2.5, -1, 1, 2.5, 5, 10}, [&](double k) { return shaped(Op::Exp, u.times(k / u.span())); });
        if (u.low > 0)
            add({-4, -1, 1},
                [&](double k) { return shaped(Op::Exp, Form{powerOf(u.form, -1)} * freeAt(k * u.typical)); });
        add({-3, -0.7}, [&](double k) { return gaussian(u.form, k / (u.typical * u.typical)); });
    }

    /// Shapes with a pole or a root just outside the range.
    void addShifted(const Argument& u) {
        const auto distance = [&](double share) { return u.minus(u.at(share)) * fixedAt(share > 1 ? -1 : 1); };
        for (const Grid shares : {Grid{-0.6, -0.12, -0.02}, Grid{1.03, 1.3}}) {
            add(shares, [&](double share) { return powerOf(distance(share), -1); });
            add(shares, [&](double share) { return shaped(Op::Log, distance(share)); });
            add(shares, [&](double share) { return powerOf(distance(share), 0.5); });
        }
    }

    /// Shapes with a peak, a step or a bend inside the range.
    void addLocal(const Argument& u) {
        for (const double power : {2, 3})
            add({0.2, 0.5, 0.8}, [&](double share) { return powerOf(u.minus(u.at(share)), power); });
        const Grid shares = {0.1, 0.26, 0.42, 0.58, 0.74, 0.9};
        add(shares, [&](double share) { return shaped(Op::Abs, u.minus(u.at(share))); });
        add(shares, {0.08, 0.25}, [&](double share, double width) {
            return gaussian(u.minus(u.at(share)), -std::pow(width * u.span(), -2));
        });
        add(shares, {0.1}, [&](double share, double width) {
            return lorentzian(u.minus(u.at(share)), std::pow(width * u.span(), -2));
        });
        for (const Op step : {Op::Tanh, Op::Erf})
            add(shares, {0.06, 0.2}, [&](double share, double width) {
                return shaped(step, u.minus(u.at(share)) * freeAt(1 / (width * u.span())));
            });
        add({0.5, 4}, [&](double k) { return lorentzian(u.form, k / (u.typical * u.typical)); });
    }

    void addSlowSinusoids(const Argument& u) {
        add({0.6, 1.1}, {0, 0.25, 0.5, 0.75}, [&](double cycles, double phase) {
            const double frequency = 2 * std::numbers::pi * cycles / u.span();
            const double shift = std::numbers::pi * phase - frequency * u.at(0.5);
            return shaped(Op::Sin, u.times(frequency) + constantTerm(freeAt(shift)));
        });
        if (!u.isOfOrderOne()) return;
        for (const Op op : {Op::Sin, Op::Cos}) {
            for (const double power : {2, -1}) add(shaped(op, u.form, fixedAt(power)));
            for (const double multiple : {0.5, 2.0}) add(shaped(op, u.form * fixedAt(multiple)));
        }
        for (const double power : {1, -1}) add(shaped(Op::Tan, u.form, fixedAt(power)));
        addPlainSinusoids(u);
    }

    void addPlainSinusoids(const Argument& u) {
        // Over a small angle, a sinusoid of two inputs only imitates a polynomial.
        constexpr double smallAngle = 1.2;
        if (!u.isOfOrderOne() || (u.span() < smallAngle && variablesOf(u.form).size() > 1)) return;
        for (const Op op : {Op::Sin, Op::Cos}) add(shaped(op, u.form));
    }

    void addShapesOfOne(const Argument& u) {
        addPowers(u);
        addExponentials(u);
        addShifted(u);
        addSlowSinusoids(u);
        addLocal(u);
    }

    void addShapesOfProduct(const Argument& u) {
        for (const double power : {1, 2}) add(powerOf(u.form, power));
        if (!(u.typical > 0)) return;
        add({-2, -0.6, 0.4}, [&](double k) { return shaped(Op::Exp, u.times(k / u.typical)); });
        if (u.low > 0) addLogarithm(u);
        if (u.low > 0) add({0.5, 3}, [&](double k) { return powerOf(u.minus(-u.typical / k), -1); });
        addPlainSinusoids(u);
    }

    void addShapesOfSum(const Argument& u) {
        for (const double power : {1, 2, -1, -2}) add(powerOf(u.form, power));
        addLogarithm(u);
        if (u.low < 0 && u.high > 0) add(gaussian(u.form, -1 / (u.typical * u.typical)));
        addPlainSinusoids(u);
    }

    void addShapesOfSquares(const Term& first, const Term& second) {
        for (const double power : {0.5, -0.5, -1.0}) add(powerOf({first * first, second * second}, power));
    }

    /// The user's shapes in exactly these variables, each at the given numbers and at multiples of them.
    void addOwn(const std::vector<int>& variables) {
        for (const Expression& own : m_vocabulary.ownTemplates) {
            const std::vector<int> used = own.variables();
            if (used.size() != variables.size()) continue;
            std::vector<int> indices(used.back() + 1);
            for (std::size_t i = 0; i < used.size(); ++i) indices[used[i]] = variables[i];
            add({1, 0.3, 3, -1, 0.1, 10}, [&](double multiple) {
                Expression shape = own.renumbered(indices);
                std::vector<double> numbers = shape.fittedValues();
                for (double& number : numbers) number *= multiple;
                shape.setFittedValues(numbers);
                return powerOf(toForm(shape), 1);
            });
        }
    }

private:
    static Term gaussian(const Form& base, double rate) {
        return shaped(Op::Exp, Form{powerOf(base, 2)} * freeAt(rate));
    }

    static Term lorentzian(const Form& base, double rate) {
        return powerOf(Form{powerOf(base, 2)} * freeAt(rate) + constantTerm(fixedAt(1)), -1);
    }

    void add(Term term) { include({std::move(term)}); }

    template <typename Make>
    void add(Grid grid, const Make& make) {
        add(grid, {0}, [&](double a, double) { return make(a); });
    }

    template <typename Make>
    void add(Grid first, Grid second, const Make& make) {
        std::vector<Term> variants;
        for (const double a : first)
            for (const double b : second) variants.push_back(make(a, b));
        include(std::move(variants));
    }

    void include(std::vector<Term> variants) {
        if (!usesOnly({variants.front()}, m_vocabulary.functions)) return;
        for (Term& variant : variants) {
            Form form{std::move(variant)};
            normalize(form, m_rows.positive());
            variant = form.size() == 1 ? std::move(form.front()) : termOf(bracketFactor(std::move(form)));
            variant.coefficient = freeAt(1);
        }
        m_templates.push_back({std::move(variants)});
    }

    const Rows& m_rows;
    const Vocabulary& m_vocabulary;
    std::vector<Template> m_templates;
};

}  // namespace

std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int variable) {
    const Argument x({plainVariable(variable)}, rows);
    if (!(x.span() > 0)) return {};
    Library library(rows, vocabulary);
    library.addOwn({variable});
    library.addShapesOfOne(x);
    return library.take();
}

std::vector<Template> templatesOf(const Rows& rows, FunctionSet functions, Form part) {
    const Argument u(std::move(part), rows);
    if (!(u.span() > 0)) return {};
    const Vocabulary vocabulary{functions};
    Library library(rows, vocabulary);
    library.addShapesOfOne(u);
    return library.take();
}

std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int first, int second) {
    const Term x = plainVariable(first);
    const Term y = plainVariable(second);
    Library library(rows, vocabulary);
    library.addOwn({first, second});
    library.addOwn({second, first});
    for (const Term& product : {x * y, x * plainVariable(second, -1), y * plainVariable(first, -1)})
        library.addShapesOfProduct(Argument({product}, rows));

    // Inputs of like size may share a unit, and then add as they are.
    constexpr double likeSize = 8;
    const double ratio = Argument({x}, rows).typical / Argument({y}, rows).typical;
    if (!(ratio > 0) || !std::isfinite(ratio)) return library.take();
    const Term scaled = y * constantTerm(ratio < likeSize && ratio > 1 / likeSize ? fixedAt(1) : freeAt(ratio));
    for (const double sign : {1, -1}) library.addShapesOfSum(Argument({x, scaled * constantTerm(fixedAt(sign))}, rows));
    library.addShapesOfSquares(x, scaled);
    // Too many for every pair of a wide table, where edits lead to them from simpler shapes.
    if (rows.variables() == 2)
        for (const double sign : {1, -1})
            library.addShifted(Argument({x, y * constantTerm(freeAt(sign * ratio))}, rows));
    return library.take();
}

}  // namespace blockfit
