"""Reads the argument `known`."""

import os
from typing import Any

import numpy as np

from ._arguments import Array, as_numbers, as_path
from ._core import evaluations_in
from ._problem import Answer, Problem, as_answer

FAILED = np.array([np.nan])

Evaluations = list[tuple[Array, Answer]]


def as_known(known: Any, start: Array, bounds: tuple[Array, Array], problem: Problem | None) -> Evaluations:
    """From a pair (xs, ys) or the name of a history."""
    if known is None:
        return []
    if isinstance(known, (str, bytes, os.PathLike)):
        rows = evaluations_in(as_path(known), start.size)
        counts = None if problem is None else problem.counts(start)
        return [(np.frombuffer(x), Answer(np.frombuffer(y) if y else FAILED, counts)) for x, y in rows]
    pairs = _pairs(known, start.size)
    if problem is None or not problem.constraints:
        return pairs
    lower, upper = bounds  # beyond which a constraint may have no meaning
    return [(x, problem.completed(x, y)) for x, y in pairs if np.all((lower <= x) & (x <= upper))]


def _pairs(known: Any, n: int) -> Evaluations:
    try:
        xs, ys = map(list, known)
    except (TypeError, ValueError):
        raise TypeError("known must be a pair (xs, ys) of points and their values, or a history") from None
    if len(xs) != len(ys):
        raise ValueError(f"known has {len(xs)} points, but {len(ys)} values")
    pairs = []
    width = None
    for k, (x, y) in enumerate(zip(xs, ys)):
        point, answer = as_numbers(f"known point {k}", x).ravel(), as_answer(f"known value {k}", y)
        told = answer.numbers
        if point.size != n or not np.isfinite(point).all():
            raise ValueError(f"known point {k} is {point}, but must have {n} finite coordinates, as x0 has")
        if told.size != 1 or np.isfinite(told[0]):
            width = width or told.size
            if told.size != width:
                raise ValueError(f"known value {k} has {told.size} numbers, but those before it have {width}")
        pairs.append((point, answer))
    return pairs
