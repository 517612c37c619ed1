"""Calibrates an epidemic model against daily counts, a few of which were entered wrongly.

The counts are simulated, so that the true rates are known. Least squares is pulled away by the wrong entries,
and the sum of absolute residuals is not. Run it with a file name to keep a checkpoint of the second fit.
"""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import ldgbm

Array = NDArray[np.float64]

PEOPLE = 10_000
DAYS = np.arange(60.0)
NAMES = ("infection rate", "recovery rate", "first cases")
TRUTH = np.array([0.42, 0.12, 8.0])


def infected(parameters: Array) -> Array:
    """The SIR model of Kermack and McKendrick (1927)."""
    infection, recovery, first = parameters

    def change(day: float, state: Array) -> list[float]:
        new_cases = infection * state[0] * state[1] / PEOPLE
        return [-new_cases, new_cases - recovery * state[1]]

    solution = solve_ivp(change, DAYS[[0, -1]], [PEOPLE - first, first], "DOP853", DAYS, rtol=1e-11)
    return np.asarray(solution.y[1]) if solution.success else np.array(np.nan)


def simulated_counts() -> Array:
    counts = infected(TRUTH) * (1 + 0.02 * np.random.RandomState(1).standard_normal(DAYS.size))
    counts[[14, 38, 45]] *= 10  # a digit too many
    counts[[25, 26]] = 0  # no report
    return counts


def residuals(parameters: Array, counts: Array) -> Array:
    return infected(parameters) - counts


def main(checkpoint: str | None = None) -> int:
    counts = simulated_counts()
    start, bounds = [0.3, 0.2, 20], [(0.01, 2), (0.01, 1), (1, 100)]
    squares = ldgbm.minimize(residuals, start, (counts,), bounds=bounds, loss="sum_of_squares")
    robust = ldgbm.minimize(
        residuals, start, (counts,), bounds=bounds, loss="sum_of_abs", checkpoint=checkpoint
    )

    print(f"{'':16}{'true':>10}{'squares':>10}{'absolute':>10}")
    for name, *values in zip(NAMES, TRUTH, squares.x, robust.x):
        print(f"{name:16}" + "".join(f"{value:10.3f}" for value in values))
    print(f"{robust.status} after {robust.nfev} evaluations: {robust.message}")
    print("The worst days:", sorted(np.argsort(-np.abs(robust.outputs))[:5].tolist()))
    return 0 if robust.success else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
