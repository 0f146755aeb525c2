"""The constrained problems g1 to g24 of CEC 2006, as pymoo has them, beside scipy's differential evolution and COBYQA.

The objective and every constraint are black boxes. An evaluation is a distinct point at which any of them is asked.
A run succeeds at its first feasible point within 1% of the known optimum, and is stopped there.
"""

import argparse
import importlib
import itertools
import math
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

import smto

optimize: Any = importlib.import_module("scipy.optimize")
problems: Any = importlib.import_module("pymoo.problems")
numpy: Any = importlib.import_module("numpy")

EVALUATIONS = 2000
GAP = 0.01
EQUALITY = 1e-4  # The competition's tolerance.
FAILED = 1e30  # What scipy is told where a function has no value.


class Over(KeyboardInterrupt):
    """Ends a run from within an evaluation, as Ctrl-C would."""


class Meter:
    """One problem's functions, counted. The values at a point are the objective, the inequalities and the equalities."""

    def __init__(self, name: str) -> None:
        self.problem = problems.get_problem(name)
        self.box = [(float(low), float(high)) for low, high in zip(self.problem.xl, self.problem.xu, strict=True)]
        self.inequalities, self.equalities = self.problem.n_ieq_constr, self.problem.n_eq_constr
        self.limits = [(-math.inf, 0.0)] * self.inequalities + [(-EQUALITY, EQUALITY)] * self.equalities
        self.optimum = float(numpy.min(self.problem.pareto_front()))
        self.best = math.inf
        self.seen: dict[tuple[float, ...], list[float]] = {}

    @property
    def is_solved(self) -> bool:
        return self.best <= self.optimum + GAP * abs(self.optimum)

    def values(self, x: Sequence[float]) -> list[float]:
        point = tuple(map(float, x))
        if point not in self.seen:
            if self.is_solved or len(self.seen) == EVALUATIONS:
                raise Over
            parts = self.problem.evaluate(numpy.array(point), return_values_of=["F", "G", "H"])
            cost, *rest = self.seen[point] = [float(value) for part in parts for value in part]
            ranges = zip([*point, *rest], [*self.box, *self.limits], strict=True)
            if all(low <= value <= high for value, (low, high) in ranges):
                self.best = min(self.best, cost)
        return self.seen[point]


def real(x: float) -> str:
    text = f"{Decimal(repr(abs(x))):f}"
    return f"(- {text})" if x < 0 else text


def with_smto(meter: Meter, seed: int) -> None:
    """The problem is stated, and nothing is tuned."""
    names = [f"x{i}" for i in range(len(meter.box))]
    calls = [f"(f{k} {' '.join(names)})" for k in range(1 + len(meter.limits))]
    script = [f"(set-option :max-oracle-calls {EVALUATIONS * len(calls)}) (set-option :random-seed {seed})"]
    for name, (low, high) in zip(names, meter.box, strict=True):
        script.append(f"(declare-const {name} Real) (assert (<= {real(low)} {name} {real(high)}))")
    for call, (low, high) in zip(calls[1:], meter.limits, strict=True):
        script.append(f"(assert (<= {real(low) if low > -math.inf else ''} {call} {real(high)}))")

    def part(k: int) -> Callable[..., float]:
        return lambda *x: meter.values(x)[k]

    for k in range(len(calls)):
        globals()[f"f{k}"] = part(k)  # The session finds an oracle by its name.
        script.insert(0, f"(declare-oracle-fun f{k} ({' Real' * len(names)}) Real)")
    with smto.Session() as session:
        session.ask(f"(set-option :timeout 300000) {' '.join(script)} (minimize {calls[0]}) (check-sat)")


def scipy_form(meter: Meter) -> dict[str, Any]:
    """Over the unit cube, which suits COBYQA's round trust region."""
    low, high = numpy.array(meter.box).T

    def values(unit: Any) -> Any:
        found = meter.values(numpy.clip(low + unit * (high - low), low, high))
        return numpy.nan_to_num(found, nan=FAILED, posinf=FAILED, neginf=-FAILED)

    return {"values": values, "bounds": [(0, 1)] * len(meter.box)}


def with_evolution(meter: Meter, seed: int) -> None:
    form = scipy_form(meter)
    constraint = optimize.NonlinearConstraint(lambda x: form["values"](x)[1:], *numpy.array(meter.limits).T)
    for restart in itertools.count(1000 * seed):
        optimize.differential_evolution(
            lambda x: form["values"](x)[0], form["bounds"], constraints=constraint, seed=restart, polish=False
        )


def with_cobyqa(meter: Meter, seed: int) -> None:
    """From the middle, then from random points. It is given equalities as such, which it handles better than bands."""
    form, random = scipy_form(meter), numpy.random.default_rng(seed)
    lower = [-math.inf] * meter.inequalities + [0] * meter.equalities
    # It approaches the boundary from outside, so it is aimed just inside.
    upper = [-1e-7] * meter.inequalities + [0] * meter.equalities
    constraint = optimize.NonlinearConstraint(lambda x: form["values"](x)[1:], lower, upper)
    start = numpy.full(len(meter.box), 0.5)
    while True:
        optimize.minimize(
            lambda x: form["values"](x)[0],
            start,
            method="COBYQA",
            bounds=form["bounds"],
            constraints=constraint,
            options={"initial_tr_radius": 0.25},
        )
        start = random.random(len(meter.box))


SOLVERS = {"smto": with_smto, "evolution": with_evolution, "cobyqa": with_cobyqa}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[f"g{i}" for i in range(1, 25)], help="default: all 24")
    parser.add_argument("--solver", action="append", choices=SOLVERS, help="default: all")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    solved = dict.fromkeys(options.solver or SOLVERS, 0)
    for name, solver in itertools.product(options.names, solved):
        meter, start = Meter(name), time.perf_counter()
        try:
            SOLVERS[solver](meter, options.seed)
        except Over:
            pass
        solved[solver] += meter.is_solved
        print(
            f"{name:4} {solver:10} {'solved' if meter.is_solved else 'missed'} {len(meter.seen):5} evaluations",
            f"{time.perf_counter() - start:6.1f} s  best {meter.best:.6g} of {meter.optimum:.6g}",
            flush=True,
        )
    for solver, count in solved.items():
        print(f"{solver}: {count} of {len(options.names)} within {GAP:.0%}")


if __name__ == "__main__":
    main()
