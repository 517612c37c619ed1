from collections import Counter
from functools import partial

import ldgbm
import numpy as np
import pytest
from functions import START, kinked, same
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult, OptimizeWarning

minimize = partial(optimize.minimize, method=ldgbm.scipy_method)


def distance(x, centre=(1, 2.5)):
    return np.sum((x - centre) ** 2)


def test_it_returns_an_optimize_result_of_the_same_run():
    result = minimize(lambda x, a, b: a * kinked(x) + b, START, args=(1, 0), tol=1e-3)
    own = ldgbm.minimize(kinked, START, tolerance=1e-3)
    assert isinstance(result, OptimizeResult) and result.success and result.status == 0
    assert result.x.tolist() == own.x.tolist()
    assert (result.fun, result.nfev, result.nit) == (own.fun, own.nfev, own.nit)


@pytest.mark.parametrize(
    "bounds", [[(None, 0.5), (3, None)], Bounds([-np.inf, 3], [0.5, np.inf]), np.array([[-9, 0.5], [3, 9]])]
)
def test_both_forms_of_bounds(bounds):
    assert minimize(distance, [0, 4], bounds=bounds).x.tolist() == [0.5, 3]


def test_a_start_outside_the_bounds_is_moved_as_scipy_does():
    with pytest.warns(OptimizeWarning, match="outside"):
        assert minimize(distance, [5, 5], bounds=Bounds(-1, 0)).x.tolist() == [0, 0]


A = np.array([[1, -2], [-1, -2], [-1, 2]])
LIMITS = np.array([-2, -6, -2])


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x: A @ x - LIMITS},
        [{"type": "INEQ", "fun": lambda x, k: A[k] @ x - LIMITS[k], "args": (k,)} for k in range(3)],
        {"type": "eq", "fun": lambda x: x[0] * x[1] - 1},
        LinearConstraint(A, LIMITS, np.inf),
        LinearConstraint(-A, ub=-LIMITS),
        LinearConstraint([1, 1], 5, 6),
        (LinearConstraint([[1, 1], [1, -1]], [1, -np.inf], [1, 5]), {"type": "ineq", "fun": lambda x: x[0]}),
        NonlinearConstraint(lambda x: x**2, 2, 4),
        NonlinearConstraint(lambda x: [x @ x, x[0]], [2, -np.inf], [2, np.inf]),
    ],
)
@pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")
def test_constraints_mean_what_they_do_to_slsqp(constraints):
    expected = optimize.minimize(distance, [2, 1.5], method="SLSQP", constraints=constraints, tol=1e-10)
    result = minimize(distance, [2, 1.5], constraints=constraints)
    assert expected.success and result.success and result.maxcv <= 1e-6
    assert result.x == pytest.approx(expected.x, abs=5e-3)
    assert result.fun == pytest.approx(expected.fun, abs=1e-4)


def test_a_matrix_may_be_sparse():
    result = minimize(distance, [2, 0], constraints=LinearConstraint(sparse.csr_matrix(A), LIMITS))
    assert result.x == pytest.approx([1.4, 1.7], abs=1e-3)


def test_each_function_is_called_once_for_each_point_also_across_a_resume(tmp_path):
    calls = Counter()

    def counted(name, fun):
        def call(x):
            calls[name] += 1
            value = fun(x)
            x[:] = np.nan
            return value

        return call

    constraints = [
        NonlinearConstraint(counted("ring", lambda x: [x @ x, x[0]]), [1, 0.9], [4, 0.9]),
        {"type": "ineq", "fun": counted("side", lambda x: x[1])},
    ]
    run = partial(minimize, counted("f", distance), [2, 0], constraints=constraints)
    assert run(options={"checkpoint": tmp_path / "run", "maxfev": 7}).status == 1
    result = run(options={"checkpoint": tmp_path / "run"})
    assert result.success and calls == dict.fromkeys(["f", "ring", "side"], result.nfev)
    assert same(result, run())


def test_constraints_that_cannot_be_met():
    result = minimize(distance, [0, 0], constraints={"type": "ineq", "fun": lambda x: -1 - x @ x})
    assert not result.success and result.message.startswith("infeasible") and result.maxcv == pytest.approx(1)


@pytest.mark.parametrize(
    "constraints, words",
    [
        ({"type": "less", "fun": sum}, "'eq' or 'ineq'"),
        ({"type": "eq"}, "no function"),
        ([sum], "must be a dict"),
        (NonlinearConstraint(sum, 2, 1), "no value lies"),
        (NonlinearConstraint(lambda x: x, [0, 0, 0], 1), "returned 2 numbers, but has 3 limits"),
        ({"type": "ineq", "fun": lambda x: x[: 1 + x.any()]}, "gave 2 inequalities"),
    ],
)
def test_a_bad_constraint_is_named(constraints, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(distance, [0, 0], constraints=constraints)


def test_both_forms_of_callback_and_maxiter():
    points = []
    result = minimize(kinked, START, callback=points.append, options={"maxiter": 4})
    assert (result.status, result.success, result.nit) == (2, False, 4)
    assert points[-1].tolist() == result.x.tolist()

    def stop(intermediate_result):
        assert intermediate_result.fun == kinked(intermediate_result.x)
        raise StopIteration

    assert minimize(kinked, START, callback=stop).status == 99


def test_what_it_cannot_use_is_a_warning():
    with pytest.warns(OptimizeWarning, match="xatol"):
        assert minimize(distance, [0, 0], options={"xatol": 1e-3}).success
    with pytest.warns(RuntimeWarning, match="derivatives"):
        assert minimize(lambda x: (distance(x), None), [0, 0], jac=True).success


def test_it_serves_basinhopping():
    result = optimize.basinhopping(
        lambda x: min(abs(x[0] - 1), abs(x[0]) + 0.5),
        [-0.1],
        niter=10,
        stepsize=1,
        seed=1,
        minimizer_kwargs={"method": ldgbm.scipy_method},
    )
    assert result.x == pytest.approx([1], abs=1e-4)
