import signal
import subprocess
import sys
from fractions import Fraction

import ldgbm
import numpy as np
import pytest
from functions import START, TESTS, kinked, parts, same


def test_it_converges_and_reports_exactly_its_best_point():
    result = ldgbm.minimize(kinked, START)
    assert result.success and result.status == "converged"
    assert result.fun == kinked(result.x) == pytest.approx(-3 * 2**0.5, abs=1e-4)


@pytest.mark.parametrize(
    "x0",
    [(3, 1), range(3, 0, -2), np.array([3, 1], dtype=">i2"), np.array([1.0, 9, 3])[::-2], [Fraction(3), 1]],
)
def test_a_start_may_be_any_list_of_numbers(x0):
    assert same(ldgbm.minimize(kinked, x0), ldgbm.minimize(kinked, [3.0, 1.0]))


@pytest.mark.parametrize("form", [np.float64, np.array, np.atleast_2d, Fraction, lambda value: [value]])
def test_a_value_may_have_any_form(form):
    assert same(ldgbm.minimize(lambda x: form(kinked(x)), START), ldgbm.minimize(kinked, START))


def test_the_function_may_keep_or_change_its_array():
    kept = []

    def vandal(x):
        value = kinked(x)
        kept.append((x, x.copy() + 1))
        x += 1
        return value

    assert same(ldgbm.minimize(vandal, START), ldgbm.minimize(kinked, START))
    assert all(np.array_equal(x, as_left) for x, as_left in kept)


def test_no_point_leaves_the_bounds():
    def f(x, wanted):
        assert x[0] <= 0.5 and x[1] >= 2 and x[2] == 7
        return np.abs(x - wanted).sum()

    result = ldgbm.minimize(f, [0, 5, 7], args=1, bounds=[(None, 0.5), (2, np.inf), (7, 7)])
    assert result.x.tolist() == [0.5, 2, 7]
    assert ldgbm.minimize(np.sum, [1, 1, 1], bounds=(0, 2)).fun == 0


def test_the_number_of_terms_is_read_from_the_first_evaluation():
    result = ldgbm.minimize(parts, [-1, 2], loss="sum_of_abs", inequalities=1)
    assert same(result, ldgbm.minimize(parts, [-1, 2], loss="sum_of_abs", terms=2, inequalities=1))
    assert result.success and result.x == pytest.approx([1, 1], abs=1e-5)
    assert result.outputs.tolist() == parts(result.x)
    assert result.multipliers == pytest.approx([1 / 3], abs=1e-3)


def test_one_nan_or_a_masked_entry_is_a_failed_evaluation():
    def f(x):
        return np.nan if x[0] > 1.5 else np.ma.array([x[0] - 2, x[1]], mask=[False, x[1] < 0.5])

    result = ldgbm.minimize(f, [0, 3], loss="sum_of_squares", max_evaluations=300)
    assert result.failed_evaluations > 0 and result.x[0] <= 1.5 and result.x[1] >= 0.5
    assert ldgbm.minimize(f, [2, 3], loss="max", inequalities=1).status == "failed"


@pytest.mark.parametrize(
    "change, error, words",
    [
        ({"x0": []}, ValueError, "empty"),
        ({"x0": [[1, 2], [3, 4]]}, ValueError, "x0 has the shape"),
        ({"x0": ["1", "2"]}, TypeError, "x0"),
        ({"x0": [1, None]}, TypeError, "x0"),
        ({"x0": [1j, 1]}, TypeError, "x0"),
        ({"bounds": [(0, 3)] * 3}, ValueError, "pair for each of the 2"),
        ({"bounds": [(0, 1), (0, 1)]}, ValueError, r"x0\[1\] is 2"),
        ({"max_evaluations": -1}, ValueError, "max_evaluations"),
        ({"max_evaluations": 2.5}, TypeError, "max_evaluations"),
        ({"tolerance": "tight"}, TypeError, "tolerance"),
        ({"loss": "huber"}, ValueError, "sum_of_abs"),
        ({"method": "BFGS"}, ValueError, "ldgbm_plus"),
        ({"maxiter": 5}, TypeError, "maxiter"),
        ({"executor": 4}, TypeError, "executor"),
        ({"checkpoint": "no/such/folder/run"}, ldgbm.CheckpointError, "no/such/folder"),
        ({"checkpoint": b"no/caf\xe9/run"}, ldgbm.CheckpointError, "no/caf"),
        ({"fun": lambda x: None}, TypeError, "the value of fun is None"),
        ({"fun": lambda x: x}, ValueError, "loss"),
        ({"fun": lambda x: [], "loss": "max"}, ValueError, "0 numbers"),
        ({"fun": lambda x: x[: 1 + (x[0] == 1)], "loss": "max"}, ValueError, "length of the outputs is 1"),
    ],
)
def test_bad_input_names_its_cause(change, error, words):
    with pytest.raises(error, match=words):
        ldgbm.minimize(**{"fun": kinked, "x0": [1, 2]} | change)


