"""Compares the evaluations for sparse squares with those of SciPy's least_squares: sparse_squares.py [N]

SciPy is given the pattern, and ldgbm has to find it. The variables are shuffled. A run is at the goal once
its sum is within 1e-3 (1 + the least) of the least that either has found.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

import ldgbm

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
BUDGET = 3000


@dataclass
class Problem:
    """Each residual is a function of the variables in its row of `places`. The index n stands for a 0."""

    name: str
    places: Indices
    of_rows: Callable[[Array], Array]
    start: Array


def problems(n: int, random: np.random.Generator) -> Iterator[Problem]:
    line = np.arange(n)
    chain = np.stack([np.r_[n, line[:-1]], line, line + 1])
    yield Problem(
        "Broyden's tridiagonal",
        chain,
        lambda u: np.asarray((3 - 2 * u[1]) * u[1] - u[0] - 2 * u[2] + 1),
        -random.uniform(0.7, 1.3, n),
    )
    first = line % 2 == 0
    yield Problem(
        "extended Rosenbrock",
        np.stack([line - line % 2, np.where(first, line + 1, n)]),
        lambda u: np.where(first, 10 * (u[1] - u[0] ** 2), 1 - u[0]),
        np.where(first, -1.2, 1) * random.uniform(0.7, 1.3, n),
    )
    side = int(np.sqrt(n))
    grid = np.pad(np.arange(side * side).reshape(side, side), 1, constant_values=side * side)
    stencil = [grid[1:-1, 1:-1], grid[:-2, 1:-1], grid[2:, 1:-1], grid[1:-1, :-2], grid[1:-1, 2:]]
    yield Problem(
        "Bratu's equation",
        np.stack([part.ravel() for part in stencil]),
        lambda u: np.asarray((4 * u[0] - u[1:].sum(axis=0)) * (side + 1) ** 2 - 4 * np.exp(u[0])),
        random.uniform(-0.1, 0.1, side * side),
    )
    yield survey(int(np.sqrt(n / 2)), random)


def survey(side: int, random: np.random.Generator) -> Problem:
    """Noisy distances between neighbouring stations, with none of them fixed."""
    stations = np.arange(side * side).reshape(side, side)
    pairs = [(stations[1:], stations[:-1]), (stations[:, 1:], stations[:, :-1])]
    pairs += [(stations[1:, 1:], stations[:-1, :-1]), (stations[1:, :-1], stations[:-1, 1:])]
    a, b = (np.concatenate([pair[k].ravel() for pair in pairs]) for k in (0, 1))
    places = np.stack([2 * a, 2 * a + 1, 2 * b, 2 * b + 1])
    truth = 5.0 * np.stack([stations // side, stations % side], axis=-1).ravel()
    truth += random.uniform(-1, 1, len(truth))

    def distances(u: Array) -> Array:
        return np.asarray(np.hypot(u[0] - u[2], u[1] - u[3]))

    measured = distances(truth[places]) + random.normal(0, 0.02, len(a))
    start = truth + random.uniform(-1, 1, len(truth))
    return Problem("a survey", places, lambda u: distances(u) - measured, start)


def compare(problem: Problem, random: np.random.Generator) -> str:
    n, outputs = len(problem.start), problem.places.shape[1]
    order = random.permutation(n)
    places = np.r_[np.argsort(order), n][problem.places]
    rows = np.broadcast_to(np.arange(outputs), places.shape)
    entries = (np.ones(places.size), (rows.ravel(), places.ravel()))
    pattern = sparse.csr_matrix(entries, (outputs, n + 1))[:, :n]
    runs: list[list[float]] = []

    def residuals(x: Array) -> Array:
        values = problem.of_rows(np.r_[x, 0][places])
        runs[-1].append(float(values @ values))
        return values

    runs.append([])
    ldgbm.minimize(residuals, problem.start[order], loss="sum_of_squares", max_evaluations=BUDGET)
    runs.append([])
    optimize.least_squares(residuals, problem.start[order], jac_sparsity=pattern, max_nfev=BUDGET // 10)
    least = min(min(run) for run in runs)
    cells = []
    for run in runs:
        within = np.flatnonzero(np.array(run) <= least + 1e-3 * (1 + least))
        cells.append(f"{within[0] + 1 if within.size else 'never'}; {len(run)}")
    return f"| {problem.name} | {n} | {' | '.join(cells)} |"


def main(n: str = "2500") -> None:
    random = np.random.default_rng(1)
    print("Evaluations to the goal; and to the stop")
    print("| problem | n | ldgbm | least_squares |\n|---|---|---|---|")
    for problem in problems(int(n) // 2 * 2, random):
        print(compare(problem, random), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
