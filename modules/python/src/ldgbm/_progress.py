"""The progress line."""

import shutil
import sys
import time
from collections.abc import Callable

from ._records import Result

SECONDS_ON_A_TERMINAL = 0.1
SECONDS_IN_A_LOG = 10.0


class ProgressLine:
    """On the standard error: a live line on a terminal, and else a line now and then."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._due = 0.0

    def update(self, result: Callable[[], Result], ended: bool) -> None:
        now = time.monotonic()
        if now < self._due and not ended:
            return
        self._due = now + (SECONDS_ON_A_TERMINAL if self._live else SECONDS_IN_A_LOG)
        best = result()
        state = f"{best.status}: {best.message}" if ended else best.message
        line = f"ldgbm: evaluations {best.nfev}, best {best.fun:.10g}; {state}"
        if self._live:
            line = "\r\x1b[K" + (line if ended else line[: shutil.get_terminal_size().columns - 1])
        print(line, end="" if self._live and not ended else "\n", file=sys.stderr, flush=True)