def raising(stop):
    raise ZeroDivisionError


@pytest.mark.parametrize("stop", [raising, signal.raise_signal])
@pytest.mark.parametrize("at", [1, 2, 30])
@pytest.mark.parametrize("recorded", [False, True])
def test_an_exception_or_ctrl_c_loses_nothing(tmp_path, stop, at, recorded):
    calls = []

    def f(x):
        calls.append(x)
        if len(calls) == at:
            stop(signal.SIGINT)
        return [*parts(x), x[0] * x[1]]

    options = {"loss": "sum_of_squares", "checkpoint": tmp_path / "run" if recorded else None}
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises((ZeroDivisionError, KeyboardInterrupt)) as caught:
        ldgbm.minimize(f, [-1, 2], **options)
    signal.signal(signal.SIGINT, handler)
    result = ldgbm.minimize(f, [-1, 2], **options) if recorded else caught.value.ldgbm_solver.run(f)
    compared = recorded and at > 1  # a resume checks the function at the best point, if there is one
    assert len(calls) == result.nfev + 1 + compared
    assert same(result, ldgbm.minimize(f, [-1, 2], loss="sum_of_squares"))


def test_a_callback_sees_each_iteration_and_may_cancel(tmp_path):
    seen = []

    def callback(result):
        seen.append(result)
        if len(seen) == 3:
            raise StopIteration

    result = ldgbm.minimize(kinked, START, callback=callback, checkpoint=tmp_path / "run")
    assert result.status == "cancelled" and not result.success and result.nfev == seen[-1].nfev
    assert all(state.fun == kinked(state.x) for state in seen)
    assert same(ldgbm.minimize(kinked, START, checkpoint=tmp_path / "run"), ldgbm.minimize(kinked, START))


def test_a_resumed_run_leaves_the_trace_of_an_unbroken_one(tmp_path):
    result = ldgbm.minimize(kinked, START, trace=tmp_path / "whole.csv")
    files = {"checkpoint": tmp_path / "run", "trace": tmp_path / "parts.csv"}
    for budget in (30, 100000):
        ldgbm.minimize(kinked, START, max_evaluations=budget, **files)
    whole = (tmp_path / "whole.csv").read_text()
    assert whole == (tmp_path / "parts.csv").read_text()
    assert whole.splitlines()[-1].startswith(f"{result.nit},{result.nfev},")


def test_it_prints_only_on_request(capfd):
    ldgbm.minimize(kinked, START)
    assert capfd.readouterr() == ("", "")
    result = ldgbm.minimize(kinked, START, progress=True)
    output, errors = capfd.readouterr()
    assert not output and f"evaluations {result.nfev}," in errors and errors.endswith(result.message + "\n")


def test_the_example_finds_the_true_rates_in_spite_of_its_outliers():
    output = subprocess.check_output([sys.executable, TESTS.parent / "examples/epidemic.py"], text=True)
    true, squares, _, absolute, error = map(float, output.splitlines()[1].replace("+-", "").split()[2:])
    assert abs(absolute - true) < 3 * error < 0.01 < abs(squares - true)
    assert "[14, 38, 45]" in output
