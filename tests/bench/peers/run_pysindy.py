"""PySINDy behind the contract of `blockfit-cli dynamics`.

Its user would try several libraries, methods and thresholds, and keep what simulates best. So this does that within
the time: weak forms and differences, polynomials up to the third degree with and without waves, and a range of
thresholds. The choice is by the Bayesian information criterion on short integrations.
"""

from __future__ import annotations

import itertools
import json
import re
import time
import warnings
from collections.abc import Iterator

import numpy as np
import pysindy as ps
from contract import read_request
from scipy.signal import savgol_filter

RIDGE = 1e-12
SHARES = (0.003, 0.01, 0.03, 0.1, 0.3)  # thresholds, as shares of a rate's norm
HORIZON = 8  # rows in each short integration


def library(degree: int, waves: bool) -> ps.feature_library.base.BaseFeatureLibrary:
    polynomials = ps.PolynomialLibrary(degree=degree)
    return polynomials + ps.FourierLibrary(n_frequencies=1) if waves else polynomials


def regressions(terms: ps.feature_library.base.BaseFeatureLibrary, t: np.ndarray,
                x: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The terms and the rates by row: in the weak form at two widths, and by plain and smoothed differences."""
    for share in (1 / 10, 1 / 30):
        weak = ps.WeakPDELibrary(function_library=terms, spatiotemporal_grid=t, K=100, H_xt=share * (t[-1] - t[0]))
        states = ps.AxesArray(x, {"ax_time": 0, "ax_coord": 1})
        yield np.asarray(weak.fit_transform([states])[0]), np.asarray(weak.convert_u_dot_integral(states))
    yield np.asarray(terms.transform(x)), np.asarray(ps.FiniteDifference(order=6)(x, t))
    smoothed = ps.SmoothedFiniteDifference()
    rates = np.asarray(smoothed(x, t))
    yield np.asarray(terms.transform(np.asarray(smoothed.smoothed_x_))), rates


def term_texts(terms: ps.feature_library.base.BaseFeatureLibrary, count: int) -> list[str]:
    names = terms.get_feature_names([f"x{i}" for i in range(count)])
    return [re.sub(r"\(1 ", "(", name).replace(" ", "*") for name in names]


def criterion(texts: list[str], weights: np.ndarray, t: np.ndarray, x: np.ndarray, starts: np.ndarray) -> float:
    used = np.flatnonzero(weights.any(axis=0))
    code = compile("[" + ",".join(texts[j].replace("^", "**") + "+0*x0" for j in used) + "]", "terms", "eval")

    def slope(state: np.ndarray) -> np.ndarray:
        names = {"sin": np.sin, "cos": np.cos, **{f"x{i}": row for i, row in enumerate(state)}}
        return weights[:, used] @ np.array(eval(code, names)).reshape(len(used), state.shape[1])

    rows = np.arange(len(t) - HORIZON)
    state, squares = starts[rows].T, np.zeros(x.shape[1])
    for ahead in range(1, HORIZON + 1):
        h = (t[rows + ahead] - t[rows + ahead - 1]) / 2
        for _ in range(2):
            a = slope(state)
            b = slope(state + h / 2 * a)
            c = slope(state + h / 2 * b)
            state = state + h / 6 * (a + 2 * b + 2 * c + slope(state + h * c))
        squares += np.mean((state - x[rows + ahead].T) ** 2, axis=1) / HORIZON
    floor = (1e-4 * x.std(axis=0)) ** 2  # below this the method's own error decides, and further terms only fit that
    value = len(t) * np.log(squares + floor).sum() + np.log(x.size) * np.count_nonzero(weights)
    return float(value) if np.isfinite(value) else np.inf


def search(t: np.ndarray, x: np.ndarray, seconds: float) -> list[str]:
    deadline = time.monotonic() + seconds
    smooth = savgol_filter(x, 9, 4, axis=0)
    best, equations = np.inf, ["0"] * x.shape[1]
    for waves, degree in itertools.product((False, True), (2, 3, 1)):
        terms = library(degree, waves).fit(x)
        texts = term_texts(terms, x.shape[1])
        seen = set()
        for (columns, rates), share in itertools.product(regressions(terms, t, x), SHARES):
            if time.monotonic() > deadline:
                return equations
            norms, sizes = np.linalg.norm(columns, axis=0), np.linalg.norm(rates, axis=0)
            sparse = ps.STLSQ(threshold=share, alpha=RIDGE).fit(columns / norms, rates / sizes)
            weights = sparse.coef_ / norms * sizes[:, None]
            if weights.tobytes() in seen:
                continue
            seen.add(weights.tobytes())
            value = min(criterion(texts, weights, t, x, starts) for starts in (x, smooth))
            if value < best:
                best = value
                equations = [" + ".join(f"({row[j]:.17g})*{texts[j]}" for j in np.flatnonzero(row)) or "0"
                             for row in weights]
    return equations


def main() -> None:
    args, states, values, times = read_request("dynamics", "clock")
    np.random.seed(args.seed)  # the weak form places its test functions with the global generator
    warnings.simplefilter("ignore")
    found = search(times, values, args.time)
    found = [re.sub(r"\bx(\d+)\b", lambda match: states[int(match[1])], text) for text in found]
    equations = [{"state": state, "expression": text} for state, text in zip(states, found, strict=True)]
    print(json.dumps({"equations": equations}))


if __name__ == "__main__":
    main()
