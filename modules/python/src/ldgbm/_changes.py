"""Tells whether a function still gives the values that a saved run was told."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._arguments import Array
from ._core import Core
from ._problem import Answer, Problem
from ._records import result_of

# Another processor or library rounds otherwise. So values may differ by the tolerance, within these limits.
ROUNDING = (1e-12, 1e-6)

# A shift counts as noise within this multiple of the range of repeated calls, or of the stated noise. It is
# wide because the best of many noisy values is some 4 standard deviations low, and few calls show the range.
NOISE_MULTIPLE = 10
MOST_CALLS = 6

# A run that has converged has shown its noise to be far below so many times the tolerance.
CONVERGED_MULTIPLE = 1000


def _pooled(sizes: Array, terms: int) -> Array:
    """The largest among the terms, which share a unit, and then that of each constraint."""
    return np.concatenate([[sizes[:terms].max()], sizes[terms:]])


def unforeseen_constraints(run: Core, problem: Problem) -> str | None:
    if problem.constraints and run.has_value() and sum(run.outputs()[2:]) == 0:
        return "there are constraints, but the run was begun without any"
    return None


def _change_of_lengths(saved: Core, answer: Answer) -> str | None:
    _, terms, *counts = saved.outputs()
    if answer.counts is not None and list(answer.counts) != counts:
        return "there are {} inequalities and {} equalities, not {} and {}".format(*answer.counts, *counts)
    if answer.numbers.size != terms + sum(counts):
        return f"the evaluation has {answer.numbers.size} numbers, but had {terms + sum(counts)}"
    return None


def change_of_values(saved: Core, evaluate: Callable[[Array], Answer], options: dict[str, Any]) -> str | None:
    """What has changed at the best point, if anything.

    One call settles it, unless the values differ and noise may be the cause. Further calls then measure that.
    """
    best = result_of(saved)
    if not np.isfinite(best.fun):
        return None
    terms, tolerance = saved.outputs()[1], saved.limits()["tolerance"]
    allowed = np.clip(tolerance, *ROUNDING) * _pooled(np.abs(best.outputs), terms)
    allowed[0] += NOISE_MULTIPLE * options["noise"]
    allowed[1:] += options["feasibility"]
    converged = best.status == "converged"
    beyond_noise = CONVERGED_MULTIPLE * tolerance * max(1, abs(best.fun)) if converged else np.inf

    seen: list[Array] = []
    for _ in range(MOST_CALLS):
        answer = evaluate(best.x)
        if not np.isfinite(answer.numbers).all():
            continue
        if change := _change_of_lengths(saved, answer):
            return change
        seen.append(answer.numbers)
        spread = _pooled(np.ptp(seen, axis=0), terms)
        shift = _pooled(np.abs(answer.numbers - best.outputs), terms)
        unexplained = shift > allowed + NOISE_MULTIPLE * spread
        if not unexplained.any():
            return None
        repeats_exactly = len(seen) > 1 and not spread.any()
        if repeats_exactly or abs(saved.loss_of(answer.numbers) - best.fun) > beyond_noise:
            break
    if not seen:
        return "the function now fails at the best point"
    k = int(np.argmax(np.abs(seen[-1] - best.outputs)))
    what = "the value" if best.outputs.size == 1 else f"outputs[{k}]"
    return f"at the best point, {what} was {float(best.outputs[k])}, and is now {float(seen[-1][k])}"
