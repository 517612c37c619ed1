"""The cost of each evaluation of a trivial function, beside that of SciPy's Nelder-Mead."""

import time
from typing import Any

import numpy as np
import scipy.optimize
from numpy.typing import NDArray

import ldgbm


def trivial(x: NDArray[np.float64]) -> float:
    return float(x @ x)


def microseconds(method: Any, n: int) -> float:
    """The least of three runs, each of at most 5 (n + 1) evaluations."""
    start = np.linspace(1, 2, n)
    costs = []
    for _ in range(3):
        began = time.perf_counter()
        result = scipy.optimize.minimize(trivial, start, method=method, options={"maxfev": 5 * (n + 1)})
        costs.append(1e6 * (time.perf_counter() - began) / result.nfev)
    return float(min(costs))


if __name__ == "__main__":
    print("| n | ldgbm, µs | Nelder-Mead, µs | ratio |\n|---|---|---|---|")
    for n in (10, 100, 1000):
        ours, theirs = microseconds(ldgbm.scipy_method, n), microseconds("Nelder-Mead", n)
        print(f"| {n} | {ours:.3g} | {theirs:.3g} | {ours / theirs:.2g} |")
