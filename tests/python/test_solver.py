import copy
import json
import os
import pickle
import subprocess
import sys
import threading

import ldgbm
import numpy as np
import pytest
from functions import START, TESTS, kinked, parts, same


def program(*words):
    return subprocess.check_output([os.environ["LDGBM"], *map(str, words)], text=True)


def test_batches_told_in_any_order_give_the_same_run():
    solver = ldgbm.Solver(START)
    largest = 0
    while batch := solver.ask_batch():
        assert batch.x.shape == (len(batch), 4) and solver.outstanding() == batch.ids.tolist()
        solver.tell_batch(batch.ids[::-1], np.apply_along_axis(kinked, 1, batch.x)[::-1])
        largest = max(largest, len(batch))
    assert largest >= 4 and solver.done() and batch.x.shape == (0, 4)
    assert same(solver.result(), ldgbm.minimize(kinked, START))


def test_a_pickle_holds_the_run_at_every_step():
    options = {"loss": "sum_of_abs", "inequalities": 1}
    solver = ldgbm.Solver([-1, 2], **options)
    while request := solver.ask():
        solver = pickle.loads(pickle.dumps(solver))
        solver.tell(request.id, parts(request.x))
    result = pickle.loads(pickle.dumps(copy.deepcopy(solver).result()))
    assert same(result, ldgbm.minimize(parts, [-1, 2], **options))


def test_a_released_pickle_opens():
    solver = pickle.loads((TESTS / "python/format-1/solver.pickle").read_bytes())
    assert solver.result().nfev == 10 and solver.outstanding() == [11]
    assert solver.run(parts).x == pytest.approx([1, 1], abs=1e-5)


def test_released_pickles_of_results_open():
    records = pickle.loads((TESTS / "python/format-1/records.pickle").read_bytes())
    solver = pickle.loads((TESTS / "python/format-1/finished.pickle").read_bytes())
    for result in records["result"], solver.result():
        assert (result.status, result.nfev, result.fun) == ("converged", 36, 1.000000000321399)
        assert result.outputs.tolist() == parts(result.x) and not result.limited_by_noise
    assert records["request"].x.tolist() == records["batch"].x[0].tolist() == [-1, 2]


def test_the_pickles_of_release_1_2_open():
    def misses(x):
        return np.polyval(x[::-1], np.arange(7)) - [1.1, 3.4, 7.1, 11.4, 17.0, 23.6, 30.9]

    paused = pickle.loads((TESTS / "python/format-2/solver.pickle").read_bytes())
    assert paused.result().nfev == 20 and paused.outstanding() == [21]
    records = pickle.loads((TESTS / "python/format-2/records.pickle").read_bytes())
    assert records["domains"] == [
        ldgbm.Real(), ldgbm.Integer(), ldgbm.MultiplesOf(0.25), ldgbm.OneOf([1.5, 2])
    ]
    for result in records["result"], records["solver"].result():
        assert (result.nfev, result.fun, result.minima[0].count) == (124, 0.06000000000000033, 3)
    for result in records["result"], records["solver"].result(), paused.run(misses):
        assert result.status == "converged" and result.x == pytest.approx([1, 2, 0.5], abs=1e-4)
        assert result.standard_errors[0] == pytest.approx(np.sqrt(0.06 / 6 / 7), rel=1e-4)


def test_every_array_holds_its_own_entries():
    solver = ldgbm.Solver([1, 2, 3], loss="sum_of_abs", inequalities=2)
    (first,) = solver.ask_batch().x
    assert first.tolist() == [1, 2, 3] and first.flags.writeable
    solver.tell(1, np.array([[4, 0], [5, 0], [-6, 0], [-7, 0]], dtype=">f4")[:, 0])
    result = solver.result()
    assert (result.x.tolist(), result.outputs.tolist()) == ([1, 2, 3], [4, 5, -6, -7])


