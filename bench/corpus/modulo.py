"""Satisfiability modulo oracles in the plainest way: native Z3, and the oracles' own executables."""

import struct
import subprocess
import time
from collections.abc import Iterator, Sequence
from typing import Any

import z3  # type: ignore[import-untyped]
from problem import Oracle, Problem
from sexpr import SExpr, parse, show

SECONDS = 30
#: Up to this many cases, a formula is split and simplified before it goes to the solver.
CASES = 64


def run_oracle(problem: Problem, oracle: Oracle, arguments: Sequence[str]) -> SExpr:
    done = subprocess.run(
        [oracle.executable, *arguments], cwd=problem.path.parent, capture_output=True, text=True, check=False
    )
    if done.returncode not in (0, 10):
        raise ValueError(f"{oracle.name} failed on {arguments}: {done.stderr.strip()}")
    return parse(done.stdout)[0]


def argument_text(value: Any) -> str:
    if z3.is_fp(value):
        if value.isNaN():
            return "nan"
        bits = z3.simplify(z3.fpToIEEEBV(z3.fpToFP(z3.RNE(), value, z3.Float64()))).as_long()
        return repr(struct.unpack(">d", bits.to_bytes(8, "big"))[0])
    return str(value.sexpr() if z3.is_bool(value) else value.as_long())


def applications(formula: Any, names: set[str]) -> Iterator[Any]:
    seen, stack = set(), [formula]
    while stack:
        term = stack.pop()
        if term.get_id() not in seen and z3.is_app(term):
            seen.add(term.get_id())
            stack += term.children()
            if term.decl().name() in names:
                yield term


def refuted_by_cases(formula: Any) -> bool:
    """Splitting on disjunctions settles pinned floating-point states far sooner than bit-blasting does."""
    simplify = z3.Repeat(z3.Then("simplify", "propagate-values", "solve-eqs"))
    pending = [formula]
    for _ in range(CASES):
        if not pending:
            break
        goal = simplify(pending.pop())[0]
        if not goal.inconsistent():
            if not any(z3.is_or(part) for part in goal):
                return False
            pending += [case.as_expr() for case in z3.Tactic("split-clause")(goal)]
    return not pending


def satisfiable(problem: Problem, formula: Any) -> bool | None:
    """None if it could not be decided in time."""
    if "fp." in formula.sexpr() and refuted_by_cases(formula):
        return False
    calls = list(applications(formula, set(problem.oracles)))
    facts: dict[str, Any] = {}
    deadline = time.monotonic() + SECONDS
    while time.monotonic() < deadline:
        solver = z3.Solver()
        solver.set(timeout=int(1000 * (deadline - time.monotonic())) + 1)
        solver.add(formula, *facts.values())
        verdict = solver.check()
        if verdict != z3.sat:
            return False if verdict == z3.unsat else None
        known = len(facts)
        for call in calls:
            values = [solver.model().eval(argument, model_completion=True) for argument in call.children()]
            ground = call.decl()(*values)
            if ground.sexpr() not in facts:
                oracle = problem.oracles[call.decl().name()]
                reply = show(run_oracle(problem, oracle, [argument_text(value) for value in values]))
                facts[ground.sexpr()] = ground == z3.parse_smt2_string(f"(assert (= {reply} {reply}))")[0].arg(0)
        if len(facts) == known:
            return True
    return None
