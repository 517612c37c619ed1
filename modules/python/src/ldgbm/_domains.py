"""The values that a variable may take."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ._arguments import as_number, as_vector, for_each_variable


@dataclass(frozen=True)
class Real:
    """Any number."""


@dataclass(frozen=True)
class Integer:
    """The whole numbers. The function still gets them as floats."""


@dataclass(frozen=True)
class MultiplesOf:
    """The whole multiples of a positive step. Three steps of 0.1 are 0.3."""

    step: float


@dataclass(frozen=True, init=False)
class OneOf:
    """Exactly these numbers, in any order. They must be quantities: near ones have a similar effect."""

    values: tuple[float, ...]

    def __init__(self, values: Iterable[float]) -> None:
        listed = list(values) if isinstance(values, Iterable) else values
        object.__setattr__(self, "values", tuple(as_vector("the values of OneOf", listed).tolist()))


Domain: TypeAlias = Real | Integer | MultiplesOf | OneOf

# What the core takes: the number of the kind, the step and the list.
Plain: TypeAlias = tuple[int, float, tuple[float, ...]]


def _plain(name: str, domain: Any) -> Plain:
    if isinstance(domain, Real):
        return 0, 0, ()
    if isinstance(domain, Integer):
        return 1, 0, ()
    if isinstance(domain, MultiplesOf):
        return 2, as_number(f"the step of {name}", domain.step), ()
    if isinstance(domain, OneOf):
        return 3, 0, domain.values
    raise TypeError(
        f"{name} is {reprlib.repr(domain)}, but must be Real(), Integer(), MultiplesOf(step) or OneOf(values)"
    )


def as_domains(domains: Any, integrality: Any, n: int) -> list[Plain]:
    """From a domain for each variable or one for all, or from SciPy's `integrality`."""
    if integrality is not None:
        if domains is not None:
            raise ValueError("domains and integrality say the same, so give only one of them")
        flags = for_each_variable("integrality", integrality, n)
        if (others := np.flatnonzero(~np.isin(flags, (0, 1)))).size:
            raise ValueError(f"integrality[{others[0]}] is {flags[others[0]]:g}, but must be 0 or 1")
        domains = [Integer() if flag else Real() for flag in flags]
    if domains is None:
        return []
    listed = list(domains) if isinstance(domains, Iterable) else [domains] * n
    return [_plain(f"domains[{j}]", domain) for j, domain in enumerate(listed)]
