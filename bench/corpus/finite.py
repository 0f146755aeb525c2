"""A grammar without cycles is one term with unknown choices in it, so a solver can say whether it holds a solution."""

import time
from collections.abc import Sequence
from typing import Any

import z3  # type: ignore[import-untyped]
from modulo import SECONDS
from problem import SynthFun
from sexpr import SExpr, items, show


class Cyclic(Exception):
    """The grammar derives terms of any depth."""


def general_term(function: SynthFun, unknowns: list[SExpr]) -> SExpr:
    """Adds its choices to `unknowns`. Only one rule is taken at each place, so the rules share their operands."""
    groups = {show(group[0]): items(group) for group in function.grammar}
    bindings: dict[str, SExpr] = {}

    def unknown(sort: SExpr) -> str:
        unknowns.append((f"|choice {len(unknowns)}|", sort))
        return show(unknowns[-1][0])

    def place(name: str, path: tuple[int, ...]) -> str:
        if len(path) > len(groups):
            raise Cyclic
        key = f"|{name.strip('|')} at {path}|"
        if key not in bindings:
            term, *others = (choice for rule in items(groups[name][2]) for choice in choices(rule, path))
            for other in others:
                term = ("ite", unknown("Bool"), other, term)
            bindings[key] = term
        return key

    def choices(rule: SExpr, path: tuple[int, ...]) -> list[SExpr]:
        if rule[:1] == ("Variable",):
            return [parameter[0] for parameter in items(function.parameters) if parameter[1] == rule[1]]
        return [unknown(rule[1]) if rule[:1] == ("Constant",) else filled(rule, path, [])]

    def filled(rule: SExpr, path: tuple[int, ...], operands: list[str]) -> SExpr:
        if not isinstance(rule, str):
            return tuple(filled(part, path, operands) for part in rule)
        if rule not in groups:
            return rule
        operands.append(rule)
        return place(rule, (*path, len(operands)))

    body: SExpr = place(show(function.grammar[0][0]), ())
    for key, term in reversed(bindings.items()):
        body = ("let", ((key, term),), body)
    return body


def exists_for_all(formula: Any, unknowns: Sequence[Any], variables: Sequence[Any]) -> bool | None:
    """Whether some unknowns make the formula true for all variables. None if it could not be decided in time."""
    deadline = time.monotonic() + SECONDS
    instances: list[Any] = []

    def instance(assertions: Sequence[Any], symbols: Sequence[Any]) -> tuple[Any, Any]:
        solver = z3.Solver()
        solver.set(timeout=max(1, int(1000 * (deadline - time.monotonic()))))
        solver.add(*assertions)
        verdict = solver.check()
        values = [(s, solver.model().eval(s, model_completion=True)) for s in symbols if verdict == z3.sat]
        return verdict, z3.substitute(formula, *values)

    while time.monotonic() < deadline:
        verdict, candidate = instance(instances, unknowns)
        if verdict != z3.sat:
            return False if verdict == z3.unsat else None
        verdict, example = instance([z3.Not(candidate)], variables)
        if verdict != z3.sat:
            return True if verdict == z3.unsat else None
        instances.append(example)
    return None
