"""Evaluates the points of a run on an executor."""

import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Any
from uuid import uuid4

from ._arguments import Array
from ._core import Core
from ._dask import place_on_cluster
from ._problem import Answer, Problem
from ._records import batch_of

# So many coordinates may be under way at once (128 MB), which is every point of a gradient up to n = 4096.
MOST_COORDINATES = 2**24


def evaluate(problem: Problem, x: Array, token: str) -> Answer:
    """Dask takes equal arguments for the same task. The token keeps a point that is asked twice apart."""
    return problem.evaluate(x)


class Evaluator:
    """A problem, and where it is evaluated: on the executor, or without one in this thread."""

    def __init__(self, problem: Problem, executor: Any) -> None:
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor()
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"executor is {executor!r}, but must be a concurrent.futures.Executor")
        self.problem = problem
        self.local = executor is None
        self._executor: Executor = executor
        on_dask = type(executor).__module__.startswith("distributed.")
        self._sent = place_on_cluster(problem, executor) if on_dask else problem

    def submit(self, x: Array) -> Future[Answer]:
        return self._executor.submit(evaluate, self._sent, x, uuid4().hex)

    def __call__(self, x: Array) -> Answer:
        return self.problem.evaluate(x) if self.local else self.submit(x).result()


class Dispatcher:
    """Keeps every point that the solver can give under way, and tells each value as it arrives."""

    def __init__(self, core: Core, tell: Callable[[int, Answer], None]) -> None:
        self._core = core
        self._tell = tell
        self._under_way: dict[Future[Answer], int] = {}
        self._arrivals: SimpleQueue[Future[Answer]] = SimpleQueue()

    def run(self, evaluator: Evaluator) -> None:
        room = MOST_COORDINATES // self._core.dimension()
        try:
            while self._core.status() == "running":
                batch = batch_of(self._core, room - len(self._under_way))
                for id, x in zip(batch.ids.tolist(), batch.x):
                    future = evaluator.submit(x)
                    self._under_way[future] = id
                    future.add_done_callback(self._arrivals.put)
                future = self._arrivals.get()
                self._tell(self._under_way[future], future.result())
                del self._under_way[future]
        except KeyboardInterrupt:
            print("ldgbm: waiting for the evaluations under way; Ctrl-C gives them up", file=sys.stderr)
            raise
        finally:
            self._wind_down()

    def _wind_down(self) -> None:
        """Tells what has been paid for. A point that gives an error now is asked again by the next run."""
        awaited = set(self._core.outstanding())
        left = {future: id for future, id in self._under_way.items() if id in awaited}
        # Dask does not say which have begun, and would cancel those too.
        if any(future.running() for future in left):
            left = {future: id for future, id in left.items() if not future.cancel()}
        arrivals: SimpleQueue[Future[Answer]] = SimpleQueue()
        for future in left:
            future.add_done_callback(arrivals.put)
        trouble = None  # such as a callback's, which must not cost the other values
        try:
            while left:
                future = arrivals.get()
                id = left.pop(future)
                if not future.cancelled() and future.exception() is None:
                    try:
                        self._tell(id, future.result())
                    except Exception as error:
                        trouble = trouble or error
        finally:
            for future in left:
                future.cancel()
        if trouble is not None:
            raise trouble
