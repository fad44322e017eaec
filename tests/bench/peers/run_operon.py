"""Operon behind the judge's contract.

Its defaults are unfairly weak, so it gets the usual functions, constant fitting, and no limit but the time. It sees
the same four fifths of the rows as BlockFit does, and its model is picked from its front by the error on the rest.
"""

from __future__ import annotations

import json
import time

import numpy as np
import pyoperon
from contract import read_request
from pyoperon.sklearn import SymbolicRegressor

SNAPSHOT_GROWTH = 1.3  # each look at the front comes this much later than the last
AS_GOOD = 1.02  # of models within this factor of the best squared error, the shortest is picked
FLOAT_ROUNDING = 1e-10  # squared and relative: Operon computes in single precision

fronts: list[tuple[float, list]] = []


class WatchedSearch(pyoperon.NSGA2Algorithm):
    """The regressor has no callback, so this stands in for its algorithm and keeps the front now and then."""

    def Run(self, random, _callback, threads, warm_start):  # noqa: N802
        start = time.perf_counter()

        def keep_front():
            fronts.append((time.perf_counter() - start, [pyoperon.Tree(m.Genotype.Nodes) for m in self.BestFront]))

        def after_generation():
            if not fronts or time.perf_counter() - start > SNAPSHOT_GROWTH * fronts[-1][0]:
                keep_front()

        super().Run(random, after_generation, threads, warm_start)
        keep_front()


def main() -> None:
    args, names, x, y = read_request()
    cut = len(y) * 4 // 5
    pyoperon.NSGA2Algorithm = WatchedSearch
    regressor = SymbolicRegressor(
        allowed_symbols="add,sub,mul,div,sin,cos,exp,log,sqrt,square,constant,variable",
        objectives=["r2", "length"],
        optimizer_iterations=3,
        generations=10**6,
        max_evaluations=10**12,
        max_time=max(1, round(args.time)),
        n_threads=args.threads,
        random_state=args.seed,
    )
    regressor.fit(np.asfortranarray(x[:cut]), y[:cut])

    def pick(front: list) -> str:
        models = []
        for tree in front:
            values = regressor.evaluate_model(tree.UpdateNodes(), np.asfortranarray(x)).astype(float)
            if np.isfinite(values).all() and values[:cut].std() > 0:
                scale = np.cov(values[:cut], y[:cut])[0, 1] / values[:cut].var(ddof=1)
                offset = y[:cut].mean() - scale * values[:cut].mean()
                models.append((np.mean((scale * values[cut:] + offset - y[cut:]) ** 2), tree, scale, offset))
        if not models:
            return repr(float(y.mean()))
        bound = AS_GOOD * min(model[0] for model in models) + FLOAT_ROUNDING * y.var()
        _, tree, scale, offset = min((model for model in models if model[0] <= bound), key=lambda m: m[1].Length)
        return f"{scale:.17g}*({regressor.get_model_string(tree, precision=20, names=names)})+({offset:.17g})"

    trail = [{"seconds": seconds, "expression": pick(front)} for seconds, front in fronts]
    print(json.dumps({"expression": trail[-1]["expression"], "trail": trail}))


if __name__ == "__main__":
    main()
