#pragma once

#include "core/formula/decomposition.h"
#include "core/score/model.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

namespace blockfit {

enum class FactorState {
    Waiting,
    Searching,
    Exact,
    Approximate,  ///< The search has ended, and the factor is not known to be settled.
    Settled       ///< The residuals show no pattern along its inputs.
};

struct TracePoint {
    double seconds = 0;  ///< Since the run began.
    double error = 0;    ///< Relative to the spread of what is modelled.
    bool operator==(const TracePoint&) const = default;
};

/// The search for one factor, which is known by its variables; or with none, for the whole formula.
struct FactorReport {
    std::vector<int> variables;
    FactorState state = FactorState::Waiting;
    Source engine;                      ///< What found the present formula.
    std::vector<TracePoint> trace;      ///< The whole formula's relative error, at each change.
    std::vector<Expression> runnersUp;  ///< Other formulas for this factor, best first, in the problem's variables.
    std::vector<TracePoint> misfits;    ///< A factor's convergence: see FactorMisfits. Only if it was watched.
    /// The points on which it is being modelled alone, if it is. Input i is `variables[i]`. Not stored.
    std::shared_ptr<const Samples> slice;
    bool operator==(const FactorReport&) const = default;
};

/// The bi-correlation test of two inputs. `first` is swept with `second` held at one anchor, then at another.
struct PairTest {
    int first = 0;
    int second = 0;
    double additive = 0;            ///< Relative misfit of "the responses differ by a constant": 0 means a sum.
    double multiplicative = 0;      ///< Relative misfit of "they are proportional": 0 means a product.
    std::vector<double> atAnchorA;  ///< The two responses, for a scatter plot. Empty when there are very many pairs.
    std::vector<double> atAnchorB;
    bool operator==(const PairTest&) const = default;
};

/// Why the model has its shape.
struct PairTests {
    Source testedOn;              ///< What the tests asked for values.
    std::vector<PairTest> pairs;  ///< first < second. A pair that was not tested is absent.
    bool operator==(const PairTests&) const = default;
};

/// Seconds of wall time.
struct Timings {
    double detect = 0;
    double model = 0;
    double assemble = 0;
    double total = 0;
    bool operator==(const Timings&) const = default;
};

enum class Phase { Detecting, Modelling, Assembling, Checking };

/// A snapshot of a running search.
struct Progress {
    Phase phase = Phase::Detecting;
    double seconds = 0;
    std::uint64_t evaluations = 0;
    Part tree;  ///< The structure being filled in, or else decompose() of the recommended model.
    std::vector<FactorReport> factors;
    std::vector<Model> front;     ///< Shortest first. It may be empty, and its errors may come from a subsample.
    std::size_t recommended = 0;  ///< Index into `front`.
};

enum class StopReason { Finished, TimeLimit, EvaluationLimit, Stopped };

/// What the recommended model amounts to.
enum class Finding {
    Exact,        ///< It leaves only rounding error, on every row.
    WithinNoise,  ///< There is positive evidence that what it leaves is noise.
    Approximate,  ///< It leaves a pattern, or the rows cannot tell.
    NoRelation    ///< Nothing beats a constant, and the rows show no pattern.
};

/// Another likely shape than the recommended one.
struct Rival {
    Model model;
    double natsBehind = 0;  ///< The logarithm of the odds against it. Negative if it is the likelier of the two.
    /// The inputs, within their ranges or just beyond, at which a new row would best tell the two apart. NaN for those
    /// that neither uses.
    std::vector<double> point;
    double deviations = 0;  ///< How far apart they are there, in standard deviations of the noise.

    bool operator==(const Rival&) const = default;
};

/// The outcome of a search, however it ended.
struct Summary {
    std::vector<Model> front;     ///< Shortest first, never empty.
    std::size_t recommended = 0;  ///< Index into `front`.
    Finding finding = Finding::Approximate;
    std::string grounds;  ///< Whole sentences on why that is the finding.
    /// The posterior probability of the recommended shape. Nothing if no search has weighed it against others.
    std::optional<double> probability;
    std::vector<Rival> rivals;  ///< The short list, likeliest first.
    /// The further shapes that bands average over: less likely ones, and those that nearly repeat a listed one.
    std::vector<Rival> unlisted;
    StopReason stopReason = StopReason::Finished;
    std::vector<FactorReport> factors;
    PairTests evidence;
    std::vector<int> idleInputs;     ///< Inputs that the recommended model has no use for.
    std::vector<std::string> notes;  ///< Whole sentences for the user.
    Timings seconds;
    std::uint64_t evaluations = 0;  ///< Passes of a candidate formula over its rows.

    /// Puts a model on the front, in its place by size, and recommends it.
    void recommend(const Model& model) {
        const auto isLonger = [&](const Model& other) { return other.expression.size() > model.expression.size(); };
        const auto place = front.insert(std::ranges::find_if(front, isLonger), model);
        recommended = static_cast<std::size_t>(place - front.begin());
    }

    [[nodiscard]] std::optional<double> probabilityOf(const Rival& rival) const {
        return probability ? std::optional(*probability * std::exp(-rival.natsBehind)) : std::nullopt;
    }

    /// Visits the front, the rivals and the unlisted shapes. A model may be on more than one of these.
    void forEachModel(const auto& visit) {
        for (Model& model : front) visit(model);
        for (std::vector<Rival>* list : {&rivals, &unlisted})
            for (Rival& rival : *list) visit(rival.model);
    }

    /// The models of the rivals and the unlisted shapes that are not on the front.
    [[nodiscard]] std::vector<Model> modelsOffTheFront() const {
        std::vector<Model> models;
        for (const std::vector<Rival>* list : {&rivals, &unlisted})
            for (const Rival& rival : *list)
                if (std::ranges::count(front, rival.model.expression, &Model::expression) == 0)
                    models.push_back(rival.model);
        return models;
    }

    /// For when the rows or the recommendation have changed.
    void forgetPosterior() {
        probability.reset();
        rivals.clear();
        unlisted.clear();
    }

    [[nodiscard]] const Model& best() const { return front[recommended]; }
    bool operator==(const Summary&) const = default;
};

}  // namespace blockfit
