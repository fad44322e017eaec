#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/score/group_evidence.h"
#include "core/score/sharing.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

class GroupEvidenceTest : public QObject {
    Q_OBJECT

    static constexpr int groups = 12;
    static constexpr int rowsInAGroup = 8;

    /// 2 x, with an offset for each group, which y numbers, and noise of 1.
    static Problem linesApartBy(double spread) {
        Problem problem = *plantedProblem("2*x + 0*y", {.rows = groups * rowsInAGroup, .noise = 1});
        Random random(5);
        for (int group = 0; group < groups; ++group) {
            problem.inputs[1].groups.push_back(std::to_string(group));
            const double offset = spread * random.normal();
            for (int row = group * rowsInAGroup; row < (group + 1) * rowsInAGroup; ++row) {
                problem.samples.inputs[1][row] = group;
                problem.samples.target[row] += offset;
            }
        }
        return problem;
    }

private slots:
    void agreesWithQuadratureOfTheOneWayModel_data() {
        QTest::addColumn<double>("spread");
        QTest::newRow("alike") << 0.0;
        QTest::newRow("close") << 0.7;
        QTest::newRow("far apart") << 20.0;
    }

    void agreesWithQuadratureOfTheOneWayModel() {
        QFETCH(double, spread);
        const Samples samples = linesApartBy(spread).samples;
        std::vector<double> offsets = samples.target;
        std::vector<double> means(groups);
        for (std::size_t row = 0; row < offsets.size(); ++row) {
            offsets[row] -= 2 * samples.inputs[0][row];
            means[row / rowsInAGroup] += offsets[row] / rowsInAGroup;
        }
        double squares = 0;
        for (std::size_t row = 0; row < offsets.size(); ++row)
            squares += std::pow(offsets[row] - means[row / rowsInAGroup], 2);
        const double ofAMean = squares / (groups * (rowsInAGroup - 1)) / rowsInAGroup;

        // The restricted likelihood of the means, over their own maximum, under the half-Cauchy prior.
        const double scale = spreadOf(samples.target);
        const double among = groups * std::pow(spreadOf(means), 2);
        constexpr int steps = 4000;
        double evidence = 0;
        for (int i = 0; i < steps; ++i) {
            const double variance = ofAMean + std::pow(scale * std::tan((i + 0.5) / steps * std::numbers::pi / 2), 2);
            evidence += std::pow(ofAMean / variance, (groups - 1) / 2.0) * std::exp(-among / variance / 2) / steps;
        }
        const ParameterName name("a");
        const Expression formula = withGroupValues(Expression::parameter(0, name) + formulaIn("2*x"), name, 1, means);
        NoiseFit noise;
        noise.residuals = groups * rowsInAGroup;
        BLOCKFIT_NEAR(natsForGroups(formula, Rows(samples), noise), -std::log(evidence), 0.5);
    }

    void onlyWhatDiffersIsByGroup() {
        const auto byGroupAt = [](double spread) {
            const Problem problem = linesApartBy(spread);
            const Objective objective(problem.samples, Assumptions(problem));
            Budget budget;
            return groupParametersOf(withSharingChosen(formulaIn("0.1 + 2.0*x"), objective, problem, budget).expression)
                .size();
        };
        QCOMPARE(byGroupAt(0), 0U);
        QCOMPARE(byGroupAt(2), 1U);
    }
};

BLOCKFIT_TEST(GroupEvidenceTest);
#include "group_evidence_test.moc"
