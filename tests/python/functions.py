"""Objectives that the tests share, and that workers can import."""

import os
import time
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parents[1]
START = [-0.5, 2, 0.1, 1]


def kinked(x):
    return float(np.sum(np.maximum(0, x[1:] ** 2 + x[:-1] ** 2 - 1) - x[1:] - x[:-1]))


def parts(x):
    """Two terms and an inequality. The least sum of the terms' sizes is 1, at (1, 1)."""
    return [x[0] - 2, x[1] - x[0] ** 2, x[0] + x[1] - 2]


def logged(x, log, seconds=0.0):
    """`kinked`, which leaves a line with its process and its point once it has the value."""
    time.sleep(seconds)
    with open(log, "a") as file:
        print(os.getpid(), *x.tolist(), file=file)
    return kinked(x)


def calls_in(log):
    return log.read_text().splitlines() if log.exists() else []


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def same(a, b):
    return (a.x.tolist(), a.fun, a.nfev, a.message) == (b.x.tolist(), b.fun, b.nfev, b.message)
