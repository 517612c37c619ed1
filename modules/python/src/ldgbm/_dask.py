"""Keeps a problem on a Dask cluster, so that a task carries only its point."""

import warnings
from dataclasses import dataclass
from typing import Any

from ._problem import Problem


@dataclass(frozen=True)
class Slot:
    """Stands for an argument that is on the cluster already."""

    index: int


def assemble(problem: Problem, *scattered: Any) -> Problem:
    return problem.with_arguments(lambda given: scattered[given.index] if isinstance(given, Slot) else given)


def place_on_cluster(problem: Problem, executor: Any) -> Any:
    """A Dask future of the problem, which lasts while it is referred to.

    It is the result of a task and not scattered data, which would be lost with its worker, and could not wait
    for the first worker of a cluster that is still in a queue.
    """
    from distributed import futures_of

    scattered = []

    def slot_for(given: Any) -> Any:
        """Dask fills in a future only among the arguments of a task, and not inside an object."""
        if not futures_of(given):
            return given
        scattered.append(given)
        return Slot(len(scattered) - 1)

    bare = problem.with_arguments(slot_for)
    # The executor has no public way to leave a result on the cluster, or to tell which workers it may use.
    client, options = executor._client, executor._kwargs | {"pure": False}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Large object of size|Sending large graph")  # it is sent only once
        return client.submit(assemble, bare, *scattered, **options)
