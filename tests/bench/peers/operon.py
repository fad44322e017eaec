"""Operon behind the judge's contract. Needs `pip install pyoperon scikit-learn`.

Its defaults are unfairly weak, so it gets the usual functions, constant fitting, and no limit but the time. It sees
the same four fifths of the rows as BlockFit does, and its model is picked from its front by the error on the rest.
"""

from __future__ import annotations

import json

import numpy as np
from contract import read_request
from pyoperon.sklearn import SymbolicRegressor


def main() -> None:
    args, names, x, y = read_request()
    cut = len(y) * 4 // 5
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

    def held_out_error(member: dict) -> float:
        predicted = regressor.evaluate_model(member["tree"], np.asfortranarray(x[cut:]))
        return float(np.nan_to_num(np.mean((predicted - y[cut:]) ** 2), nan=np.inf))

    best = min(regressor.pareto_front_, key=held_out_error)
    print(json.dumps({"expression": regressor.get_model_string(best["tree"], precision=20, names=names)}))


if __name__ == "__main__":
    main()
