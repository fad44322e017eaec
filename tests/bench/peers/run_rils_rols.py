"""RILS-ROLS behind the judge's contract. It has one thread, gets all the rows, and has no limit but the time."""

from __future__ import annotations

import contextlib
import json
import os
import re
import sys

from contract import read_request
from rils_rols.rils_rols import RILSROLSRegressor


def main() -> None:
    args, names, x, y = read_request()
    # Its C++ part prints too, so the descriptor itself is turned away.
    results = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with contextlib.redirect_stdout(sys.stderr):
        regressor = RILSROLSRegressor(max_fit_calls=2**31 - 1, max_time=max(1, round(args.time)),
                                      random_state=max(1, args.seed))
        regressor.fit(x.copy(), y)
    text = str(regressor.model_string()).replace("Abs", "abs")
    expression = re.sub(r"\bx(\d+)\b", lambda match: names[int(match[1])], re.sub(r"\bE\b", "exp(1)", text))
    trail = [{"seconds": regressor.best_time, "expression": expression}]
    print(json.dumps({"expression": expression, "trail": trail}), file=results, flush=True)
    os._exit(0)  # a simplification that timed out still holds a thread


if __name__ == "__main__":
    main()
