"""`smto.ask` beside z3py, and a search on a Dask cluster beside one without. Needs z3-solver and dask[distributed]."""

import importlib
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

import smto

QUERIES = 300
WORKERS, SECONDS_A_CALL, CALLS = 8, 0.2, 400


def median_milliseconds(query: Callable[[int], object]) -> float:
    """The first third warms it up."""
    times = []
    for low in range(QUERIES):
        start = time.perf_counter()
        query(low)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times[QUERIES // 3 :])


def small_query() -> None:
    z3: Any = importlib.import_module("z3")
    session = smto.Session()
    session.add("(declare-const x Int) (declare-const y Int)")

    def ours(low: int) -> None:
        answer = session.ask("(assert (and (< low x) (< x y) (= (+ x y) (+ (* 2 low) 10)))) (check-sat)", low=low)
        assert low < answer.model.x

    def theirs(low: int) -> None:
        x, y = z3.Ints("x y")
        solver = z3.Solver()
        solver.add(low < x, x < y, x + y == 2 * low + 10)
        assert solver.check() == z3.sat and low < solver.model()[x].as_long()

    print(
        f"a warm, small query: smto.ask {median_milliseconds(ours):.2f} ms, z3py {median_milliseconds(theirs):.2f} ms"
    )


def sweep() -> None:
    session, calls = smto.Session(), []

    @session.oracle
    def prime(n: int) -> bool:
        calls.append(n)
        return n > 1 and all(n % d for d in range(2, n))

    query = "(declare-const p Int) (assert (and (prime p) (< low p (+ low 9)))) (check-sat)"
    start = time.perf_counter()
    for low in range(100):
        session.ask(query, low=low)
    seconds = time.perf_counter() - start
    print(f"a sweep of 100: {seconds:.2f} s, {len(calls)} calls, {len(calls) - len(set(calls))} repeated")


def cluster() -> None:
    distributed: Any = importlib.import_module("distributed")

    def slow(x: float, y: float, z: float) -> float:
        time.sleep(SECONDS_A_CALL)
        return sum(it * it - 9 * (it * 3 % 1) for it in (x - 1, y + 2, z))

    box = " ".join(f"(declare-const {name} Real) (assert (<= -5.0 {name} 5.0))" for name in "xyz")
    query = f"(set-option :max-oracle-calls {CALLS}) {box} (assert (< (slow x y z) -99.0)) (check-sat)"
    with distributed.LocalCluster(n_workers=WORKERS, threads_per_worker=1, dashboard_address=None) as workers:
        for executor in (distributed.Client(workers).get_executor(), None):
            vars(slow)["executor"] = executor
            with smto.Session() as session:
                session.oracle(slow)
                start = time.perf_counter()
                calls = session.ask(query).calls
                print(f"{WORKERS if executor else 'no'} workers: {calls} calls in {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    parts = {"query": small_query, "sweep": sweep, "cluster": cluster}
    for part in sys.argv[1:] or parts:
        parts[part]()
