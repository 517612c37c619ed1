"""The whole loop in one call."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any

from numpy.typing import ArrayLike

from ._core import CheckpointError
from ._executors import Evaluator
from ._problem import Problem
from ._records import Result
from ._solver import Solver


def minimize(
    fun: Callable[..., ArrayLike],
    x0: ArrayLike,
    args: Any = (),
    *,
    constraints: Any = (),
    executor: Executor | None = None,
    **options: Any,
) -> Result:
    """Minimises `fun(x, *args)` from the start `x0`.

    Args:
        fun: gets an array that it may keep or change. It returns the value, or with `loss` the terms, and
            after those any `inequalities` and `equalities`. NaN is a failed evaluation. Residuals may be a
            masked array, whose masked entries are gaps in the data.
        constraints: instead, constraints in SciPy's forms and with its signs: a dict, LinearConstraint or
            NonlinearConstraint, or a list of them. Each function is called once for each point.
        executor: a `concurrent.futures` executor or a Dask client, to evaluate on. The run is the same.
        options: those of `Solver`, such as `bounds`, `loss`, `max_evaluations` and `checkpoint`.

    An exception from a function, or Ctrl-C, passes through and loses no value. With a `checkpoint` the same
    call resumes. Without one, the exception's attribute `ldgbm_solver` is the `Solver`, whose `run` goes on.

    A resume begins with an uncounted call at the best point. If that gives other values than it did, the
    checkpoint is of another problem, and `if_changed` says what to do.
    """
    problem = Problem(fun, args, constraints)
    for name in ("inequalities", "equalities"):
        if not problem.constraints:
            options[name] = options.get(name) or 0
        elif options.get(name):
            raise ValueError(f"{name} is for constraints that fun returns, and does not go with constraints")
    evaluator = Evaluator(problem, executor)
    solver = None
    try:
        with (solver := Solver._opened_for(evaluator, x0, options)):
            return solver._solve(evaluator)
    except BaseException as error:
        with suppress(CheckpointError, KeyError, TypeError, ValueError):  # there may be no run
            vars(error)["ldgbm_solver"] = solver or Solver.load(options["checkpoint"])
        raise
