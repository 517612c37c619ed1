"""Turns what users pass into what the core takes, or says what is wrong with it."""

import inspect
import math
import operator
import os
import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | bytes | os.PathLike[str]

NO_LIMIT = 2**64 - 1


def as_numbers(name: str, value: Any) -> Array:
    """A new array of any shape. NumPy alone would take None for NaN, and a text for its number."""
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, as_numbers(name, value.data))  # type: ignore
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf":
            return array.astype(np.float64)
        if array.dtype.kind == "O" and not any(isinstance(entry, (str, bytes)) for entry in array.flat):
            return np.array([float(entry) for entry in array.flat]).reshape(array.shape)
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} is {reprlib.repr(value)}, but must be a real number or an array of them")


def as_number(name: str, value: Any) -> float:
    array = as_numbers(name, value)
    if array.size != 1:
        raise TypeError(f"{name} has {array.size} entries, but must be one number")
    return float(array.flat[0])


def as_vector(name: str, value: Any) -> Array:
    array = np.atleast_1d(as_numbers(name, value))
    if array.ndim != 1:
        raise ValueError(f"{name} has the shape {array.shape}, but must have one dimension")
    return array


def for_each_variable(name: str, value: Any, n: int) -> Array:
    """One number stands for all."""
    array = as_vector(name, value)
    if array.size not in (1, n):
        raise ValueError(f"{name} has {array.size} entries, but must have 1 or those of x0, {n}")
    return np.resize(array, n)


def as_count(name: str, value: Any) -> int:
    """Also takes a float such as 1e5."""
    try:
        count = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {reprlib.repr(value)}, but must be a whole number") from None
    if not 0 <= count <= NO_LIMIT:
        raise ValueError(f"{name} is {count}, but must be {'positive' if count < 0 else 'below 2**64'}")
    return count


def as_limit(name: str, value: Any) -> int:
    unlimited = value is None or (isinstance(value, float) and value == math.inf)
    return NO_LIMIT if unlimited else as_count(name, value)


def as_text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} is {reprlib.repr(value)}, but must be a name")
    return value


def as_path(value: FilePath) -> bytes:
    path = os.fsencode(value)
    if b"\0" in path:
        raise ValueError(f"the path {value!r} has a null byte")
    return path


def takes(function: Callable[..., object], count: int) -> bool:
    """Whether it can be called with so many arguments, as far as its signature tells."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # a built-in function may have no signature
        pass
    return True


def as_bounds(bounds: Any, n: int) -> tuple[Array, Array]:
    """From a (lower, upper) pair for each variable or one for all, or from SciPy's `Bounds`."""
    if bounds is None:
        return np.full(n, -np.inf), np.full(n, np.inf)
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        lower, upper = np.asarray(bounds.lb, dtype=object), np.asarray(bounds.ub, dtype=object)
    else:
        listed = bounds if isinstance(bounds, np.ndarray) else list(bounds)
        pairs = np.array(listed, dtype=object, ndmin=2)
        if pairs.ndim > 2 and math.prod(pairs.shape[2:]) == 1:  # each bound is an array of one number
            pairs = pairs.reshape(pairs.shape[:2])
        elif pairs.shape == (2, 1):  # likewise, in one pair for all
            pairs = pairs.T
        if pairs.shape not in ((n, 2), (1, 2)):
            raise ValueError(
                f"bounds has the shape {pairs.shape}, but must be a (lower, upper) pair "
                f"for each of the {n} variables, or one for all"
            )
        lower, upper = pairs.T

    def side(name: str, entries: Any, none: float) -> Array:
        return for_each_variable(name, np.hstack([none if x is None else x for x in entries.flat]), n)

    return side("the lower bound", lower, -np.inf), side("the upper bound", upper, np.inf)
