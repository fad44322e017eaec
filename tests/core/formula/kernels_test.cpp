#include "core/base/random.h"
#include "core/formula/kernels.h"
#include "tests/support/test_registry.h"

#include <limits>

using namespace blockfit;

/// Every instruction set that the processor offers, against the standard library.
class KernelsTest : public QObject {
    Q_OBJECT

    static const Kernels& current() {
        QFETCH_GLOBAL(int, set);
        return instructionSets()[set].kernels;
    }

    /// An odd count of ordinary, tiny, huge and undefined values, so that the last vector is a short one.
    static std::vector<double> trialValues(std::uint64_t seed) {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        std::vector<double> values = {0,   1,    -1,  2,      -3,       0.5,       705,         -720,
                                      800, -800, 1e6, 1e-310, infinity, -infinity, std::nan("")};
        Random random(seed);
        for (int i = 0; i < 200; ++i) values.push_back(random.normal() * std::pow(10, random.below(5) - 2));
        random.shuffle(values);
        return values;
    }

    static bool agrees(double actual, double expected, double tolerance = 1e-14) {
        return actual == expected || (std::isnan(actual) && std::isnan(expected)) ||
               (std::isfinite(expected) && std::abs(actual - expected) <= tolerance * std::abs(expected) + 1e-300);
    }

private slots:
    void initTestCase_data() {
        QTest::addColumn<int>("set");
        int index = 0;
        for (const InstructionSet& set : instructionSets()) QTest::newRow(set.name.c_str()) << index++;
    }

    void functionsMatch() {
        const std::vector<double> values = trialValues(1);
        std::vector<double> out(values.size());
        for (int code = static_cast<int>(Op::Negate); code <= static_cast<int>(Op::Step); ++code) {
            current().unary[code](values.data(), out.data(), values.size());
            for (std::size_t i = 0; i < values.size(); ++i)
                QVERIFY2(
                    agrees(out[i], applyOp(static_cast<Op>(code), values[i]), 1e-13),
                    qPrintable(QString("operator %1 at %2 gives %3").arg(code).arg(values[i]).arg(out[i], 0, 'g', 17)));
        }
    }

    void operatorsMatch() {
        const std::vector<double> a = trialValues(2);
        const std::vector<double> b = trialValues(3);
        std::vector<double> out(a.size());
        const Kernels& loops = current();
        for (const auto& [op, kernel] : {std::pair{Op::Add, loops.add},
                                         {Op::Subtract, loops.subtract},
                                         {Op::Multiply, loops.multiply},
                                         {Op::Divide, loops.divide},
                                         {Op::Power, loops.power}}) {
            kernel(a.data(), b.data(), out.data(), a.size());
            for (std::size_t i = 0; i < a.size(); ++i)
                QVERIFY2(agrees(out[i], applyOp(op, a[i], b[i]), 1e-12),
                         qPrintable(QString("%1, %2").arg(a[i]).arg(b[i])));
        }
    }

    void powersMatch() {
        std::vector<double> values = trialValues(4);
        std::erase_if(values, [](double value) { return std::isinf(value) || std::fpclassify(value) == FP_SUBNORMAL; });
        std::vector<double> out(values.size());
        for (const double power : {0.0, 2.0, -3.0, 0.5, -1.5, 1.2, 21.0, -400.5}) {
            current().raise(values.data(), power, out.data(), values.size());
            for (std::size_t i = 0; i < values.size(); ++i)
                QVERIFY2(agrees(out[i], std::pow(values[i], power), 1e-12),
                         qPrintable(QString("%1^%2").arg(values[i]).arg(power)));
        }
    }

    void innerProductsMatch() {
        constexpr std::size_t n = 37;
        constexpr std::size_t width = Kernels::panelWidth;
        constexpr std::size_t count = 2 * Kernels::probeGroup;
        Random random(5);
        std::vector<float> panel(n * width);
        std::vector<float> probes(n * count);
        for (float& value : panel) value = static_cast<float>(random.normal());
        for (float& value : probes) value = static_cast<float>(random.normal());
        const std::vector<double> columns(probes.begin(), probes.end());
        std::vector<float> products(count * width);
        std::vector<float> norms(width);
        current().panelDots(panel.data(), probes.data(), count, products.data(), n);
        current().panelNorms(panel.data(), probes.data(), norms.data(), n);
        for (std::size_t atom = 0; atom < width; ++atom) {
            std::vector<double> own;
            own.reserve(n);
            for (std::size_t i = 0; i < n; ++i) own.push_back(panel[i * width + atom]);
            std::vector<double> dots(count - 1);
            current().dots(own.data(), columns.data(), n, dots.size(), dots.data(), n);
            for (std::size_t j = 0; j < dots.size(); ++j) {
                double expected = 0;
                double squares = 0;
                for (std::size_t i = 0; i < n; ++i) {
                    expected += own[i] * columns[j * n + i];
                    squares += std::pow(own[i] * columns[i], 2);
                }
                QVERIFY(std::abs(dots[j] - expected) < 1e-12);
                QVERIFY(std::abs(current().dot(own.data(), &columns[j * n], n) - expected) < 1e-12);
                QVERIFY(std::abs(products[j * width + atom] - expected) < 1e-4);
                QVERIFY(agrees(norms[atom], squares, 1e-5));
            }
        }
    }
};

BLOCKFIT_TEST(KernelsTest);
#include "kernels_test.moc"