def test_a_bad_tell_changes_nothing_and_a_point_can_be_given_back():
    solver = ldgbm.Solver(START)
    request = solver.ask()
    for id, value in [(2, 1.0), (-1, 1.0), (1, [1, 2]), (1, [])]:
        with pytest.raises(ValueError):
            solver.tell(id, value)
    assert solver.ask() is None
    solver.give_back(request.id)
    assert solver.ask().id == request.id
    assert same(solver.run(kinked), ldgbm.minimize(kinked, START))


def test_limits_reopen_a_run():
    solver = ldgbm.Solver(START, max_evaluations=2e1, tolerance=1e-3)
    assert solver.run(kinked).status == "budget_exhausted"
    solver.set_max_evaluations(None)
    solver.set_target_value(-4)
    assert solver.run(kinked).status == "target_reached"
    solver.set_target_value(None)
    rough = solver.run(kinked)
    solver.set_tolerance(1e-8)
    assert solver.run(kinked).nfev > rough.nfev


def test_lmbm_takes_subgradients():
    solver = ldgbm.Solver(np.zeros(30), method="lmbm", subgradients=True, target_value=1e-6)
    while request := solver.ask():
        solver.tell(request.id, np.sum((request.x - 1) ** 2), 2 * (request.x - 1))
    assert solver.result().success and solver.result().nfev < 30


def test_a_checkpoint_goes_back_and_forth_with_the_program(tmp_path):
    path = tmp_path / "run.ldgbm"
    program("init", path, "--x0=-1,2", "--outputs", "objective*2,at-most=0", "--loss", "sum_of_abs")
    for _ in range(6):
        id, *x = program("ask", path).split()
        program("tell", path, id, *parts([float(entry) for entry in x]))
        with ldgbm.Solver.resume(path) as solver:
            request = solver.ask()
            solver.tell(request.id, parts(request.x.tolist()))
    result = ldgbm.minimize(parts, [-1, 2], loss="sum_of_abs", inequalities=1, checkpoint=path)
    assert same(result, ldgbm.minimize(parts, [-1, 2], loss="sum_of_abs", inequalities=1))
    assert json.loads(program("status", path, "--json"))["x"] == result.x.tolist()


@pytest.mark.parametrize("path", sorted(TESTS.glob("checkpoint/format-*/*.ldgbm")), ids=os.path.basename)
def test_released_checkpoints_open(path):
    recorded = json.loads(path.with_suffix(".json").read_text())
    result = ldgbm.Solver.load(path).result()
    assert (result.nfev, result.x.tolist()) == (recorded["evaluations"], recorded["x"])


def test_a_checkpoint_has_one_writer_and_one_problem(tmp_path):
    path = tmp_path / "run"
    with ldgbm.Solver(START, checkpoint=path, max_evaluations=5) as solver:
        solver.run(kinked)
        with pytest.raises(ldgbm.CheckpointBusy):
            ldgbm.Solver(START, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another problem"):
        ldgbm.minimize(kinked, START, loss="max", checkpoint=path)
    assert path.read_bytes() == before
    with pytest.raises(ValueError, match="begun without any"):
        ldgbm.minimize(kinked, START, constraints={"type": "eq", "fun": sum}, checkpoint=path)
    solver.save(tmp_path / "copy")
    assert ldgbm.Solver.load(tmp_path / "copy").result().nfev == 5
    path.write_text("notes")
    with pytest.raises(ldgbm.CheckpointError, match="run"):
        ldgbm.Solver(START, checkpoint=path)


def test_the_solver_releases_the_gil():
    """With switching all but off, the other thread runs only if this one lets go."""
    solver = ldgbm.Solver(np.zeros(200), max_evaluations=5000)
    wake, ran = threading.Lock(), []
    wake.acquire()
    other = threading.Thread(target=lambda: ran.append(wake.acquire()))
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        wake.release()
        while not ran and (request := solver.ask()):
            solver.tell(request.id, max(abs(entry - k) for k, entry in enumerate(request.x.tolist())))
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_may_share_a_solver():
    solver = ldgbm.Solver(START)

    def work():
        while not solver.done():
            if request := solver.ask():
                solver.tell(request.id, kinked(request.x))

    threads = [threading.Thread(target=work) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert same(solver.result(), ldgbm.minimize(kinked, START))
