"""Masked residuals, which stand for gaps in the data."""

import numpy as np

from ._arguments import Array
from ._core import Core
from ._known import FAILED
from ._problem import Answer
from ._records import result_of

RESIDUAL_LOSSES = ("sum_of_squares", "sum_of_abs", "max_abs")


class Gaps:
    """The terms that the first evaluation has masked. The solver is told 0 for them, and they are no data.

    Any other masked number is one that the model could not give, so its evaluation has failed.
    """

    def __init__(self, core: Core) -> None:
        self._core = core
        self._places = np.flatnonzero(np.isnan(np.frombuffer(core.sigmas())))

    def numbers_of(self, answer: Answer) -> Array:
        """What to tell."""
        if not answer.masked and not self._places.size:
            return answer.numbers
        loss, terms, *constraints = self._core.outputs()
        if answer.numbers.size != terms + sum(constraints):
            return answer.numbers
        masked = np.array(answer.masked, dtype=int)
        if not self._places.size and loss in RESIDUAL_LOSSES and self._shows_gaps(answer, terms):
            self._core.set_sigmas(np.where(np.isin(np.arange(terms), masked), np.nan, 0.0))
            self._places = masked
        if not np.isin(masked, self._places).all():
            return FAILED
        told = answer.numbers[self._places]
        if (filled := self._places[np.isfinite(told) & (told != 0)]).size:
            raise ValueError(
                f"term {filled[0]} was masked at first, so it is a gap in the data, but now has a value: "
                "return NaN, and no mask, where the model fails"
            )
        numbers = answer.numbers.copy()
        numbers[self._places] = 0
        return numbers

    def _shows_gaps(self, answer: Answer, terms: int) -> bool:
        """Evaluations that are known from a history have 0 for them."""
        some_terms = max(answer.masked) < terms and len(answer.masked) < terms
        if not some_terms or not np.isfinite(answer.numbers).all():
            return False
        return not self._core.has_value() or not result_of(self._core).outputs[list(answer.masked)].any()
