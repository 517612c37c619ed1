"""Minimises nonsmooth functions from their values alone, under bounds and constraints.

`minimize` runs the whole loop, `Solver` leaves the loop to you, and `scipy_method` is a method for
`scipy.optimize.minimize`. A run with a `checkpoint` resumes bit for bit.
"""

from . import _core
from ._core import CheckpointBusy, CheckpointError
from ._domains import Integer, MultiplesOf, OneOf, Real
from ._minimize import minimize
from ._records import Batch, Minimum, Request, Result
from ._scipy import scipy_method
from ._solver import Solver

__all__ = [
    "Batch",
    "CheckpointBusy",
    "CheckpointError",
    "Integer",
    "Minimum",
    "MultiplesOf",
    "OneOf",
    "Real",
    "Request",
    "Result",
    "Solver",
    "minimize",
    "scipy_method",
]
__version__: str = _core.version

# Pickles and tracebacks give the public names, which outlast the private modules.
for _public in (
    *(Batch, CheckpointBusy, CheckpointError, Minimum, Request, Result, Solver),
    *(Integer, MultiplesOf, OneOf, Real),
):
    _public.__module__ = __name__
