import pickle

import numpy as np
import pytest
import scipy.optimize

import ldgbm

DOMAINS = [ldgbm.Real(), ldgbm.Integer(), ldgbm.MultiplesOf(0.1), ldgbm.OneOf(np.array([1.8, 1.62, 2.13]))]
START = [0, 5, 0, 2.13]


def residuals(x):
    return x - [0.5, -2.2, 0.31, 1.7]


def test_each_domain_is_kept_to_and_survives_a_pickle():
    solver = ldgbm.Solver(START, domains=pickle.loads(pickle.dumps(DOMAINS)), loss="sum_of_squares")
    asked = []
    while request := solver.ask():
        asked.append(tuple(request.x))
        solver.tell(request.id, residuals(request.x))
        solver = pickle.loads(pickle.dumps(solver))
    assert len(set(asked)) == len(asked)
    assert all(x[1] == round(x[1]) and x[2] == round(x[2], 1) and x[3] in (1.62, 1.8, 2.13) for x in asked)
    assert solver.result().success and list(solver.result().x[1:]) == [-2, 0.3, 1.62]


def test_integrality_is_scipys_spelling():
    def f(x):
        return abs(x[0] - 0.25) + abs(x[1] - 3.3)

    ours = ldgbm.minimize(f, [0, 0], integrality=[0, 1])
    options = {"integrality": [False, True]}
    theirs = scipy.optimize.minimize(f, [0, 0], method=ldgbm.scipy_method, options=options)
    assert ours.x[1] == 3 and np.isclose(ours.x[0], 0.25, atol=1e-4)
    assert np.array_equal(ours.x, theirs.x)
    assert list(ldgbm.minimize(f, [9, 9], integrality=True).x) == [0, 3]
    assert list(ldgbm.minimize(f, [9, 9], domains=ldgbm.OneOf({0.5, 3, 9})).x) == [0.5, 3]


def test_from_best_moves_onto_a_new_domain(tmp_path):
    options = dict(loss="sum_of_squares", checkpoint=tmp_path / "run")
    ldgbm.minimize(residuals, START, **options)
    with pytest.raises(ValueError, match="variable 1 is real, not an integer"):
        ldgbm.minimize(residuals, START, domains=DOMAINS, **options)
    options.update(if_changed="from-best", max_evaluations=1)
    result = ldgbm.minimize(residuals, START, domains=DOMAINS, **options)
    assert list(result.x[1:]) == [-2, 0.3, 1.62]


@pytest.mark.parametrize(
    "options, error, cause",
    [
        (dict(integrality=[0, 1]), ValueError, "variable 1 .* its start is 0.5"),
        (dict(integrality=[2, 0]), ValueError, r"integrality\[0\] is 2"),
        (dict(integrality=[0, 0, 0]), ValueError, "integrality has 3 entries"),
        (dict(integrality=0, domains=ldgbm.Real()), ValueError, "only one"),
        (dict(domains=[ldgbm.Real(), int]), TypeError, r"domains\[1\]"),
        (dict(domains=[ldgbm.Real()] * 3), ValueError, "the length of domains"),
        (dict(domains=[ldgbm.OneOf([]), ldgbm.Real()]), ValueError, "variable 0 .* empty"),
        (dict(domains=ldgbm.MultiplesOf("a")), TypeError, "the step of"),
    ],
)
def test_mistakes_are_named(options, error, cause):
    with pytest.raises(error, match=cause):
        ldgbm.Solver([1, 0.5], **options)
