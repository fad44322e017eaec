"""What a call of fit() costs beyond its search, on 1,000 rows. Run it with a Python that has the package."""

import json
import statistics
import time

import numpy as np
import pandas as pd

from blockfit import BlockFitRegressor

CALLS = 15


def milliseconds_beyond_search(X, y):
    model = BlockFitRegressor(max_evaluations=1000, progress=False)
    began = time.perf_counter()
    model.fit(X, y)
    return 1000 * (time.perf_counter() - began - json.loads(model.export("json"))["seconds"]["total"])


def main():
    random = np.random.default_rng(0)
    array = random.uniform(1, 3, (1000, 5))
    y = array[:, 0] * array[:, 1] ** 2 / array[:, 2]
    frame = pd.DataFrame(array, columns=["m [kg]", "v [m/s]", "r [m]", "a", "b"])
    mixed = frame.assign(a=pd.date_range("2024-01-01", periods=1000, freq="h"), b=pd.Categorical(["p", "q"] * 500))
    for title, X, target in [
        ("array", array, y),
        ("array, noisy", array, y + random.normal(0, 0.05, 1000)),
        ("DataFrame with units", frame, y),
        ("DataFrame with units, dates and groups", mixed, y),
    ]:
        costs = [milliseconds_beyond_search(X, target) for _ in range(CALLS)]
        print(f"{title:40} first {costs[0]:5.1f}, least {min(costs):5.1f}, median {statistics.median(costs):5.1f} ms")


if __name__ == "__main__":
    main()
