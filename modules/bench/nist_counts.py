"""Counts the evaluations to NIST's certified sums of squares, ours and SciPy's: nist_counts.py FOLDER"""

import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import ldgbm
from nist import Array, Dataset

BUDGET = 500  # times n + 1
EXCESS = 1e-3  # of the certified sum

Residuals = Callable[[Array], Array]

SOLVERS: dict[str, Callable[[Residuals, Array], object]] = {
    "ldgbm, told the residuals": lambda f, x: ldgbm.minimize(f, x, loss="sum_of_squares"),
    "ldgbm, told their sum": lambda f, x: ldgbm.minimize(lambda b: float(np.sum(f(b) ** 2)), x),
    "least_squares, lm": lambda f, x: least_squares(f, x, method="lm", max_nfev=10**6),
    "least_squares, trf": lambda f, x: least_squares(f, x, method="trf", max_nfev=10**6),
}


class Stop(Exception):
    pass


def evaluations_to(goal: float, solver: str, dataset: Dataset, start: Array) -> float:
    """NaN if it is not reached."""
    sums: list[float] = []

    def counted(b: Array) -> Array:
        residuals = dataset.residuals(b)
        sums.append(float(residuals @ residuals))
        if sums[-1] <= goal or len(sums) == BUDGET * (len(start) + 1):
            raise Stop
        return residuals

    with suppress(Stop):
        SOLVERS[solver](counted, start)
    return len(sums) if sums[-1] <= goal else np.nan


def main(folder: str) -> None:
    np.seterr(all="ignore")
    rows = []
    for path in sorted(Path(folder).glob("*.dat")):
        text = path.read_text()
        dataset = Dataset(text, 0)
        (certified,) = re.findall(r"Residual Sum of Squares:\s+(\S+)", text)
        goal = float(certified) * (1 + EXCESS)
        for start in dataset.starts:
            rows.append([evaluations_to(goal, each, dataset, start) for each in SOLVERS])
            print(f"{path.stem:10}" + "".join(f"{count:8.0f}" for count in rows[-1]))
    table = np.array(rows)
    for solver, counts in zip(SOLVERS, table.T):
        ratio = np.exp(np.nanmean(np.log(table[:, 0] / counts)))
        print(f"{solver}: {np.isfinite(counts).sum()} of {len(counts)}; the first over these: {ratio:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
