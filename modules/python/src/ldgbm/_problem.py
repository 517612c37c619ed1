"""The user's functions as one, which can be sent to a worker."""

import copy
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from operator import matmul
from typing import Any, NamedTuple

import numpy as np

from ._arguments import Array, as_numbers, takes

# The solver takes only finite numbers, so it is told this for a limit that is met by an infinite margin.
WELL_MET = -1.0


class Answer(NamedTuple):
    """The numbers of one evaluation. `counts` says how many are inequalities and equalities, if it knows."""

    numbers: Array
    counts: tuple[int, int] | None = None
    masked: tuple[int, ...] = ()  # the places of those that were masked, and are 0 here


def as_answer(name: str, value: Any) -> Answer:
    numbers = as_numbers(name, value).ravel()
    if not isinstance(value, np.ma.MaskedArray) or value.mask.all():
        return Answer(numbers)
    masked = np.flatnonzero(np.broadcast_to(value.mask, value.shape))
    numbers[masked] = 0
    return Answer(numbers, masked=tuple(masked.tolist()))


@dataclass(frozen=True)
class Constraint:
    """lower <= fun(x, *args) <= upper."""

    name: str
    fun: Callable[..., Any]
    args: tuple[Any, ...]
    lower: Array
    upper: Array

    def misses(self, x: Array) -> tuple[Array, Array]:
        """What is wanted at most 0, lower limits first, and what is wanted equal to 0."""
        y = as_numbers(f"the value of {self.name}", self.fun(x.copy(), *self.args)).ravel()
        if y.size == 1:
            y = np.resize(y, self.lower.size)
        if self.lower.size not in (1, y.size):
            raise ValueError(f"{self.name} returned {y.size} numbers, but has {self.lower.size} limits")
        lower, upper = np.resize(self.lower, y.size), np.resize(self.upper, y.size)
        equal = lower == upper
        floor, ceiling = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
        beyond = np.concatenate([lower[floor] - y[floor], y[ceiling] - upper[ceiling]])
        return np.where(beyond == -np.inf, WELL_MET, beyond), y[equal] - upper[equal]


def _arguments_for(fun: Callable[..., Any], given: Any) -> tuple[Any, ...]:
    """SciPy unpacks an array too. It is passed whole if `fun` could not take its entries, and so is one
    of a single number, which then serves as either."""
    if isinstance(given, (tuple, list)):
        return tuple(given)
    shape = np.shape(given) if isinstance(given, (np.ndarray, range)) else ()
    return tuple(given) if shape not in ((), (1,)) and takes(fun, 1 + shape[0]) else (given,)


def _constraint_from(name: str, given: Any) -> Constraint:
    args = ()
    if isinstance(given, Mapping):
        kind = str(given.get("type")).lower()
        if kind not in ("eq", "ineq"):
            raise ValueError(f"the type of {name} is {given.get('type')!r}, but must be 'eq' or 'ineq'")
        # SciPy's inequalities are wanted at least 0.
        fun, args, limits = given.get("fun"), given.get("args", ()), (0, 0 if kind == "eq" else np.inf)
    elif hasattr(given, "lb") and hasattr(given, "ub"):
        fun = partial(matmul, given.A) if hasattr(given, "A") else getattr(given, "fun", None)
        limits = given.lb, given.ub
        if np.any(getattr(given, "keep_feasible", False)):
            warnings.warn(f"keep_feasible of {name} is ignored: only bounds are never crossed", stacklevel=2)
    else:
        raise TypeError(f"{name} must be a dict, a LinearConstraint or a NonlinearConstraint")
    if not callable(fun):
        raise ValueError(f"{name} has no function `fun`")
    lower, upper = np.broadcast_arrays(*(as_numbers(f"a limit of {name}", side).ravel() for side in limits))
    if not np.all((lower <= upper) & (lower < np.inf) & (upper > -np.inf)):
        raise ValueError(f"no value lies within the limits of {name}, {lower} and {upper}")
    return Constraint(name, fun, _arguments_for(fun, args), lower, upper)


class Problem:
    """An objective, and constraints in SciPy's forms."""

    def __init__(self, fun: Callable[..., Any], args: Any, constraints: Any) -> None:
        if not callable(fun):
            raise TypeError(f"fun is {fun!r}, but must be a function")
        self._fun = fun
        self._args = args if isinstance(args, tuple) else (args,)
        if isinstance(constraints, Mapping) or hasattr(constraints, "lb"):
            constraints = [constraints]
        listed = () if constraints is None else constraints
        every = (_constraint_from(f"constraints[{k}]", given) for k, given in enumerate(listed))
        self.constraints = [one for one in every if np.isfinite([one.lower, one.upper]).any()]

    def with_arguments(self, change: Callable[[Any], Any]) -> "Problem":
        """A copy, in which each further argument of each function has gone through `change`."""
        changed = copy.copy(self)
        changed._args = tuple(map(change, self._args))
        changed.constraints = [replace(one, args=tuple(map(change, one.args))) for one in self.constraints]
        return changed

    def counts(self, x: Array) -> tuple[int, int] | None:
        """Those of `Answer`, from the constraints alone."""
        if not self.constraints:
            return None
        beyond, off = zip(*(one.misses(x) for one in self.constraints))
        return sum(map(len, beyond)), sum(map(len, off))

    def evaluate(self, x: Array) -> Answer:
        """Calls each function once, with an array of its own."""
        return self.completed(x, as_answer("the value of fun", self._fun(x.copy(), *self._args)))

    def completed(self, x: Array, terms: Answer) -> Answer:
        """What the objective has returned, followed by the constraints."""
        if not self.constraints:
            return terms
        beyond, off = (np.concatenate(part) for part in zip(*(one.misses(x) for one in self.constraints)))
        numbers = np.concatenate([terms.numbers, beyond, off])
        # A function that fails may return one NaN in place of its array.
        if not np.isfinite(numbers).all():
            return Answer(np.array([np.nan]))
        return Answer(numbers, (beyond.size, off.size), terms.masked)
