import os
import subprocess

import pytest

os.environ["SCIPY_ARRAY_API"] = "1"  # or scikit-learn skips one of its checks
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::blockfit.BlockFitWarning")


@pytest.fixture(autouse=True)
def own_logs_of_runs(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))


@pytest.fixture
def cli():
    def run(*arguments):
        return subprocess.run([os.environ["BLOCKFIT_CLI"], *map(str, arguments)], capture_output=True, text=True)

    return run


@pytest.fixture
def rates():
    """Michaelis-Menten's law with K = 2 for two enzymes, and noise."""
    conc = np.tile(np.geomspace(0.2, 30, 20), 2)
    rate = np.repeat([10, 25], 20) * conc / (2 + conc) + np.random.default_rng(0).normal(0, 0.1, 40)
    return pd.DataFrame({"conc [mM]": conc, "enzyme": np.repeat(["wild", "mutant"], 20), "rate [mM/s]": rate})


@pytest.fixture
def endless():
    """Rows on which no search ends by itself."""
    X = np.random.default_rng(0).uniform(-1, 1, (300, 3))
    return X, X[:, 2] + np.sin(9 * np.exp(X[:, 0] * X[:, 1]) + 5 * np.abs(X[:, 2]) ** 0.3)
